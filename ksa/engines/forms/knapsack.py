"""This form holds a model with one constraint as solvers want it, with the way back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ksa.caching import cached
from ksa.engines.forms.bundles import Bundled, Chosen, bundles
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.lowering.shortening import in_lowest_terms
from ksa.model.decimals import SAFE_SUM, Integers, in_full, integers, products, total
from ksa.model.model import Model
from ksa.model.sizes import Counts

BYTES_PER_ITEM = 130  # of the form while it is built, and of a solver's copies


@dataclass(frozen=True, eq=False)
class Knapsack:
    """Holds 0/1 items with whole profits >= 0 and weights > 0, by falling ratio."""

    profits: Integers
    weights: Integers
    capacity: int

    def __len__(self) -> int:
        return len(self.profits)

    @cached
    def break_item(self) -> int:
        """Gives the first item that does not fit when they are taken in order."""
        if self.capacity >= self._total_weight:
            return len(self)
        return int(self.weights.cumsum().searchsorted(self.capacity, side="right"))

    @cached
    def _total_weight(self) -> int:
        return int(self.weights.sum())

    @cached
    def bits(self) -> int:
        """Gives the length of the largest sum."""
        return max(int(self.profits.sum()), self._total_weight).bit_length()

    def rows(self) -> NDArray[np.int64]:
        """Gives each item's profit and weight for a kernel. They must fit 64 bits."""
        return np.stack([self.profits, self.weights], axis=1).astype(np.int64, copy=False)

    def prefix(self) -> Chosen:
        return np.arange(len(self)) < self.break_item

    def greedy(self) -> Chosen:
        """Takes each item in order, if it still fits."""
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

    @cached
    def useful(self) -> Chosen:
        return np.asarray((self.profits > 0) & (self.weights <= self.capacity), dtype=bool)

    @property
    def useful_items(self) -> "Knapsack":
        return self if self._without_useless is None else self._without_useless

    @cached
    def _without_useless(self) -> "Knapsack | None":
        return None if self.useful.all() else self.select(self.useful)

    def bound(self) -> int:
        """Gives Martello and Toth's U2: the break item is out or in, and a neighbour fills up."""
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
        """Gives the items with sums below 2**bits, and the power of two that divided the profits.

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
        """Orders the items exactly by falling ratio, with ties in the given order."""
        if self.profits.dtype != object and self.weights.dtype != object:
            return _native.ratio_order(self.profits, self.weights)
        # Unequal ratios differ by at least 1 / weight**2, so this many bits tell them apart.
        shift = 2 * int(self.weights.max(initial=1)).bit_length()
        keys = (self.profits.astype(object) << shift) // self.weights.astype(object)
        return np.argsort(-keys, kind="stable")


class KnapsackForm(Bundled):
    """Holds a model as a Knapsack, plus the choices that needed no search.

    An item that frees room is packed from the outset. If it costs profit, taking it out again is
    an ordinary item. Many copies become bundles.
    """

    least_profit = 0  # below which a choice breaks a rule

    def __init__(self, model: Model, is_sorted: bool = True) -> None:
        """Builds the form.

        Unless it `is_sorted`, its knapsack is in the model's order, and suits no solver.
        """
        self.model, (self._constraint,) = model, model.constraints
        profits, weights = model.objective.scaled, self._constraint.column.scaled
        capacity = self._constraint.column.floor(self._constraint.limit)
        self.packed = np.zeros(len(profits), dtype=np.int64)
        self.packed_profit = 0
        # For the usual instance, the general way would take longer than the search.
        usual = model.copies is None and len(profits) > 0 and capacity >= 0
        if usual and weights.min() > 0 and profits.min() >= 0:
            positions, copies = np.arange(len(profits)), self.packed + 1
        else:
            positions, copies, capacity = self._undecided(capacity)
            profits, weights = (
                products(values[positions], copies) for values in (profits, weights)
            )
        profits, self.profit_unit = in_lowest_terms(profits)
        weights, weight_unit = in_lowest_terms(weights)

        capacity = min(capacity // weight_unit, int(weights.sum()))
        order = Knapsack(profits, weights, capacity).ratio_order() if is_sorted else slice(None)
        self.knapsack = Knapsack(profits[order], weights[order], capacity)
        self.positions, self.copies = positions[order], copies[order]

    def _undecided(self, capacity: int) -> tuple[NDArray[np.int64], Counts, int]:
        """Packs what needs no search. Gives the bundles' positions and copies, and the room."""
        stock, column = self.model.available(), self._constraint.column
        profits, weights = self.model.objective.scaled, column.scaled
        self.packed, least_weight = stock * ((weights < 0) | ((weights == 0) & (profits > 0))), 0
        if self.packed.any():
            self.packed_profit = total(profits, self.packed)
            least_weight = total(weights, self.packed)
        if (capacity := capacity - least_weight) < 0:
            lightest = in_full(column.number(least_weight))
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

    def gain(self, profit: int) -> int:
        """Gives the model's gain at this profit of the knapsack."""
        return self.packed_profit + profit * self.profit_unit
