"""A model with several constraints as solvers want it, and the way back to the user's items."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.decimals import Column, Integers, Number, integers, products
from ksa.model.linear import Constraint, Counts, Model
from ksa.solvers.forms.counts import CLASH
from ksa.solvers.forms.knapsack import Bundled, Chosen, KnapsackForm, bundles, in_lowest_terms

NATIVE_BITS = 59  # of each row's and the profits' sum


class Row(NamedTuple):
    weights: Integers
    capacity: int
    is_equality: bool = False

    def as_inequalities(self) -> Iterator["Row"]:
        yield Row(self.weights, self.capacity)
        if self.is_equality:
            yield Row(-self.weights, -self.capacity)

    def admits(self, chosen: Chosen) -> bool:
        used = int(self.weights.dot(chosen))
        return used == self.capacity if self.is_equality else used <= self.capacity


class Rounded(NamedTuple):
    """A program within the native solvers' 64 bits."""

    native: _native.Matrix
    profit_shift: int
    is_exact: bool


class MatrixForm(Bundled):
    """0/1 items with whole profits >= 0, under the rows that can bind.

    Items that only help are packed, and those that only harm or never fit are left out. Copies
    become bundles. An item that costs profit is packed too, and taking it out again is the choice.
    """

    least_profit = 0

    def __init__(self, model: Model) -> None:
        self.model, profits = model, model.gains
        fewest, most = model.ranges()
        if (fewest > most).any():
            raise Infeasible(CLASH)
        rows = [row_of(part) for one in model.constraints for part in one.parts()]
        rows += _rows_for_pairs(model)
        limits = [limit for row in rows for limit in row.as_inequalities()]
        if fewest.any():
            limits = [Row(w, room - int(products(w, fewest).sum())) for w, room, _ in limits]
        stock = _tightened(most - fewest, limits)
        never_harms, never_helps = np.ones((2, len(model)), dtype=bool)
        for weights, _, _ in limits:
            never_harms &= weights <= 0
            never_helps &= weights >= 0
        is_dropped = never_helps & (profits <= 0)
        is_packed = never_harms & (profits >= 0) & ~is_dropped
        self._packed = fewest + stock * (~is_dropped & (is_packed | (profits < 0)))
        self._packed_profit = int(products(profits, self._packed).sum())

        undecided = np.flatnonzero(~is_dropped & ~is_packed & (stock > 0))
        self._positions, copies = bundles(undecided, stock[undecided])
        self._copies = np.where(profits[self._positions] < 0, -copies, copies)
        self.profits, self.profit_unit = in_lowest_terms(self._bundled(profits))
        self.rows = _distinct(filter(None, map(self._binding, rows)))

    def __len__(self) -> int:
        return len(self.profits)

    def bound(self) -> int:
        return int(self.profits.sum())

    def profit(self, chosen: Chosen) -> int:
        return int(self.profits.dot(chosen))

    def admits(self, chosen: Chosen) -> bool:
        return all(row.admits(chosen) for row in self.rows)

    def user_profit(self, profit: int) -> Number:
        return self.model.value(self._packed_profit + profit * self.profit_unit)

    def rounded(self, relax: bool, keeps_equalities: bool) -> Rounded:
        """Whatever fits the result fits the original; with `relax` it is the other way round."""
        rows, shift = [], _excess_bits(self.profits)
        is_exact = not shift
        for row in self.rows:
            bits = _excess_bits(row.weights)
            is_exact &= not bits
            for weights, capacity, is_equality in (
                [row] if keeps_equalities and not bits else row.as_inequalities()
            ):
                rows.append(
                    Row(_shifted(weights, bits, up=not relax), capacity >> bits, is_equality)
                )
        native = _native.Matrix(
            _shifted(self.profits, shift, up=relax),
            np.stack([row.weights for row in rows], axis=1).ravel(),
            np.array([row.capacity for row in rows], dtype=np.int64),
            np.array([row.is_equality for row in rows], dtype=np.uint8),
        )
        return Rounded(native, shift, is_exact)

    def narrowed(self, profit: int) -> Model:
        """The model, with only the copies that the relaxation leaves open at this profit."""
        rounded = self.rounded(relax=True, keeps_equalities=True)
        decided = _native.decisions(rounded.native, profit >> rounded.profit_shift)
        is_in, is_open = decided == 1, decided == 2
        ends = (
            self.counts(is_in | (is_open & side)) for side in (self._copies < 0, self._copies > 0)
        )
        return replace(self.model, fewest=next(ends), copies=next(ends))

    def _bundled(self, values: Integers) -> Integers:
        return products(values[self._positions], self._copies)

    def _binding(self, row: Row) -> Row | None:
        weights, unit = in_lowest_terms(self._bundled(row.weights))
        capacity, rest = divmod(row.capacity - int(products(row.weights, self._packed).sum()), unit)
        least, most = (int(weights[part].sum()) for part in (weights < 0, weights > 0))
        if capacity < least or (row.is_equality and (rest or capacity > most)):
            raise Infeasible(CLASH)
        is_slack = capacity >= most and (not row.is_equality or least == most)
        return None if is_slack else Row(weights, capacity, row.is_equality)


