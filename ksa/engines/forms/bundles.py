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
    left, size = stock.astype(np.int64), 1
    if left.max(initial=1) == 1:
        return positions, left
    owners, copies = [positions[:0]], [left[:0]]
    while len(positions):
        owners.append(positions)
        copies.append(np.minimum(left, size))
        positions, left = positions[left > size], left[left > size] - size
        size *= 2 if (len(owners) - 1) % repeats == 0 else 1
        if sum(map(len, owners)) > MOST_ITEMS:
            raise InputError(f"the quantities make over {MOST_ITEMS:,} bundles; use fewer rows")
    order = np.argsort(np.concatenate(owners), kind="stable")
    return np.concatenate(owners)[order], np.concatenate(copies)[order]
