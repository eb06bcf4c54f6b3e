"""Copies become 0/1 items here, as bundles of 1, 2, 4, ... that can make any count."""

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.model.decimals import Integers
from ksa.model.sizes import MOST_ITEMS, Counts

Chosen = NDArray[np.bool_]  # one flag for each 0/1 item


class Bundled:
    """Translates between a solver's 0/1 items and the model's copies."""

    packed: Counts  # taken from the outset
    positions: NDArray[np.int64]  # each bundle's item
    copies: Counts  # that a bundle adds, or takes out again

    def counts(self, chosen: Chosen) -> Counts:
        counts = self.packed.copy()
        np.add.at(counts, self.positions, self.copies * chosen)
        return counts

    def chosen(self, counts: Counts) -> Chosen:
        """Gives the solver's items for a feasible choice. They are as good, and still fit."""
        return flags_for(abs(counts - self.packed), self.positions, abs(self.copies))


def flags_for(counts: Counts, owners: NDArray[np.int64], sizes: Counts) -> Chosen:
    """Picks the bundles that make up these counts, as far as they go."""
    left, chosen = counts.copy(), np.zeros(len(owners), dtype=bool)
    waiting = np.argsort(-sizes, kind="stable")
    while len(waiting):  # each pass offers every position its largest remaining bundle
        first = np.unique(owners[waiting], return_index=True)[1]
        offered = waiting[first]
        positions, copies = owners[offered], sizes[offered]
        chosen[offered] = copies <= left[positions]
        left[positions] -= copies * chosen[offered]
        waiting = np.delete(waiting, first)
    return chosen


def bundles(
    positions: NDArray[np.int64], stock: Integers, repeats: int = 1
) -> tuple[NDArray[np.int64], Counts]:
    """Gives each bundle's item and its copies, with so many `repeats` of each size."""
    stock = stock.astype(np.int64)
    if (most := int(stock.max(initial=1))) == 1:
        return positions, stock
    sizes = (1 << np.arange(most.bit_length())).repeat(repeats)
    before = sizes.cumsum() - sizes  # the copies in all earlier bundles
    needed = before[1:].searchsorted(stock) + 1
    ends = needed.cumsum()
    if ends[-1] > MOST_ITEMS:
        raise InputError(f"the quantities make over {MOST_ITEMS:,} bundles; use fewer rows")
    ranks = np.arange(ends[-1]) - (ends - needed).repeat(needed)
    return positions.repeat(needed), np.minimum(sizes[ranks], stock.repeat(needed) - before[ranks])
