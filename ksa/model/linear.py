"""An objective, items with copies, and named linear constraints."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.model.decimals import Column, Number, Place, plain

MOST_ITEMS = 10_000_000
MOST_COPIES = 10**15
MOST_ROWS = 1000  # constraints on all the items; those of a `per` rule do not count

Counts = NDArray[np.int64]  # copies of each item
Positions = NDArray[np.int64]
Sense = Literal["<=", ">=", "="]


@dataclass(frozen=True, eq=False)
class Constraint:
    """The sum of coefficient x copies over the chosen items, against a limit."""

    name: str
    column: Column = field(repr=False)  # for `items`, or else for every item
    sense: Sense
    limit: Number
    size: int = field(repr=False)  # the model's items
    items: Positions | None = field(default=None, repr=False)
    rule: str | None = field(default=None, repr=False)  # the user's words; None for a capacity

    @cached_property
    def coefficients(self) -> tuple[Number, ...]:
        return self.full_column().numbers()

    def full_column(self) -> Column:
        if self.items is None:
            return self.column
        scaled = np.zeros(self.size, dtype=self.column.scaled.dtype)
        scaled[self.items] = self.column.scaled
        return Column(scaled, self.column.places)

    def select(self, values: Counts) -> Counts:
        """Of one value for each item, those that go with `column`."""
        return values if self.items is None else values[self.items]

    def scaled_range(self) -> tuple[int | None, int | None]:
        """The least and the most that the scaled column may sum to."""
        least = None if self.sense == "<=" else self.column.ceiling(self.limit)
        return least, None if self.sense == ">=" else self.column.floor(self.limit)


@dataclass(frozen=True, eq=False)
class Model:
    objective: Column
    constraints: tuple[Constraint, ...]
    copies: Counts | None = None  # None for one of each

    def __len__(self) -> int:
        return len(self.objective)

    @property
    def capacity(self) -> Constraint | None:
        """The first constraint, unless a rule made it."""
        return next((first for first in self.constraints[:1] if first.rule is None), None)

    @property
    def is_plain(self) -> bool:
        """Whether it is the textbook knapsack: one capacity, and nothing else."""
        return len(self.constraints) == 1 and self.capacity is not None

    def available(self) -> Counts:
        return np.ones(len(self), dtype=np.int64) if self.copies is None else self.copies


def check_size(items: int, where: str) -> None:
    if items > MOST_ITEMS:
        raise InputError(f"{where}: {items:,} items exceed the limit of {MOST_ITEMS:,}; use fewer")


def check_rows(rows: int, where: str) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"{where}: {rows:,} constraints exceed the limit of {MOST_ROWS:,}; use fewer"
        )


def whole_counts(column: Column, place: Place) -> Counts:
    scaled = column.scaled.astype(object) if column.places else column.scaled
    counts, remainders = scaled // 10**column.places, scaled % 10**column.places
    wrong = np.flatnonzero((remainders != 0) | (counts < 0) | (counts > MOST_COPIES))
    if len(wrong):
        value = plain(column.number(scaled[wrong[0]]))
        raise InputError(
            f"{place(int(wrong[0]))}: {value} is no count; use a whole number from 0 to 10^15"
        )
    return np.asarray(counts, dtype=np.int64)
