"""This module holds what is asked of a list, and what the list has so far."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ksa.analysis.searching import search_exactly
from ksa.arguments import whole_number
from ksa.errors import InputError
from ksa.model.choices import Choice
from ksa.model.model import Model
from ksa.model.sizes import MOST_COPIES, Counts
from ksa.search.budget import Budget
from ksa.search.state import Search

MOST_RANKS = 100_000


class Wishes(NamedTuple):
    size: int
    differ: int | None
    most_uses: int | None  # of one item


class Next(NamedTuple):
    choice: Choice
    engine: str | None
    threads: int
    is_proven: bool  # that no other that is allowed is better


@dataclass
class Listing:
    """Holds what the ways to list share.

    A way yields each Next, and finds it in `given` when it goes on. It raises Infeasible once no
    choice is left, and returns to hand over to the next way.
    """

    model: Model
    wishes: Wishes
    budget: Budget
    show: Callable[[], object]  # the progress
    is_watched: bool
    given: list[Counts] = field(default_factory=list)
    note: str | None = None  # why a search gave no proof

    def __post_init__(self) -> None:
        self._uses = np.zeros(len(self.model), dtype=np.int64)

    def give(self, counts: Counts) -> None:
        self.given.append(counts)
        self._uses += counts > 0

    def without_the_used_up(self, most: Counts) -> Counts:
        most_uses = self.wishes.most_uses
        return most if most_uses is None else most * (self._uses < most_uses)

    def search(self, model: Model) -> Search:
        self.budget.poll()
        watcher = (lambda _: self.show()) if self.is_watched else None
        search = search_exactly(Search(model, self.budget.part(), None, watcher))
        if not search.is_proven:
            self.note = search.note or self.note
        return search


def wishes_of(size: Any, differ: Any = None, exposure: Any = None) -> Wishes:
    wishes = Wishes(whole_number(size, "the number of choices", 1, MOST_RANKS), None, None)
    if differ is not None:
        wishes = wishes._replace(differ=whole_number(differ, "differ", 1, MOST_COPIES))
    if exposure is None:
        return wishes
    most_uses = int(_share(exposure) * wishes.size)
    if not most_uses:
        raise InputError(
            f"an exposure of {exposure} allows an item in none of {wishes.size} choices; raise it"
        )
    return wishes._replace(most_uses=most_uses if most_uses < wishes.size else None)


def _share(given: Any) -> Fraction:
    """Reads a share. A float means the short fraction that it stands for, such as 2/3."""
    if isinstance(given, float | Fraction) and 0 <= given <= 1:
        return Fraction(given).limit_denominator(10**9)
    parts = re.fullmatch(r"([0-9]{0,9}\.?[0-9]{1,30}) ?(%?)", str(given).strip())
    share = Fraction(parts[1]) / (100 if parts[2] else 1) if parts else None
    if share is None or share > 1:
        raise InputError(f"the exposure cannot be {given}; give a share up to 100%, as in 60%")
    return share
