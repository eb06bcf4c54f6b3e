"""This form holds a model's undecided 0/1 items under dense rows.

Unlike a matrix it keeps every choice, even those that cannot be the best, and turns no item round.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ksa.engines.forms.matrix import NATIVE_BITS, ROWS_ALONE, native_matrix
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.lowering.dense import Row, dense_rows
from ksa.lowering.program import lower
from ksa.model.decimals import Integers
from ksa.model.model import Model
from ksa.model.sizes import Counts, Positions
from ksa.search.budget import Budget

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
        return native_matrix(self.gains, rows, poll)


def open_items(model: Model, budget: Budget) -> OpenItems | None:
    """Builds the form, or gives None where it cannot hold the model."""
    (fewest, most), size = model.ranges(), model.sums_and_links
    cells = (size + 1) * len(model)
    is_small = size <= MOST_ROWS and cells <= MOST_CELLS
    is_binary = model.features <= ROWS_ALONE and most.max(initial=0) <= 1
    if not (is_small and is_binary and budget.admits(BYTES_PER_CELL * cells)):
        return None
    if (fewest > most).any():
        raise Infeasible
    (items,), rows = (fewest < most).nonzero(), []
    if (gains := short(model.gains[items])) is None:
        return None
    for row in dense_rows(lower(model)) if size else ():
        budget.poll_set_up()
        if (weights := short(row.weights[items])) is None:
            return None
        room = row.capacity - int(row.weights.dot(fewest))
        least, greatest = (int(weights[part].sum()) for part in (weights < 0, weights > 0))
        if room < least or (row.is_equality and room > greatest):
            raise Infeasible
        if room < greatest or (row.is_equality and least < greatest):
            rows.append(Row(weights, room, row.is_equality))
    return OpenItems(items, fewest, gains, rows)


def short(values: Integers) -> Integers | None:
    """Gives the values as the kernels take them, or None if their sum is too long."""
    return None if int(abs(values).sum()) >> (NATIVE_BITS - 1) else values.astype(np.int64)
