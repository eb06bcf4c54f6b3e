"""A model with one constraint as solvers want it, and the way back to the user's items."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ksa.errors import Infeasible, InputError
from ksa.kernels import _native
from ksa.model.decimals import SAFE_SUM, Integers, Number, integers, plain, products
from ksa.model.linear import MOST_ITEMS, Counts, Model

Chosen = NDArray[np.bool_]  # one flag for each item of a Knapsack


@dataclass(frozen=True, eq=False)
class Knapsack:
    """0/1 items with whole profits >= 0 and weights > 0, by falling ratio."""

    profits: Integers
    weights: Integers
    capacity: int

    def __len__(self) -> int:
        return len(self.profits)

    @cached_property
    def break_item(self) -> int:
        """The first item that does not fit when they are taken in order."""
        if self.capacity >= self._total_weight:
            return len(self)
        return int(self.weights.cumsum().searchsorted(self.capacity, side="right"))

    @cached_property
    def _total_weight(self) -> int:
        return int(self.weights.sum())

    @cached_property
    def bits(self) -> int:
        """The length of the largest sum."""
        return max(int(self.profits.sum()), self._total_weight).bit_length()

    def rows(self) -> NDArray[np.int64]:
        """For kernels, when the values are known to fit."""
        return np.stack([self.profits, self.weights], axis=1).astype(np.int64, copy=False)

    def prefix(self) -> Chosen:
        return np.arange(len(self)) < self.break_item

    def greedy(self) -> Chosen:
        """Each item in order, if it still fits."""
        chosen = self.prefix()
        slack = self.slack(chosen)
        for item in np.flatnonzero(~chosen & (self.weights <= slack)).tolist():
            if (weight := int(self.weights[item])) <= slack:
                chosen[item], slack = True, slack - weight
        return chosen

    def profit(self, chosen: Chosen) -> int:
        return int(self.profits.dot(chosen))

    def slack(self, chosen: Chosen) -> int:
        return self.capacity - int(self.weights.dot(chosen))

    def select(self, items: NDArray[np.int64] | Chosen) -> "Knapsack":
        return Knapsack(self.profits[items], self.weights[items], self.capacity)

    @cached_property
    def useful(self) -> Chosen:
        return np.asarray((self.profits > 0) & (self.weights <= self.capacity), dtype=bool)

    @property
    def useful_items(self) -> "Knapsack":
        return self if self._without_useless is None else self._without_useless

    @cached_property
    def _without_useless(self) -> "Knapsack | None":
        return None if self.useful.all() else self.select(self.useful)

    def bound(self) -> int:
        """Martello and Toth's U2: the break item is out or in, and a neighbour fills the rest."""
        items = self.useful_items
        split = items.break_item
        profit = int(items.profits[:split].sum())
        slack = items.capacity - int(items.weights[:split].sum())
        if split == len(items):
            return profit

        def worth(room: int, item: int) -> int:
            return room * int(items.profits[item]) // int(items.weights[item])

        without = worth(slack, split + 1) if split + 1 < len(items) else 0
        within = int(items.profits[split]) + worth(slack - int(items.weights[split]), split - 1)
        return profit + max(without, within)

    def shortened(self, bits: int, relax: bool = False) -> tuple["Knapsack", int]:
        """The same items with sums below 2**bits, and the power of two that divided the profits.

        Whatever fits the result fits the original. With `relax` it is the other way round, and
        the result's optimum bounds the original's. Rounding may disturb the order of ratios.
        """
        profits, weights = self.profits, self.weights
        if len(self) and int(weights.max()) > self.capacity:  # such items must not set the scale
            profits = np.where(weights > self.capacity, 0, profits)
            weights = np.minimum(weights, self.capacity + 1)
        profit_shift, weight_shift = (
            0 if (length := int(column.sum()).bit_length()) <= bits else length - bits + 1
            for column in (profits, weights)
        )
        if relax:
            profits, weights = -(-profits >> profit_shift), weights >> weight_shift
        else:
            profits, weights = profits >> profit_shift, -(-weights >> weight_shift)
        capacity = min(self.capacity >> weight_shift, int(weights.sum()))
        return Knapsack(integers(profits), integers(weights), capacity), 1 << profit_shift

    def ratio_order(self) -> NDArray[np.int64]:
        """Exact, with ties in the given order."""
        if self.profits.dtype != object and self.weights.dtype != object:
            return _native.ratio_order(self.profits, self.weights)
        # Unequal ratios differ by at least 1 / weight**2, so this many bits tell them apart.
        shift = 2 * int(self.weights.max(initial=1)).bit_length()
        keys = (self.profits.astype(object) << shift) // self.weights.astype(object)
        return np.argsort(-keys, kind="stable")


