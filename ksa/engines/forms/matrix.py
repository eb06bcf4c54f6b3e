"""This form holds a linear program as 0/1 items under dense rows, with the way back."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ksa.engines.forms.bundles import Bundled, Chosen, bundles
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.lowering.dense import Row, dense_rows
from ksa.lowering.program import LinearProgram, lower
from ksa.lowering.shortening import excess_bits, in_lowest_terms, rounded_up
from ksa.model.decimals import Integers, products, total
from ksa.model.model import Features, Model
from ksa.model.sizes import Counts
from ksa.search.budget import Budget
from ksa.search.state import Search

NATIVE_BITS = 59  # of each row's and the profits' sum
BUILDING_BYTES_PER_CELL, BYTES_PER_CELL, BYTES_PER_ITEM = 24, 8, 100
MOST_RULE_ROWS, MOST_RULE_CELLS = 100, 5_000_000  # since rules make sparse rows
FEW_ITEMS, MOST_ROWS_OF_FEW_ITEMS = 128, 200
# A model with only these has a program whose variables are just its items.
ROWS_ALONE: Features = frozenset({"capacity", "sums", "minimizing", "copies", "picks", "links"})


class Rounded(NamedTuple):
    """Holds a matrix within the native solvers' 64 bits."""

    native: _native.Matrix
    profit_shift: int
    is_exact: bool


