"""This form holds any model in 64-bit integers, for the greedy start and for tempering.

Its sums are sparse rows, while its links, pairs and knapsacks keep their own shapes.
"""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.lowering.program import NO_ITEMS, NO_PAIRS, ONE_ROW, Rows, rows_of
from ksa.lowering.shortening import GAIN_BITS, SUM_BITS, Longs, Shortener, TooLong, short
from ksa.model.decimals import integers, total
from ksa.model.model import Features, Knapsacks, Model
from ksa.model.pairs import Pairs
from ksa.search.budget import Budget
from ksa.search.counts import CountsForm
from ksa.search.state import Search

BYTES_PER_TERM, BYTES_PER_SUM, BYTES_PER_ITEM, BYTES_PER_PAIR = 12, 48, 64, 40
ONE_GOAL: Features = frozenset({
    "capacity", "sums", "minimizing", "copies", "picks", "links", "rivals with copies", "pairs",
    "knapsacks",
})  # fmt: skip


class SparseForm:
    """Holds a model in 64-bit integers, with its sums as sparse rows.

    Row r has `items` and `weights` from `starts[r]` to the next, and sums to within `ranges[r]`.

    A row that is too long is rounded so that whatever fits it also fits the user's; `is_exact` is
    then false. Gains that are too long are rounded up, in steps of `gain_unit`.
    """

    knapsack_weights = capacities = NO_ITEMS

    def __init__(self, form: CountsForm, budget: Budget) -> None:
        model, self.fewest, self.most, self.is_exact = form.model, form.fewest, form.most, True
        self.bytes = sparse_bytes(model)
        budget.claim(self.bytes)
        shortener = Shortener(form.most, 1 + len(model.capacities))
        pairs = form.pairs or NO_PAIRS
        first, second, amounts = (part[pairs.are_chosen(form.most)] for part in pairs)
        gains = integers(np.append(form.gains, amounts)) if form.pairs else form.gains
        gains, unit, shift = short(gains, np.append(form.most, np.ones_like(first)), GAIN_BITS)
        self.gains, self.gain_unit = gains[: len(model)], unit << shift
        self.pairs, self.has_exact_gains = Pairs(first, second, gains[len(model) :]), not shift
        self.needs, self.rivals = _links(model, "requires"), _links(model, "excludes")

        every_item = np.arange(len(model))
        blocks = [self._summed(model.knapsacks)] if model.knapsacks else []
        for constraint in model.constraints:
            for rows in shortener.rows(rows_of(constraint, every_item)):
                budget.poll_set_up()
                blocks.append(rows)
        self.is_exact &= shortener.is_exact
        self._join(blocks, budget)

    def __len__(self) -> int:
        return len(self.gains)

    def native(self, budget: Budget) -> _native.SparseModel:
        """Copies the form for the kernel, which holds it item by item."""
        return _native.SparseModel(
            self.gains, self.fewest, self.most, self.starts, self.items, self.weights, self.ranges,
            self.needs, self.rivals, np.stack(self.pairs, axis=1), self.knapsack_weights,
            self.capacities, budget.poll_set_up,
        )  # fmt: skip

    def _summed(self, knapsacks: Knapsacks) -> Rows:
        """Takes in the knapsacks, and gives the row of their summed capacity."""
        column, capacities = knapsacks
        weights, unit, shift = short(column.scaled, self.most, SUM_BITS)
        reach = total(abs(weights), self.most)
        rooms = [min(column.floor(capacity) // unit >> shift, reach) for capacity in capacities]
        if sum(room for room in rooms if room < 0) < -reach:
            raise (
                TooLong("the weights have more than 18 digits; round them") if shift else Infeasible
            )
        self.knapsack_weights, self.capacities = weights, np.array(rooms, dtype=np.int64)
        self.is_exact = not shift
        return Rows(np.arange(len(weights)), weights, ONE_ROW, -reach, min(sum(rooms), reach))

    def _join(self, blocks: list[Rows], budget: Budget) -> None:
        ends = np.cumsum([0, *(len(rows.variables) for rows in blocks)])
        self.items: NDArray[np.int32] = np.empty(ends[-1], dtype=np.int32)
        self.weights = np.empty(ends[-1], dtype=np.int64)
        starts = []
        for rows, (first, last) in zip(blocks, pairwise(ends.tolist()), strict=True):
            budget.poll_set_up()
            self.items[first:last], self.weights[first:last] = rows.variables, rows.weights
            starts.append(rows.starts + first)
        self.starts: Longs = np.concatenate([*starts, ends[-1:]])
        ranges = np.array([(rows.least, rows.most) for rows in blocks], dtype=np.int64)
        self.ranges: Longs = ranges.reshape(-1, 2).repeat(list(map(len, starts)), axis=0)


def sparse_form(search: Search) -> SparseForm:
    return SparseForm(search.counts, search.budget)


def sparse_bytes(model: Model) -> int:
    size = BYTES_PER_TERM * model.terms + BYTES_PER_SUM * model.sums + BYTES_PER_ITEM * len(model)
    return size + BYTES_PER_PAIR * len((model.pairs or NO_PAIRS).first)


def _links(model: Model, kind: str) -> Longs:
    found = [np.stack([a, b], axis=1) for own, a, b in model.links if own == kind]
    return np.concatenate([np.zeros((0, 2), dtype=np.int64), *found])
