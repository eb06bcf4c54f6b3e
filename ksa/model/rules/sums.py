"""A limit on a sum is the most common rule, and what most other rules become."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from ksa.caching import cached
from ksa.model.arithmetic import spread
from ksa.model.decimals import Column, Number, in_full, products, total
from ksa.model.rules.protocol import Judgement, Rule, Sense, Use, breach
from ksa.model.sizes import Counts, Positions

HOLDS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


class Groups(NamedTuple):
    """Splits a limit's items into runs, each of which has the limit to itself."""

    labels: Sequence[str]
    starts: Positions
    has_empty_ones: bool = False  # which are not listed, since their sum is always 0


@dataclass(frozen=True, eq=False)
class Limit:
    """Compares some measure of the chosen items with a number, as a whole or in each group."""

    name: str
    column: Column = field(repr=False)  # for `items`, or else for every item
    sense: Sense
    limit: Number
    size: int = field(repr=False)  # the model's items
    items: Positions | None = field(default=None, repr=False)
    rule: str | None = field(default=None, repr=False)  # the user's words; None for a capacity
    groups: Groups | None = field(default=None, repr=False)

    @property
    def names(self) -> list[str]:
        """Gives a name for each of its sums."""
        if self.groups is None:
            return [self.name]
        return [f"{self.name}: {label}" for label in self.groups.labels]

    @property
    def positions(self) -> Positions:
        return np.arange(self.size) if self.items is None else self.items

    @property
    def starts(self) -> Positions:
        return self.groups.starts if self.groups else np.zeros(1, dtype=np.int64)

    @property
    def group_numbers(self) -> Positions:
        """Gives the number of the group in which each of its terms lies."""
        return self.starts.searchsorted(np.arange(len(self.column)), side="right") - 1

    @property
    def fails_an_empty_group(self) -> bool:
        has_one = self.groups is not None and self.groups.has_empty_ones
        return has_one and not HOLDS[self.sense](0, self.limit)

    def select(self, values: Counts) -> Counts:
        """Takes one value for each item, and gives those that go with `column`."""
        return values if self.items is None else values[self.items]

    def sums(self, column: Column, counts: Counts, is_binary: bool = False) -> list[int]:
        """Gives the scaled sum of such a column for each group."""
        return self.sums_of_terms(column, self.select(counts), is_binary)

    def sums_of_terms(self, column: Column, taken: Counts, is_binary: bool) -> list[int]:
        """Does the same for copies that already go with the column, one for each term."""
        if self.groups is None:
            return [total(column.scaled, taken, is_binary)]
        terms = column.scaled * taken if is_binary else products(column.scaled, taken)
        sums: list[int] = np.add.reduceat(terms, self.starts).tolist()
        return sums

    def on(self, column: Column, limit: Number) -> "Constraint":
        """Gives a limit on the sum of another column over the same items and groups."""
        where = self.size, self.items, self.rule, self.groups
        return Constraint(self.name, column, self.sense, limit, *where)


@dataclass(frozen=True, eq=False)
class Constraint(Limit):
    """Limits the sum of coefficient x copies over the chosen items."""

    @cached
    def coefficients(self) -> tuple[Number, ...]:
        return self.full_column().numbers()

    @cached
    def is_count(self) -> bool:
        values = self.column.scaled
        if self.column.places or not len(values) or values[0] != 1:
            return False
        return not np.count_nonzero(values != 1)

    def parts(self) -> list["Constraint"]:
        """Gives each group as a constraint of its own."""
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

    def scaled_range(self) -> tuple[int | None, int | None]:
        """Gives the least and the most that the scaled column may sum to."""
        least = None if self.sense == "<=" else self.column.ceiling(self.limit)
        return least, None if self.sense == ">=" else self.column.floor(self.limit)

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        column = self.column
        if self.groups is None:
            used = column.number(total(column.scaled, self.select(counts), is_binary))
            least = most = Use(self.name, used, self.sense, self.limit)
            uses = [least]
        else:
            sums = self.sums(column, counts, is_binary)
            numbers = map(column.number, sums) if column.places else sums
            uses = list(map(Use, self.names, numbers, repeat(self.sense), repeat(self.limit)))
            least, most = uses[sums.index(min(sums))], uses[sums.index(max(sums))]
        if self.sense != "<=" and least.used < self.limit:
            return uses, f"its {least.name} is {least}"
        if self.sense != ">=" and most.used > self.limit:
            return uses, f"its {most.name} is {most}"
        return uses, self.groups and breach(self, not self.fails_an_empty_group)

    def lowered(self, model: object) -> list["Constraint"]:
        if self.groups is None or not self.fails_an_empty_group:
            return [self]
        listed = replace(self, groups=self.groups._replace(has_empty_ones=False))
        return [listed, impossible(self)]


def impossible(limit: Limit) -> Constraint:
    """Gives a constraint that no choice keeps."""
    nothing = np.zeros(0, dtype=np.int64)
    return Constraint(limit.name, Column(nothing), ">=", 1, limit.size, nothing, limit.rule)


def words_of(rule: Rule) -> str:
    """Names a rule as the user wrote it, and a capacity as they would write it."""
    if rule.rule is None and isinstance(rule, Limit):
        return f"{rule.name} {rule.sense} {in_full(rule.limit)}"
    return rule.rule or ""
