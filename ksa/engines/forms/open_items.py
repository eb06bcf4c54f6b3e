"""A model's undecided 0/1 items under dense rows. Unlike a matrix, it keeps every choice, even
those that cannot be the best, and it leaves each item the way round that it is."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ksa.engines.forms.matrix import NATIVE_BITS, Row, dense_rows
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.decimals import Integers, total
from ksa.model.linear import Counts, Model, Positions
from ksa.search.budget import Budget
from ksa.search.counts import CLASH

MOST_ROWS, MOST_CELLS, BYTES_PER_CELL = 2000, 2_000_000, 64


@dataclass(frozen=True)
class OpenItems:
    items: Positions
    fixed: Counts  # what every choice holds
    gains: Integers
    rows: list[Row]

    def __len__(self) -> int:
        return len(self.items)

    def counts(self, chosen: Positions) -> Counts:
        counts = self.fixed.copy()
        counts[self.items[chosen]] = 1
        return counts

    def native(self, poll: Callable[[], None]) -> _native.Matrix:
        rows = self.rows or [Row(np.zeros(len(self.items), dtype=np.int64), 0)]
        return _native.Matrix(
            self.gains,
            [row.weights for row in rows],
            np.array([row.capacity for row in rows], dtype=np.int64),
            np.array([row.is_equality for row in rows], dtype=np.uint8),
            poll,
        )


def open_items(model: Model, budget: Budget) -> OpenItems | None:
    """None where that form cannot hold it."""
    fewest, most = model.ranges()
    size = model.sums + sum(len(a) for _, a, _ in model.links())
    is_small = size <= MOST_ROWS and (cells := (size + 1) * len(model)) <= MOST_CELLS
    if model.pairs or model.knapsacks or most.max(initial=0) > 1 or not is_small:
        return None
    if not budget.admits(BYTES_PER_CELL * cells):
        return None
    if (fewest > most).any():
        raise Infeasible(CLASH)
    items, rows = np.flatnonzero(fewest < most), []
    if (gains := short(model.gains[items])) is None:
        return None
    for row in dense_rows(model):
        budget.poll_set_up()
        if (weights := short(row.weights[items])) is None:
            return None
        room = row.capacity - total(row.weights, fewest)
        least, greatest = (int(weights[part].sum()) for part in (weights < 0, weights > 0))
        if room < least or (row.is_equality and room > greatest):
            raise Infeasible(CLASH)
        if room < greatest or (row.is_equality and least < greatest):
            rows.append(Row(weights, room, row.is_equality))
    return OpenItems(items, fewest, gains, rows)


def short(values: Integers) -> Integers | None:
    """As the kernels take them."""
    return None if int(abs(values).sum()) >> (NATIVE_BITS - 1) else values.astype(np.int64)
