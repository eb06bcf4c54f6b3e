"""What a reader assumed or left out. Every warning about an input passes through here."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

from ksa.errors import KsaWarning


class Doubt(NamedTuple):
    problem: str
    cure: str
    place: str = ""  # within the file


def report(doubts: Iterable[Doubt], where: str = "") -> None:
    for problem, cure, place in doubts:
        prefix = ", ".join(filter(None, (where, place)))
        message = f"{prefix}: {problem}; {cure}" if prefix else f"{problem}; {cure}"
        printable = "".join(c if c.isprintable() else " " for c in message)
        warnings.warn(printable, KsaWarning, stacklevel=2)
