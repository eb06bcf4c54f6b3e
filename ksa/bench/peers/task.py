"""These types say what a peer is given, and what it gives back."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ksa.lowering.program import LinearProgram

NOTHING = "it found no solution in time"


class Task(NamedTuple):
    program: LinearProgram
    seed: int
    time_limit: float
    threads: int
    megabytes: float
    improved: Callable[[float], None]


class Found(NamedTuple):
    values: Sequence[int]  # of the program's variables
    optimal: bool
    bound: float = math.inf
