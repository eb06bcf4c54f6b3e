"""These messages pass between the engine and CP-SAT, which may run in another process."""

from typing import Any, NamedTuple, Protocol

from ksa.errors import KsaError
from ksa.model.choices import Choice

CRASHED = "CRASHED"  # a status of our own


class Order(NamedTuple):
    """Asks for one attempt at the program."""

    settings: dict[str, Any]
    hint: Choice | None
    most_gain: int | None = None  # on the program's gains; to be added as a row


class News(NamedTuple):
    choice: Choice | None = None
    bound: float | None = None  # on the program's gains
    status: str | None = None  # CP-SAT's, which ends an attempt
    error: KsaError | None = None
    loaded_bytes: int = 0  # of its process, once OR-Tools has been imported


class Runner(Protocol):
    def begin(self, order: Order) -> None: ...
    def resident_bytes(self) -> int: ...
    def close(self) -> None:
        """Ends the attempt that is under way."""
