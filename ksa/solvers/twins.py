"""Many identical items as a few bundles, so that a search need not try them one by one."""

import numpy as np

from ksa.solvers.problem import Chosen, Knapsack, bundles

LEAST_SAVING = 4  # bundles blur the bounds that count items, so they must be far fewer


class Twins:
    """For items by falling ratio, each of which fits alone."""

    def __init__(self, items: Knapsack) -> None:
        self._order = np.lexsort((items.profits, items.weights))
        profits, weights = items.profits[self._order], items.weights[self._order]
        is_new = np.append(True, (np.diff(profits) != 0) | (np.diff(weights) != 0))
        starts = np.flatnonzero(is_new)
        self._kind = is_new.cumsum() - 1
        self._place = np.arange(len(items)) - starts[self._kind]  # among its twins

        kinds = np.argsort(self._order[starts])  # by falling ratio again
        stock = np.minimum(np.bincount(self._kind), items.capacity // weights[starts])
        ranks, self._copies = bundles(np.arange(len(kinds)), stock[kinds])
        self._owners = kinds[ranks]
        first, copies = starts[self._owners], self._copies
        self.knapsack = Knapsack(profits[first] * copies, weights[first] * copies, items.capacity)

    def items_of(self, chosen: Chosen) -> Chosen:
        counts = np.bincount(self._owners, self._copies * chosen)
        items = np.empty(len(self._order), dtype=bool)
        items[self._order] = self._place < counts[self._kind]
        return items


def twins_of(items: Knapsack) -> Twins | None:
    """None where bundles would save little."""
    if items.profits.dtype == object or items.weights.dtype == object:
        return None
    if LEAST_SAVING * np.count_nonzero(np.diff(np.sort(items.weights))) > len(items):
        return None
    twins = Twins(items)
    return twins if LEAST_SAVING * len(twins.knapsack) <= len(items) else None
