"""What passes between the engine and CP-SAT, which may run in another process."""

from typing import Any, NamedTuple, Protocol

from ksa.errors import KsaError
from ksa.model.choices import Choice


class Order(NamedTuple):
    """For one run on the model."""

    settings: dict[str, Any]
    hint: Choice | None
    most_gain: int | None  # to be added as a constraint


class News(NamedTuple):
    choice: Choice | None = None
    bound: float | None = None  # on the form's gains
    status: str | None = None  # CP-SAT's, which ends a run
    error: KsaError | None = None


CRASHED = "CRASHED"  # a status of our own


class Runner(Protocol):
    def begin(self, order: Order) -> None: ...
    def used_bytes(self) -> int: ...
    def close(self) -> None:
        """Ends the run that is under way."""
