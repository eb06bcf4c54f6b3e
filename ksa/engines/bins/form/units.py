"""A unit is what is placed as a whole: an item's copy, or all the items that must stay together."""

import numpy as np

from ksa.model.arithmetic import added_up
from ksa.model.bins.plan import Plan, matches, plan_of_entries
from ksa.model.bins.rules import Together
from ksa.model.decimals import Integers, integers, products
from ksa.model.model import Model
from ksa.model.sizes import Counts


class Units:
    """Lets one of the items that stay together, their leader, stand for them all."""

    def __init__(self, model: Model, wanted: Counts) -> None:
        self.leaders, self.wanted, self.demands = np.arange(len(model)), wanted, wanted.copy()
        sets = [rule.items for rule in model.bin_rules if isinstance(rule, Together)]
        for items in sets:
            heads = list(map(self._head, items.tolist()))
            self.leaders[heads] = self.leaders[items] = min(heads)
        self.joined = np.unique(np.concatenate([self.leaders[:0], *sets]))
        self.leaders[self.joined] = list(map(self._head, self.joined.tolist()))
        heads = self.leaders[self.joined]
        self.demands[self.joined] = heads == self.joined
        self.demands[heads[wanted[self.joined] == 0]] = 0  # only a knapsack can leave them out
        self.copies = np.ones_like(wanted)  # of each item in one unit
        self.copies[self.joined] = wanted[self.joined]

    def _head(self, item: int) -> int:
        while self.leaders[item] != item:
            item = int(self.leaders[item])
        return item

    def summed(self, values: Integers) -> Integers:
        """Turns a value of each item into one of each leader's unit."""
        if not len(self.joined):
            return values
        parts = products(values, self.copies)
        return integers(added_up(parts, self.leaders, len(values)))

    def expanded(self, plan: Plan) -> Plan:
        """Turns a plan of leaders into one of all the items."""
        if not len(self.joined):
            return plan
        entries = np.stack([plan.owners, plan.items, plan.copies], axis=1)
        heads, members = matches(plan.items, self.leaders[self.joined])
        items = self.joined[members]
        further = np.stack([entries[heads, 0], items, self.wanted[items]], axis=1)
        entries = np.concatenate([np.delete(entries, heads, axis=0), further])
        return plan_of_entries(plan.kinds, plan.times, entries)
