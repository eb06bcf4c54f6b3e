"""A doubt tells what a reader assumed or left out. Every warning about an input is one."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from ksa.errors import KsaWarning

_collections: ContextVar[tuple[list[str], ...]] = ContextVar("doubts", default=())


class Doubt(NamedTuple):
    problem: str
    cure: str
    place: str = ""  # within the file


def report(doubts: Iterable[Doubt], where: str = "") -> None:
    for problem, cure, place in doubts:
        prefix = ", ".join(filter(None, (where, place)))
        message = f"{prefix}: {problem}; {cure}" if prefix else f"{problem}; {cure}"
        printable = "".join(c if c.isprintable() else " " for c in message)
        for collected in _collections.get():
            collected.append(printable)
        warnings.warn(printable, KsaWarning, stacklevel=2)


@contextmanager
def collected_doubts() -> Iterator[list[str]]:
    """Gives a list that receives each doubt which this thread reports in the meantime."""
    collected: list[str] = []
    token = _collections.set((*_collections.get(), collected))
    try:
        yield collected
    finally:
        _collections.reset(token)
