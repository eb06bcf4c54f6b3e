"""An objective, items with copies, and named constraints."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.model.arithmetic import spread
from ksa.model.decimals import Column, Integers, Number, Place, in_full
from ksa.model.pairs import Pairs

MOST_ITEMS = 10_000_000
MOST_COPIES = 10**15
MOST_ROWS = 1000  # of weights; rules do not count

Counts = NDArray[np.int64]  # copies of each item
Positions = NDArray[np.int64]
Loads = NDArray[np.int64]  # rows of (knapsack, item, copies)
Sense = Literal["<=", ">=", "="]


class Groups(NamedTuple):
    """Splits a constraint's items into runs, each of which has the limit to itself."""

    labels: Sequence[str]
    starts: Positions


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
    groups: Groups | None = field(default=None, repr=False)
    is_derived: bool = field(default=False, repr=False)  # so its sum means nothing to the user
    stated: "TwoSums | None" = field(default=None, repr=False)  # on the first that a rule became

    @cached_property
    def coefficients(self) -> tuple[Number, ...]:
        return self.full_column().numbers()

    @property
    def names(self) -> list[str]:
        """One for each of its sums."""
        return (
            [f"{self.name}: {label}" for label in self.groups.labels]
            if self.groups
            else [self.name]
        )

    @property
    def positions(self) -> Positions:
        return np.arange(self.size) if self.items is None else self.items

    @property
    def starts(self) -> Positions:
        return self.groups.starts if self.groups else np.zeros(1, dtype=np.int64)

    @property
    def is_count(self) -> bool:
        column = self.column
        return len(column) > 0 and not column.places and bool((column.scaled == 1).all())

    def parts(self) -> list["Constraint"]:
        """Each group as a constraint of its own."""
        if self.groups is None:
            return [self]
        scaled, places, items = self.column.scaled, self.column.places, self.positions
        spans = (slice(*ends) for ends in pairwise([*self.starts.tolist(), len(items)]))
        return [
            replace(self, name=name, column=Column(scaled[s], places), items=items[s], groups=None)
            for name, s in zip(self.names, spans, strict=True)
        ]

    def full_column(self) -> Column:
        return spread(self.column, self.items, self.size)

    def select(self, values: Counts) -> Counts:
        """Of one value for each item, those that go with `column`."""
        return values if self.items is None else values[self.items]

    def scaled_range(self) -> tuple[int | None, int | None]:
        """The least and the most that the scaled column may sum to."""
        least = None if self.sense == "<=" else self.column.ceiling(self.limit)
        return least, None if self.sense == ">=" else self.column.floor(self.limit)


class TwoSums(NamedTuple):
    """The first over the second, or against it. The first has the user's sense and number."""

    kind: Literal["average", "share", "against"]
    first: Constraint
    second: Constraint
    unit: str = ""


class Slots(NamedTuple):
    labels: Sequence[str]
    kinds: Sequence[int]  # of each, as a row of `fits`
    fits: NDArray[np.bool_]  # with a column for each item


class Goal(NamedTuple):
    """It breaks ties."""

    name: str
    column: Column
    minimizes: bool

    @property
    def gains(self) -> Integers:
        return -self.column.scaled if self.minimizes else self.column.scaled


class Condition(NamedTuple):
    """On whether items are chosen at all. The last two kinds pair `items` with `others`."""

    kind: Literal["include", "exclude", "requires", "excludes"]
    rule: str
    items: Positions
    others: Positions | None = None


class Knapsacks(NamedTuple):
    """Each chosen copy goes into one of them."""

    weights: Column
    capacities: tuple[Number, ...]


@dataclass(frozen=True, eq=False)
class Model:
    objective: Column
    constraints: tuple[Constraint, ...]
    copies: Counts | None = None  # None for one of each
    conditions: tuple[Condition, ...] = ()
    knapsacks: Knapsacks | None = None
    minimizes: bool = False
    is_unlimited: bool = False  # then `copies` stand in for any number
    fewest: Counts | None = None  # copies that must be taken
    pairs: Pairs | None = None
    slots: Slots | None = None  # which the constraints already ensure
    # No engine sees these two: solvers/goals.py turns them into models without.
    target: int | None = None  # scaled; what is minimised is then the objective's distance from it
    then: tuple[Goal, ...] = ()

    def __len__(self) -> int:
        return len(self.objective)

    @property
    def capacity(self) -> Constraint | None:
        """The first constraint, unless a rule made it."""
        has_one = self.constraints and self.constraints[0].rule is None
        return self.constraints[0] if has_one else None

    @property
    def capacities(self) -> tuple[Number, ...]:
        """Of several knapsacks."""
        return self.knapsacks.capacities if self.knapsacks else ()

    @property
    def sums(self) -> int:
        return sum(len(one.groups.starts) if one.groups else 1 for one in self.constraints)

    @property
    def terms(self) -> int:
        """The items in all sums, conditions and pairs together."""
        in_sums = sum(len(one.column) for one in self.constraints)
        in_knapsacks = len(self) if self.knapsacks else 0
        in_pairs = 2 * len(self.pairs.first) if self.pairs else 0
        in_conditions = 2 * sum(len(one.items) for one in self.conditions)
        return in_sums + in_knapsacks + in_conditions + in_pairs

    @property
    def has_goals(self) -> bool:
        return self.target is not None or bool(self.then)

    @property
    def is_textbook(self) -> bool:
        """Whether it is the textbook knapsack: one capacity, and nothing else."""
        has_more = self.conditions or self.knapsacks or self.minimizes or self.is_unlimited
        is_alone = (
            len(self.constraints) == 1 and self.fewest is None and not (has_more or self.pairs)
        )
        return is_alone and self.capacity is not None and not self.then

    @property
    def has_only_capacities(self) -> bool:
        are_capacities = all(one.sense == "<=" and one.items is None for one in self.constraints)
        return are_capacities and not self.links()

    @property
    def gains(self) -> Integers:
        """The scaled objective, with the sign that makes more better."""
        return -self.objective.scaled if self.minimizes else self.objective.scaled

    @property
    def pair_gains(self) -> Pairs | None:
        pairs = self.pairs
        return pairs._replace(amounts=-pairs.amounts) if pairs and self.minimizes else pairs

    def value(self, gain: int) -> Number:
        return self.objective.number(-gain if self.minimizes else gain)

    def gain(self, value: Number) -> int:
        return -self.objective.floor(value) if self.minimizes else self.objective.floor(value)

    def available(self) -> Counts:
        return np.ones(len(self), dtype=np.int64) if self.copies is None else self.copies

    def ranges(self) -> tuple[Counts, Counts]:
        """The fewest and the most copies of each item, with what is included and excluded."""
        fewest = np.zeros(len(self), dtype=np.int64) if self.fewest is None else self.fewest.copy()
        most = self.available().copy()
        for kind, _, items, _ in self.conditions:
            if kind == "include":
                fewest[items] = np.maximum(fewest[items], 1)
            elif kind == "exclude":
                most[items] = 0
        return fewest, most

    def links(self) -> list[tuple[str, Positions, Positions]]:
        """The conditions between two items."""
        return [(kind, a, b) for kind, _, a, b in self.conditions if b is not None and len(a)]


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
        value = in_full(column.number(scaled[wrong[0]]))
        raise InputError(
            f"{place(int(wrong[0]))}: {value} is no count; use a whole number from 0 to 10^15"
        )
    return np.asarray(counts, dtype=np.int64)
