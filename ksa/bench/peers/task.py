"""What a peer is given, and what it gives back."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ksa.engines.forms.matrix import Row
from ksa.model.decimals import Integers

NOTHING = "it found no solution in time"


class Task(NamedTuple):
    profits: Integers
    rows: list[Row]
    seed: int
    time_limit: float
    threads: int
    megabytes: float
    improved: Callable[[float], None]


class Found(NamedTuple):
    values: Sequence[int]  # of its variables
    optimal: bool
    bound: float = math.inf
