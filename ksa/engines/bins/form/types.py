"""Units that no limit and no rule can tell apart are one type, and are searched as one."""

from collections.abc import Callable, Sequence

import numpy as np

from ksa.engines.bins.form.limits import Dimension, Limit, blended, limits_among, shortened
from ksa.engines.bins.form.problem import Problem
from ksa.engines.bins.form.sparse_rules import SparseRules
from ksa.engines.bins.form.units import Units
from ksa.kernels import _native
from ksa.lowering.bin_rows import BinRows
from ksa.model.bins.plan import Plan, plan_of_entries
from ksa.model.sizes import Counts, Positions


class Types:
    """Holds the types by rising last key, and then by falling size."""

    def __init__(
        self,
        units: Units,
        limits: Sequence[Limit],
        blocks: Sequence[BinRows],
        poll: Callable[[], None],
        keys: Sequence[Counts] = (),
        part_of: Counts | None = None,
        is_split: bool = False,
    ) -> None:
        """Units with different `keys`, or in different parts, are of different types."""
        size, self.units = len(units.demands), units
        further, blocks = limits_among(blocks, size, len(limits[0].capacities))
        dimensions: list[Dimension] = []
        for limit in (*limits, *further):
            poll()
            one = shortened(limit, units)
            if not dimensions or one.high @ units.demands > one.capacities.min(initial=1 << 62):
                dimensions.append(one)
        self.first, self.first_at = dimensions[0], int(len(dimensions) > 1 and not is_split)
        self.is_exact = all(one.low is one.high for one in dimensions)
        if self.first_at:
            dimensions.insert(0, blended(dimensions, units.demands))
        self.rules = SparseRules(blocks, units, poll)

        sizes = [-own for one in dimensions for own in (one.low, one.high)[: 2 - self.is_exact]]
        parts = [] if part_of is None else [part_of]
        (self._members,) = units.demands.nonzero()
        columns = [key[self._members] for key in (*parts, *sizes, *self.rules.keys(size), *keys)]
        order = np.lexsort(columns[::-1]) if columns[1:] else _stable_order(columns[0])
        poll()
        is_first = np.arange(len(order)) == 0
        for column in columns:
            is_first[1:] |= np.diff(column[order]) != 0
        self._members, (self._starts,) = self._members[order], is_first.nonzero()
        self._copies = units.demands[self._members]
        self.examples: Positions = self._members[self._starts]  # a unit of each type
        self.demands: Counts = np.add.reduceat(self._copies, self._starts)
        self._starts = np.append(self._starts, len(order))
        self._low = np.stack([one.low[self.examples] for one in dimensions], axis=1)
        self._high = np.stack([one.high[self.examples] for one in dimensions], axis=1)
        self.capacities = np.stack([one.capacities for one in dimensions], axis=1)

    def problems(
        self, span: slice, kinds: Positions, costs: Counts, stock: Counts
    ) -> tuple[Problem, Problem, Problem]:
        """Gives some of the types in three ways, which are one unless they had to be simplified.

        Every plan of the first is a true one. The second has every true plan, and so has the
        third, whose rules only set upper limits.
        """
        examples = self.examples[span]
        shared = self.capacities[kinds], self._low.shape[1], self.demands[span], costs, stock
        loose = loosest = Problem(self._low[span], *shared, self.rules.table(examples))
        if not self.rules.is_monotone:
            loosest = Problem(loose.sizes, *shared, self.rules.table(examples, is_relaxed=True))
        strict = loose if self.is_exact else Problem(self._high[span], *shared, loose.rules)
        return strict, loose, loosest

    def named(self, plan: Plan, span: slice) -> Plan:
        """Turns a plan of these types into one of the items."""
        starts = self._starts[span.start : span.stop + 1]
        own = slice(starts[0], starts[-1])
        members = starts - starts[0], self._members[own], self._copies[own]
        return self.units.expanded(Plan(*_native.named_plan(plan, *members)))

    def of_items(self, values: Counts) -> Counts:
        """Turns a value of each type into one of each unit, and gives any other item 0."""
        own = np.zeros(len(self.units.demands), dtype=np.int64)
        own[self._members] = np.repeat(values, np.diff(self._starts))
        return own

    def typed(self, plan: Plan, span: slice) -> Plan:
        """Turns a plan of the items into one of these types, without the loads of any others."""
        types = np.full(len(self.units.demands), -1)
        starts = self._starts[span.start : span.stop + 1]
        own = self._members[starts[0] : starts[-1]]
        types[own] = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        copies = plan.copies // np.maximum(self.units.copies[plan.items], 1)
        entries = np.stack([plan.owners, types[plan.items], copies], axis=1)
        return plan_of_entries(plan.kinds, plan.times, entries[entries[:, 1] >= 0])


def _stable_order(keys: Counts) -> Positions:
    """Sorts the keys with their places in their last bits if those fit, which is far quicker."""
    bits = len(keys).bit_length()
    if int(abs(keys).max(initial=0)).bit_length() + bits > 62:
        return np.argsort(keys, kind="stable")
    return np.sort(keys << bits | np.arange(len(keys))) & (1 << bits) - 1
