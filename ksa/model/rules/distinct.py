"""This rule limits how many different values the chosen items have, such as their clients."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ksa.caching import cached
from ksa.model.rules.protocol import Judgement, breach
from ksa.model.rules.ratios import Measure
from ksa.model.rules.sums import HOLDS, Constraint, Limit
from ksa.model.sizes import Counts, Positions


@dataclass(frozen=True, eq=False, kw_only=True)
class Distinct(Limit):
    """Limits the number of different `values` among the chosen items, whole or in each group."""

    values: Positions = field(repr=False)  # for each of its items, a place among the labels
    labels: Sequence[str] = field(repr=False)

    @cached
    def families(self) -> tuple[Positions, Positions, Positions]:
        """Splits its items into families, which share both their group and their value.

        It gives each family's group and value, and each item's family.
        """
        base = max(len(self.labels), 1)
        codes, of_items = np.unique(self.group_numbers * base + self.values, return_inverse=True)
        return codes // base, codes % base, of_items

    def families_in(self, counts: Counts) -> Counts:
        """Gives 1 for each family that has a chosen item, and 0 for the others."""
        groups, _, of_items = self.families
        are_used = np.zeros(len(groups), dtype=np.int64)
        are_used[of_items[self.select(counts) > 0]] = 1
        return are_used

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        used = self.families[0][self.families_in(counts) > 0]
        numbers, uses = np.bincount(used, minlength=len(self.starts)).tolist(), []
        for name, number in zip(self.names, numbers, strict=True):
            uses.append(measure := Measure(name, number, self.sense, self.limit))
            measure.kind = "distinct"
        holds = all(HOLDS[self.sense](number, self.limit) for number in numbers)
        return uses, breach(self, holds and not self.fails_an_empty_group)

    def lowered(self, model: object) -> list[Constraint]:
        """Gives nothing, since no sum over the items says this. lowering/switches.py adds more."""
        return []