class MatrixForm(Bundled):
    """Holds 0/1 items with whole profits >= 0, under the rows that can bind.

    Items that only help are packed, and those that only harm or never fit are left out. Copies
    become bundles. An item that costs profit is packed too, and taking it out again is the choice.
    """

    def __init__(self, program: LinearProgram, budget: Budget) -> None:
        self.layout, self._poll = program.layout, budget.poll_set_up
        profits, fewest, most = program.gains, program.fewest, program.most
        if np.count_nonzero(fewest > most):
            raise Infeasible
        rows = list(self._polled(dense_rows(program)))
        limits = [limit for row in self._polled(rows) for limit in row.as_inequalities()]
        self._is_binary = bool(most.max(initial=0) <= 1)  # so no sum or product can overflow
        if np.count_nonzero(fewest):
            limits = [Row(w, room - self._total(w, fewest)) for w, room, _ in self._polled(limits)]
        stock = self._tightened(most - fewest, limits)
        can_harm, can_help = profits < 0, profits > 0
        for weights, _, _ in self._polled(limits):
            can_harm |= weights > 0
            can_help |= weights < 0
        self.packed = fewest + stock * (can_help & (~can_harm | (profits < 0)))
        self.packed_profit = self._total(profits, self.packed)

        (undecided,) = (can_help & can_harm & (stock > 0)).nonzero()
        self.positions, copies = bundles(undecided, stock[undecided])
        self.copies = np.where(profits[self.positions] < 0, -copies, copies)
        budget.claim((BYTES_PER_CELL * len(rows) + BYTES_PER_ITEM) * len(self.positions))
        self.profits, self.profit_unit = in_lowest_terms(self._bundled(profits))
        self.rows = _distinct(filter(None, map(self._binding, self._polled(rows))))
        self.cells = len(self) * len(self.rows)

    def __len__(self) -> int:
        return len(self.profits)

    @property
    def is_a_knapsack(self) -> bool:
        return len(self.rows) <= 1 and not any(row.is_equality for row in self.rows)

    def gain(self, profit: int) -> int:
        """Gives the model's gain at this profit of the matrix."""
        return self.packed_profit + profit * self.profit_unit

    def profit_at(self, gain: float) -> int:
        """Gives the largest profit that gains no more than this, or -1 if there is none."""
        if gain < self.packed_profit:
            return -1
        return (int(gain) - self.packed_profit) // self.profit_unit

    def bound(self) -> int:
        return int(self.profits.sum())

    def profit(self, chosen: Chosen) -> int:
        return int(self.profits.dot(chosen))

    def admits(self, chosen: Chosen) -> bool:
        return all(row.admits(chosen) for row in self.rows)

    def rounded(self, relax: bool, keeps_equalities: bool) -> Rounded:
        """Rounds so that whatever fits also fits the original, or with `relax` the reverse."""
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
        profits = _shifted(self.profits, shift, up=relax)
        return Rounded(native_matrix(profits, rows, self._poll), shift, is_exact)

    def open_ranges(self, profit: int) -> tuple[Counts, Counts]:
        """Gives the fewest and the most copies that the relaxation leaves open at this profit."""
        rounded = self.rounded(relax=True, keeps_equalities=True)
        decided = _native.decisions(rounded.native, profit >> rounded.profit_shift, self._poll)
        is_in, is_open = decided == 1, decided == 2
        fewest = self.counts(is_in | (is_open & (self.copies < 0)))
        return fewest, self.counts(is_in | (is_open & (self.copies > 0)))

    def _polled(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            self._poll()
            yield row

    def _bundled(self, values: Integers) -> Integers:
        return self._products(values[self.positions], self.copies)

    def _products(self, values: Integers, counts: Counts) -> Integers:
        is_safe = self._is_binary and values.dtype != object
        return values * counts if is_safe else products(values, counts)

    def _total(self, values: Integers, counts: Counts) -> int:
        return total(values, counts, self._is_binary)

    def _tightened(self, stock: Counts, rows: list[Row]) -> Counts:
        """Allows no more copies than fit, even with all the room that others can free."""
        for weights, capacity, _ in self._polled(rows):
            room = capacity - self._total(np.minimum(weights, 0), stock)
            if room < 0:
                raise Infeasible
            (heavy,) = (self._products(weights, stock) > room).nonzero()
            if len(heavy):
                stock = stock.copy()
                stock[heavy] = room // weights[heavy].astype(object)
        return stock

    def _binding(self, row: Row) -> Row | None:
        weights, unit = in_lowest_terms(self._bundled(row.weights))
        capacity, rest = divmod(row.capacity - self._total(row.weights, self.packed), unit)
        least, most = int(weights.dot(weights < 0)), int(weights.dot(weights > 0))
        if capacity < least or (row.is_equality and (rest or capacity > most)):
            raise Infeasible
        is_slack = capacity >= most and (not row.is_equality or least == most)
        return None if is_slack else Row(weights, capacity, row.is_equality)


def matrix_form(search: Search) -> MatrixForm | None:
    """Builds the model's matrix, unless that is too large for an exact search."""
    model, budget = search.model, search.budget
    if not suits_a_search(model):
        return None
    size = (BUILDING_BYTES_PER_CELL * model.sums_and_links + BYTES_PER_ITEM) * len(model)
    return MatrixForm(lower(model), budget) if budget.admits(size) else None


def suits_a_search(model: Model) -> bool:
    most_rows = MOST_ROWS_OF_FEW_ITEMS if len(model) <= FEW_ITEMS else MOST_RULE_ROWS
    return is_within(model, most_rows, MOST_RULE_CELLS)


def is_within(model: Model, most_rows: int, most_cells: int) -> bool:
    """Tells whether a matrix suits the model. It always does if it has only capacities."""
    if not model.links and all(
        one.sense == "<=" and one.items is None for one in model.constraints
    ):
        return True
    rows = model.sums_and_links
    return rows <= most_rows and rows * len(model) <= most_cells


def native_matrix(profits: Integers, rows: list[Row], poll: Callable[[], None]) -> _native.Matrix:
    capacities = np.array([row.capacity for row in rows], dtype=np.int64)
    are_equalities = np.array([row.is_equality for row in rows], dtype=np.uint8)
    return _native.Matrix(profits, [row.weights for row in rows], capacities, are_equalities, poll)


def _distinct(rows: Iterator[Row]) -> list[Row]:
    """Drops repeated rows. Of inequalities with the same weights, it keeps only the tightest."""
    kept: dict[object, Row] = {}
    for row in rows:
        weights = tuple(row.weights) if row.weights.dtype == object else row.weights.tobytes()
        key = weights, row.is_equality and (row.capacity,)
        if key not in kept or row.capacity < kept[key].capacity:
            kept[key] = row
    return list(kept.values())


def _excess_bits(values: Integers) -> int:
    return excess_bits(int(abs(values).sum()), NATIVE_BITS)


def _shifted(values: Integers, bits: int, up: bool) -> Integers:
    return rounded_up(values, bits) if up else rounded_up(values >> bits if bits else values, 0)
