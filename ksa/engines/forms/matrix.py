"""A model with several constraints as solvers want it, and the way back to the user's items."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.engines.forms.bundles import Bundled, Chosen, bundles, in_lowest_terms
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.decimals import Integers, products, total
from ksa.model.linear import Constraint, Counts, Model
from ksa.search.budget import Budget
from ksa.search.counts import CLASH

NATIVE_BITS = 59  # of each row's and the profits' sum
BUILDING_BYTES_PER_CELL, BYTES_PER_CELL, BYTES_PER_ITEM = 24, 8, 100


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
    """A matrix within the native solvers' 64 bits."""

    native: _native.Matrix
    profit_shift: int
    is_exact: bool


class MatrixForm(Bundled):
    """0/1 items with whole profits >= 0, under the rows that can bind.

    Items that only help are packed, and those that only harm or never fit are left out. Copies
    become bundles. An item that costs profit is packed too, and taking it out again is the choice.
    """

    def __init__(self, model: Model, budget: Budget) -> None:
        self.model, self._poll, profits = model, budget.poll_set_up, model.gains
        fewest, most = model.ranges()
        if (fewest > most).any():
            raise Infeasible(CLASH)
        rows = list(self._polled(dense_rows(model)))
        limits = [limit for row in self._polled(rows) for limit in row.as_inequalities()]
        if fewest.any():
            limits = [Row(w, room - total(w, fewest)) for w, room, _ in self._polled(limits)]
        stock = _tightened(most - fewest, self._polled(limits))
        never_harms, never_helps = np.ones((2, len(model)), dtype=bool)
        for weights, _, _ in self._polled(limits):
            never_harms &= weights <= 0
            never_helps &= weights >= 0
        is_dropped = never_helps & (profits <= 0)
        is_packed = never_harms & (profits >= 0) & ~is_dropped
        self.packed = fewest + stock * (~is_dropped & (is_packed | (profits < 0)))
        self.packed_profit = total(profits, self.packed)

        undecided = np.flatnonzero(~is_dropped & ~is_packed & (stock > 0))
        self.positions, copies = bundles(undecided, stock[undecided])
        self.copies = np.where(profits[self.positions] < 0, -copies, copies)
        budget.claim((BYTES_PER_CELL * len(rows) + BYTES_PER_ITEM) * len(self.positions))
        self.profits, self.profit_unit = in_lowest_terms(self._bundled(profits))
        self.rows = _distinct(filter(None, map(self._binding, self._polled(rows))))
        self.cells = len(self) * len(self.rows)

    def __len__(self) -> int:
        return len(self.profits)

    @property
    def is_one_inequality(self) -> bool:
        """Or none."""
        return len(self.rows) <= 1 and not any(row.is_equality for row in self.rows)

    def gain(self, profit: int) -> int:
        """The model's, at this profit of the matrix."""
        return self.packed_profit + profit * self.profit_unit

    def bound(self) -> int:
        return int(self.profits.sum())

    def profit(self, chosen: Chosen) -> int:
        return int(self.profits.dot(chosen))

    def admits(self, chosen: Chosen) -> bool:
        return all(row.admits(chosen) for row in self.rows)

    def rounded(self, relax: bool, keeps_equalities: bool) -> Rounded:
        """Whatever fits the result fits the original; with `relax` it is the other way round."""
        rows, shift = [], _excess_bits(self.profits)
        is_exact = not shift
        for row in self._polled(self.rows):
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
            [row.weights for row in rows],
            np.array([row.capacity for row in rows], dtype=np.int64),
            np.array([row.is_equality for row in rows], dtype=np.uint8),
            self._poll,
        )
        return Rounded(native, shift, is_exact)

    def narrowed(self, profit: int) -> Model:
        """The model, with only the copies that the relaxation leaves open at this profit."""
        rounded = self.rounded(relax=True, keeps_equalities=True)
        decided = _native.decisions(rounded.native, profit >> rounded.profit_shift, self._poll)
        is_in, is_open = decided == 1, decided == 2
        ends = (
            self.counts(is_in | (is_open & side)) for side in (self.copies < 0, self.copies > 0)
        )
        return replace(self.model, fewest=next(ends), copies=next(ends))

    def _polled(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            self._poll()
            yield row

    def _bundled(self, values: Integers) -> Integers:
        return products(values[self.positions], self.copies)

    def _binding(self, row: Row) -> Row | None:
        weights, unit = in_lowest_terms(self._bundled(row.weights))
        capacity, rest = divmod(row.capacity - total(row.weights, self.packed), unit)
        least, most = (int(weights[part].sum()) for part in (weights < 0, weights > 0))
        if capacity < least or (row.is_equality and (rest or capacity > most)):
            raise Infeasible(CLASH)
        is_slack = capacity >= most and (not row.is_equality or least == most)
        return None if is_slack else Row(weights, capacity, row.is_equality)


def matrix_bytes(model: Model) -> int:
    """While it is built, before copies become bundles."""
    return (BUILDING_BYTES_PER_CELL * (rows_needed(model) or 0) + BYTES_PER_ITEM) * len(model)


def rows_needed(model: Model) -> int | None:
    """None where rows cannot say it: several knapsacks, pairs, or rivals that have copies."""
    copies, links = model.available(), model.links()
    has_copies = any(
        kind == "excludes" and copies[np.append(a, b)].max() > 1 for kind, a, b in links
    )
    if model.knapsacks or model.pairs or has_copies:
        return None
    return model.sums + sum(len(a) for _, a, _ in links)


def dense_rows(model: Model) -> Iterator[Row]:
    """One for each sum, and then for each link."""
    yield from (row_of(part) for one in model.constraints for part in one.parts())
    for kind, items, others in model.links():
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


def _tightened(stock: Counts, rows: Iterable[Row]) -> Counts:
    """No more copies of an item than fit, even with all the room that others can free."""
    for weights, capacity, _ in rows:
        room = capacity - total(np.minimum(weights, 0), stock)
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
    if bits:
        values = -(-values >> bits) if up else values >> bits
    return np.asarray(values, dtype=np.int64)
