"""A plan lists loads. Each is what one bin holds, with the number of bins that hold the same."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ksa.model.arithmetic import added_up
from ksa.model.decimals import Integers, products
from ksa.model.sizes import Counts, Loads, Positions


class Plan(NamedTuple):
    kinds: Positions  # of each load's bin
    times: Counts
    starts: Positions  # of each load's entries, and then their end. No load is empty.
    items: Positions  # of each entry
    copies: Counts

    @property
    def owners(self) -> Positions:
        """Gives the load of each entry."""
        return np.repeat(np.arange(len(self.kinds)), self.starts[1:] - self.starts[:-1])

    def sums(self, values: Integers) -> Integers:
        """Adds up a value of the items in each load."""
        return np.add.reduceat(products(values[self.items], self.copies), self.starts[:-1])

    def counts(self, size: int) -> Counts:
        """Gives the copies of each item in all bins together."""
        return added_up(self.copies * self.times[self.owners], self.items, size)

    def uses(self, kinds: int) -> Counts:
        """Gives the number of bins of each kind."""
        return added_up(self.times, self.kinds, kinds)

    def load(self, at: int, times: int) -> "Plan":
        """Gives one of its loads as a plan of its own."""
        first, last = self.starts[at : at + 2]
        entries = self.items[first:last], self.copies[first:last]
        return Plan(self.kinds[at : at + 1], whole([times]), whole([0, last - first]), *entries)


def whole(values: Iterable[int] | Integers) -> Counts:
    return np.array(values, dtype=np.int64)


NO_PLAN = Plan(whole([]), whole([]), whole([0]), whole([]), whole([]))


def joined(plans: Sequence[Plan]) -> Plan:
    if len(plans) < 2:
        return plans[0] if plans else NO_PLAN
    lengths = np.concatenate([[0], *(plan.starts[1:] - plan.starts[:-1] for plan in plans)])
    together = Plan(*map(np.concatenate, zip(*plans, strict=True)))
    return together._replace(starts=lengths.cumsum())


def plan_of_entries(kinds: Positions, times: Counts, entries: Loads) -> Plan:
    """Builds a plan from rows of (load, item, copies). A load without any is left out."""
    owners, items, copies = entries[np.argsort(entries[:, 0], kind="stable")].T.copy()
    used, starts = np.unique(owners, return_index=True)
    return Plan(kinds[used], times[used], np.append(starts, len(items)), items, copies)


def plan_of_knapsacks(loads: Loads, knapsacks: int) -> Plan:
    return plan_of_entries(np.arange(knapsacks), np.ones(knapsacks, dtype=np.int64), loads)


def matches(items: Positions, listed: Positions) -> tuple[Positions, Positions]:
    """Gives each pair of places at which the two arrays hold the same item."""
    order = np.argsort(listed, kind="stable")
    first, last = (listed[order].searchsorted(items, side) for side in ("left", "right"))
    own = np.repeat(np.arange(len(items)), last - first)
    return own, order[np.arange(len(own)) + (last - (last - first).cumsum())[own]]