class OneRowForm(KnapsackForm):
    """A program of which at most one inequality is left, as the knapsack that it is."""

    def __init__(self, program: MatrixForm, profits: Integers | None = None) -> None:
        (row,) = program.rows or [Row(np.zeros(len(program), dtype=np.int64), 0)]
        constraint = Constraint("weight", Column(row.weights), "<=", row.capacity, len(program))
        super().__init__(
            Model(Column(program.profits if profits is None else profits), (constraint,))
        )
        self._program, self.model = program, program.model

    def counts(self, chosen: Chosen) -> Counts:
        return self._program.counts(super().counts(chosen) > 0)

    def chosen(self, counts: Counts) -> Chosen:
        return super().chosen(self._program.chosen(counts).astype(np.int64))

    def user_profit(self, profit: int) -> Number:
        return self._program.user_profit(self.scaled_profit(profit))


class ExactSumForm(OneRowForm):
    """One equality. Each unit of weight is made worth more than all the profits, so the best choice
    is a full one if there is any."""

    engine = "subset-sum"

    def __init__(self, program: MatrixForm) -> None:
        ((weights, capacity, _),), premium = program.rows, program.bound() + 1
        super().__init__(program, integers(weights.astype(object) * premium + program.profits))
        self._full = premium * capacity
        self.least_profit = max(0, -((self.scaled_profit(0) - self._full) // self.profit_unit))

    def user_profit(self, profit: int) -> Number:
        return self._program.user_profit(self.scaled_profit(profit) - self._full)


def rows_needed(model: Model) -> int | None:
    """None where rows cannot say it: several knapsacks, or copies of items that exclude others."""
    copies, pairs = model.available(), model.pairs()
    has_copies = any(
        kind == "excludes" and copies[np.append(a, b)].max() > 1 for kind, a, b in pairs
    )
    if model.knapsacks is not None or has_copies:
        return None
    return sum(len(one.starts) for one in model.constraints) + sum(len(a) for _, a, _ in pairs)


def _rows_for_pairs(model: Model) -> Iterator[Row]:
    for kind, items, others in model.pairs():
        for item, other in zip(items.tolist(), others.tolist(), strict=True):
            weights = np.zeros(len(model), dtype=np.int64)
            weights[[item, other]] = 1, -model.available()[item] if kind == "requires" else 1
            yield Row(weights, int(kind == "excludes"))


def row_of(constraint: Constraint) -> Row:
    weights, (least, most) = constraint.full_column().scaled, constraint.scaled_range()
    if most is None:
        return Row(-weights, -(least or 0))
    if least is not None and least > most:  # the limit has more decimals than any sum
        raise Infeasible(CLASH)
    return Row(weights, most, least is not None)


def _tightened(stock: Counts, rows: list[Row]) -> Counts:
    """No more copies of an item than fit, even with all the room that others can free."""
    for weights, capacity, _ in rows:
        room = capacity - int(products(np.minimum(weights, 0), stock).sum())
        if room < 0:
            raise Infeasible(CLASH)
        if len(heavy := np.flatnonzero(products(weights, stock) > room)):
            stock = stock.copy()
            stock[heavy] = room // weights[heavy].astype(object)
    return stock


def _distinct(rows: Iterator[Row]) -> list[Row]:
    """Of inequalities with the same weights, only the tightest matters."""
    kept: dict[object, Row] = {}
    for row in rows:
        weights = tuple(row.weights) if row.weights.dtype == object else row.weights.tobytes()
        key = weights, row.is_equality and (row.capacity,)
        if key not in kept or row.capacity < kept[key].capacity:
            kept[key] = row
    return list(kept.values())


def _excess_bits(values: Integers) -> int:
    length = int(abs(values).sum()).bit_length()
    return 0 if length <= NATIVE_BITS else length - NATIVE_BITS + 1


def _shifted(values: Integers, bits: int, up: bool) -> Integers:
    return integers(-(-values >> bits) if up else values >> bits)
