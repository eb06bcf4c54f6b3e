"""Any model as sparse rows of 64-bit integers. Its size follows the terms, never items x rows."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.engines.forms.bundles import in_lowest_terms
from ksa.errors import Infeasible, InputError
from ksa.kernels import _native
from ksa.model.decimals import Integers, integers, total
from ksa.model.linear import Constraint, Counts, Model, Positions
from ksa.model.pairs import Pairs
from ksa.search.budget import Budget
from ksa.search.counts import CLASH, CountsForm

SUM_BITS = 60
GAIN_BITS = 52  # so that a float holds every bound
BYTES_PER_TERM, BYTES_PER_SUM, BYTES_PER_ITEM, BYTES_PER_PAIR = 12, 48, 64, 40

Longs = NDArray[np.int64]
Mask = NDArray[np.bool_]

NO_PAIRS = Pairs(*np.zeros((3, 0), dtype=np.int64))


class TooLong(InputError):
    """No rounding can bring the model into this form."""


class _Rows(NamedTuple):
    """Some that share their range."""

    items: Positions
    weights: Integers
    starts: Positions
    low: int
    high: int


class SparseForm:
    """Row r has `items` and `weights` from `starts[r]` to the next, and sums to within `ranges[r]`.

    A row that is too long is rounded so that whatever fits it also fits the user's; `is_exact` is
    then false. Gains that are too long are rounded up, in steps of `gain_unit`.
    """

    def __init__(self, form: CountsForm, budget: Budget) -> None:
        model, self.fewest, self.most, self.is_exact = form.model, form.fewest, form.most, True
        self.bytes = sparse_bytes(model)
        budget.claim(self.bytes)
        if form.most.sum(dtype=float) * (1 + len(model.capacities)) >= 2**SUM_BITS:
            raise TooLong("there are too many copies for CP-SAT; lower the quantities")
        pairs, size = form.pairs or NO_PAIRS, len(model)
        is_possible = pairs.are_chosen(form.most)
        gains = np.concatenate([form.gains * (form.most > 0), pairs.amounts[is_possible]])
        gains, unit = in_lowest_terms(integers(gains) if form.pairs else gains)
        most = np.pad(form.most, (0, len(gains) - size), constant_values=1)
        shift = _excess_bits(gains, most, GAIN_BITS)
        self.gain_unit, (self.gains, amounts) = (
            unit << shift,
            np.split(_rounded_up(gains, shift), [size]),
        )
        self.pairs = Pairs(pairs.first[is_possible], pairs.second[is_possible], amounts)
        self.has_exact_gains = not shift
        self.needs, self.rivals = (_links(form, kind) for kind in ("requires", "excludes"))

        self._every_item = np.arange(len(model))
        blocks = list(self._knapsacks(form))
        for constraint in model.constraints:
            for rows in self._rows(constraint):
                budget.poll_set_up()
                blocks += [rows] if len(rows.items) else []
        self._join(blocks, budget)
        del self._every_item

    def __len__(self) -> int:
        return len(self.gains)

    def native(self, budget: Budget) -> _native.SparseModel:
        """The same, item by item."""
        return _native.SparseModel(
            self.gains, self.fewest, self.most, self.starts, self.items, self.weights, self.ranges,
            self.needs, self.rivals, np.stack(self.pairs, axis=1), self.knapsack_weights,
            self.capacities, budget.poll_set_up,
        )  # fmt: skip

    def _knapsacks(self, form: CountsForm) -> Iterator[_Rows]:
        """Also gives the row of their summed capacity."""
        self.knapsack_weights = self.capacities = np.zeros(0, dtype=np.int64)
        if form.model.knapsacks is None:
            return
        column, capacities = form.model.knapsacks
        weights, unit = in_lowest_terms(column.scaled * (self.most > 0))
        shift = _excess_bits(weights, self.most, SUM_BITS)
        self.is_exact &= not shift
        self.knapsack_weights = _rounded_up(weights, shift)
        reach = total(abs(self.knapsack_weights), self.most)
        rooms = [min(column.floor(capacity) // unit >> shift, reach) for capacity in capacities]
        if sum(room for room in rooms if room < 0) < -reach:
            raise Infeasible(CLASH) if not shift else TooLong(_ROUND_THEM)
        self.capacities, one = np.array(rooms, dtype=np.int64), np.zeros(1, dtype=np.int64)
        yield _Rows(self._every_item, self.knapsack_weights, one, -reach, min(sum(rooms), reach))

    def _rows(self, constraint: Constraint) -> Iterator[_Rows]:
        items = self._every_item if constraint.items is None else constraint.items
        weights, starts = constraint.column.scaled, constraint.starts
        most, limits = constraint.select(self.most), constraint.scaled_range()
        if not (reach := total(abs(weights), np.maximum(most, 1))) >> SUM_BITS:
            yield _Rows(items, weights, starts, *_within(reach, *limits))
            return
        for start, end in pairwise([*starts.tolist(), len(items)]):
            yield self._long_row(items[start:end], weights[start:end], *limits)

    def _long_row(
        self, items: Positions, weights: Integers, low: int | None, high: int | None
    ) -> _Rows:
        most, one = self.most[items], np.zeros(1, dtype=np.int64)
        weights, unit = in_lowest_terms(weights * (most > 0))
        reach = total(abs(weights), most)
        low, high = _within(reach, low and -(-low // unit), high and high // unit)
        if (low, high) == (-reach, reach):
            return _Rows(items[:0], weights[:0], one, 0, 0)
        if shift := _excess_bits(weights, most, SUM_BITS):
            if low > -reach and high < reach:
                raise TooLong("an exact sum has more than 18 digits, too many for CP-SAT; round it")
            if high == reach:
                weights, high = -weights, -low
            weights, low, high = _rounded_up(weights, shift), -(1 << SUM_BITS), high >> shift
            self.is_exact = False
        return _Rows(items, weights, one, low, high)

    def _join(self, blocks: list[_Rows], budget: Budget) -> None:
        ends = np.cumsum([0, *(len(rows.items) for rows in blocks)])
        self.items: NDArray[np.int32] = np.empty(ends[-1], dtype=np.int32)
        self.weights = np.empty(ends[-1], dtype=np.int64)
        starts = []
        for rows, (first, last) in zip(blocks, pairwise(ends.tolist()), strict=True):
            budget.poll_set_up()
            self.items[first:last], self.weights[first:last] = rows.items, rows.weights
            starts.append(rows.starts + first)
        self.starts: Longs = np.concatenate([*starts, ends[-1:]])
        ranges = np.array([(rows.low, rows.high) for rows in blocks], dtype=np.int64)
        self.ranges: Longs = ranges.reshape(-1, 2).repeat(list(map(len, starts)), axis=0)


_ROUND_THEM = "the weights have more than 18 digits, too many for CP-SAT; round them"


def sparse_bytes(model: Model) -> int:
    size = BYTES_PER_TERM * model.terms + BYTES_PER_SUM * model.sums + BYTES_PER_ITEM * len(model)
    return size + BYTES_PER_PAIR * len((model.pairs or NO_PAIRS).first)


def _within(reach: int, low: int | None, high: int | None) -> tuple[int, int]:
    low = -reach if low is None else max(low, -reach)
    high = reach if high is None else min(high, reach)
    if low > high:
        raise Infeasible(CLASH)
    return low, high


def _links(form: CountsForm, kind: str) -> Longs:
    found = [np.stack([a, b], axis=1) for own, a, b in form.model.links() if own == kind]
    return np.concatenate([np.zeros((0, 2), dtype=np.int64), *found])


def _excess_bits(values: Integers, most: Counts, bits: int) -> int:
    length = total(abs(values), most).bit_length()
    return 0 if length <= bits else length - bits + 1


def _rounded_up(values: Integers, shift: int) -> Longs:
    return np.asarray(-(-values >> shift), dtype=np.int64)
