"""What an engine is. To add one, write its file and list it in solve.py."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from ksa.engines.forms.zero_one import Forms
from ksa.search.state import Search

Form = TypeVar("Form")


@dataclass(frozen=True)
class Engine(Generic[Form]):
    """`takes` gives the model in the engine's own form, or None if it is not for this engine.

    `run` leaves its best choice and its bound in the search, where the next engine finds them.
    Either may raise Infeasible, which is a proof, or Stopped.
    """

    name: str  # as `result.engine` has it
    takes: Callable[[Forms], Form | None]
    run: Callable[[Form, Search], None]