class Bundled:
    """The way between a solver's 0/1 items and the model's copies."""

    _packed: Counts  # taken from the outset
    _positions: NDArray[np.int64]  # each bundle's item
    _copies: Counts  # that a bundle adds, or takes out again

    def counts(self, chosen: Chosen) -> Counts:
        counts = self._packed.copy()
        np.add.at(counts, self._positions, self._copies * chosen)
        return counts

    def chosen(self, counts: Counts) -> Chosen:
        """The solver's items for a feasible choice. It is at least as good, and still fits."""
        return _flags_for(abs(counts - self._packed), self._positions, abs(self._copies))


class KnapsackForm(Bundled):
    """A model as a Knapsack, plus the choices that needed no search.

    An item that frees room is packed from the outset. If it costs profit, taking it out again is
    an ordinary item. Many copies become bundles of 1, 2, 4, ... that can make any count.
    """

    engine, least_profit = "knapsack", 0

    def __init__(self, model: Model) -> None:
        self.model, (self._constraint,) = model, model.constraints
        profits, weights = model.objective.scaled, self._constraint.column.scaled
        capacity = self._constraint.column.floor(self._constraint.limit)
        self._packed = np.zeros(len(profits), dtype=np.int64)
        self._packed_profit = 0
        # For the usual instance, the general way would take longer than the search.
        usual = model.copies is None and len(profits) > 0 and capacity >= 0
        if usual and weights.min() > 0 and profits.min() >= 0:
            positions, copies = np.arange(len(profits)), self._packed + 1
        else:
            positions, copies, capacity = self._undecided(capacity)
            profits, weights = (
                products(values[positions], copies) for values in (profits, weights)
            )
        profits, self.profit_unit = in_lowest_terms(profits)
        weights, weight_unit = in_lowest_terms(weights)

        capacity = min(capacity // weight_unit, int(weights.sum()))
        order = self._order(Knapsack(profits, weights, capacity))
        self.knapsack = Knapsack(profits[order], weights[order], capacity)
        self._positions, self._copies = positions[order], copies[order]

    def _order(self, knapsack: Knapsack) -> NDArray[np.int64] | slice:
        return knapsack.ratio_order()

    def _undecided(self, capacity: int) -> tuple[NDArray[np.int64], Counts, int]:
        """Packs what needs no search. Gives the bundles' positions and copies, and the room."""
        stock, column = self.model.available(), self._constraint.column
        profits, weights = self.model.objective.scaled, column.scaled
        self._packed = stock * ((weights < 0) | ((weights == 0) & (profits > 0)))
        self._packed_profit = int(products(profits, self._packed).sum())
        least_weight = int(products(weights, self._packed).sum())
        if (capacity := capacity - least_weight) < 0:
            lightest = plain(column.number(least_weight))
            raise Infeasible(f"the lightest one weighs {lightest}; raise the capacity to that")

        undecided = ((weights > 0) & (profits >= 0)) | ((weights < 0) & (profits < 0))
        positions = np.flatnonzero(undecided & (stock > 0))
        copies = np.ones(len(positions), dtype=np.int64)
        if self.model.copies is not None:
            sizes = abs(weights[positions])
            room = np.maximum(
                capacity // (sizes if capacity < SAFE_SUM else sizes.astype(object)), 1
            )
            positions, copies = bundles(positions, np.minimum(stock[positions], room))
        return positions, np.where(weights[positions] < 0, -copies, copies), capacity

    def bound(self) -> int:
        return self.knapsack.bound()

    def profit(self, chosen: Chosen) -> int:
        return self.knapsack.profit(chosen)

    def scaled_profit(self, profit: int) -> int:
        return self._packed_profit + profit * self.profit_unit

    def user_profit(self, profit: int) -> Number:
        return self.model.objective.number(self.scaled_profit(profit))


def _flags_for(counts: Counts, owners: NDArray[np.int64], sizes: Counts) -> Chosen:
    """The bundles that make up these counts, as far as they go."""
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


def bundles(positions: NDArray[np.int64], stock: Integers) -> tuple[NDArray[np.int64], Counts]:
    left, size = stock.astype(np.int64), 1
    owners, copies = [positions[:0]], [left[:0]]
    while len(positions):
        owners.append(positions)
        copies.append(np.minimum(left, size))
        positions, left = positions[left > size], left[left > size] - size
        size *= 2
        if sum(map(len, owners)) > MOST_ITEMS:
            raise InputError(f"the quantities make over {MOST_ITEMS:,} bundles; use fewer rows")
    order = np.argsort(np.concatenate(owners), kind="stable")
    return np.concatenate(owners)[order], np.concatenate(copies)[order]


def in_lowest_terms(values: Integers) -> tuple[Integers, int]:
    unit = math.gcd(*values[:8].tolist())  # nearly always 1 already
    if unit != 1:
        unit = int(np.gcd.reduce(values, initial=0)) or 1
    return (values, 1) if unit == 1 else (integers(values // unit), unit)
