"""A doubt tells what a reader assumed or left out. Every warning about an input is one."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from ksa.errors import KsaWarning
from ksa.flags import in_callers_words

_collections: ContextVar[tuple[list[str], ...]] = ContextVar("doubts", default=())
_are_held: ContextVar[bool] = ContextVar("doubts are held", default=False)


class Doubt(NamedTuple):
    problem: str
    cure: str
    place: str = ""  # within the file


def report(doubts: Iterable[Doubt], where: str = "") -> None:
    for problem, cure, place in doubts:
        prefix = ", ".join(filter(None, (where, place)))
        message = f"{prefix}: {problem}; {cure}" if prefix else f"{problem}; {cure}"
        tell(in_callers_words("".join(c if c.isprintable() else " " for c in message)))


def tell(message: str) -> None:
    collections = _collections.get()
    if collections and message in collections[-1]:  # as when two rules meet the same cell
        return
    for collected in collections:
        collected.append(message)
    if not _are_held.get():
        warnings.warn(message, KsaWarning, stacklevel=2)


@contextmanager
def collected_doubts(are_held: bool = False) -> Iterator[list[str]]:
    """Gives a list that receives each doubt which this thread reports in the meantime.

    Doubts that `are_held` go nowhere else, so that an attempt which fails leaves none behind.
    """
    collected: list[str] = []
    outer = () if are_held else _collections.get()
    tokens = _collections.set((*outer, collected)), _are_held.set(are_held or _are_held.get())
    try:
        yield collected
    finally:
        _collections.reset(tokens[0])
        _are_held.reset(tokens[1])
