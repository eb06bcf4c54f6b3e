"""This module lays out rows for a chain: dense or sparse, with levels of a like size in each."""

import math

import numpy as np
from numpy.typing import NDArray

from ksa.engines.annealers.landscape.layout import BLOCK, Arrays, Floats, Layout, starts_of
from ksa.engines.annealers.landscape.rows import Rows, Terms
from ksa.lowering.shortening import Longs
from ksa.search.budget import Budget

# The size of a typical level, and the most that a unit's may come to with its linked units'.
DENSE_LEVEL, MOST_DENSE_LEVEL = 2**13, 2**27
SPARSE_LEVEL, MOST_SPARSE_LEVEL = 2**18, 2**26
# A dense row has a term for one unit in so many. Only it shows what linked units would change.
DENSE_SHARE, LINKED_DENSE_SHARE, MOST_DENSE_ROWS = 8, 128, 1024
MOST_SLOTS, BYTES_PER_CELL = 32, 32


def levels_of(weights: Longs, scales: Floats | float) -> NDArray[np.int32]:
    return np.asarray(np.rint(weights * scales), dtype=np.int32)


class RowArrays:
    """Sorts the rows into dense and sparse ones, and scales them for a chain.

    The dense rows come first in `order`. `degree` is the most links that any unit has.
    """

    def __init__(self, rows: Rows, layout: Layout, degree: int, budget: Budget) -> None:
        (numbers, units, weights), count = rows.terms, len(rows.limits)
        self._size, self._budget, sizes = layout.size, budget, abs(weights).astype(float)
        lengths, largest = np.bincount(numbers, minlength=count), np.ones(count)
        np.maximum.at(largest, numbers, sizes)
        means = np.maximum(np.bincount(numbers, sizes, count) / np.maximum(lengths, 1), 1)
        budget.poll_set_up()

        shares = np.where((means < largest) & (degree > 0), LINKED_DENSE_SHARE, DENSE_SHARE)
        is_dense = lengths * shares >= max(len(layout.ranks), 1)
        is_dense &= is_dense.cumsum() <= MOST_DENSE_ROWS
        self.dense, self.sparse = int(is_dense.sum()), int((~is_dense).sum())
        budget.claim(BYTES_PER_CELL * layout.size * self.dense)
        most = MOST_DENSE_LEVEL / (math.isqrt(self.dense) + 1) / (1 + 2 * degree)
        scales = np.where(
            is_dense,
            np.minimum(DENSE_LEVEL / means, most / largest),
            np.minimum(SPARSE_LEVEL / means, MOST_SPARSE_LEVEL / largest),
        )
        self.typical_level = float((scales * means)[is_dense].max(initial=0)) or DENSE_LEVEL
        self.order = np.argsort(~is_dense, kind="stable")
        self.scales = scales[self.order]
        budget.poll_set_up()
        terms = Terms(np.argsort(self.order)[numbers], layout.ranks[units], weights)
        budget.poll_set_up()
        self._dense, self._sparse = terms.where(is_dense[numbers]), terms.where(~is_dense[numbers])

    def dense_arrays(self, gains: Longs) -> Arrays:
        self._budget.poll_set_up()
        (rows, units, weights), strips = self._dense, 1 + self.dense
        columns = np.zeros((strips, self._size), dtype=np.int32)
        columns[0], columns[1 + rows, units] = gains, levels_of(weights, self.scales[rows])
        self._budget.poll_set_up()
        exact = np.zeros((self._size, self.dense), dtype=np.int64)
        exact[units, rows] = weights
        by_block = columns.reshape(strips, -1, BLOCK).swapaxes(0, 1).copy()
        return {"columns": by_block, "dense_weights": exact}

    def sparse_arrays(self) -> Arrays:
        self._budget.poll_set_up()
        order = np.argsort(self._sparse.units, kind="stable")
        rows, units, weights = (part[order] for part in self._sparse)
        starts, levels = starts_of(units, self._size), levels_of(weights, self.scales[rows])
        terms = np.empty(len(units), "i4, i4, i8")
        terms["f0"], terms["f1"], terms["f2"] = rows, levels, weights

        # A scan overlooks the last terms of a unit that has far more than the others.
        self._budget.poll_set_up()
        most = min(MOST_SLOTS, 4 + 4 * len(units) // self._size)
        depths = np.diff(starts).reshape(-1, BLOCK).max(axis=1).clip(0, most)
        firsts = np.append(0, depths.cumsum()).astype(np.uint32)
        slots = np.zeros((firsts[-1], 2, BLOCK), dtype=np.int32)
        slots[:, 0] = self.dense + self.sparse
        depth = np.arange(len(units)) - starts[units]
        is_seen = depth < most
        units, depth, rows, levels = units[is_seen], depth[is_seen], rows[is_seen], levels[is_seen]
        at = firsts[units // BLOCK] + depth
        slots[at, 0, units % BLOCK], slots[at, 1, units % BLOCK] = rows, levels
        return {
            "term_starts": starts,
            "terms": terms,
            "slot_starts": firsts,
            "slots": slots,
            "mate_starts": starts_of(self._sparse.rows - self.dense, self.sparse),
            "mates": (self._sparse.units // BLOCK).astype(np.uint32),
        }
