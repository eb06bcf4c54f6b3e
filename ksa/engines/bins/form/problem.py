"""A problem holds types of piece and kinds of bin in 64-bit integers, as in bins/problem.h."""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ksa.caching import cached
from ksa.kernels import _native
from ksa.model.sizes import Counts

SUM_BITS = 56  # of all sizes together, which leaves the bounds room for small factors


class Goal(IntEnum):
    """Tells what is minimised. The smallest group counts with a minus."""

    COST = 0
    LARGEST = 1
    SMALLEST = 2
    SPREAD = 3


class Prices(NamedTuple):
    """Gives each type a price, and each kind of bin the most that one of its loads is worth."""

    each: Counts
    mosts: Counts


@dataclass(frozen=True, eq=False)
class Problem:
    sizes: Counts  # a row for each type
    capacities: Counts  # and for each kind
    limits: int
    demands: Counts
    costs: Counts
    stock: Counts
    rules: _native.BinRules

    @cached
    def native(self) -> _native.BinProblem:
        numbers = self.limits, self.demands, self.costs, self.stock
        return _native.BinProblem(self.sizes, self.capacities, *numbers, self.rules)

    @cached
    def pieces(self) -> int:
        return int(self.demands.sum())

    def most_pieces(self) -> int:
        """Gives a number of pieces that no bin exceeds."""
        sizes, demands = self.sizes[::-1, 0], self.demands[::-1]
        room, sums = self.capacities[:, 0].max(initial=0), (sizes * demands).cumsum()
        if (at := sums.searchsorted(room, side="right")) == len(sums):
            return self.pieces
        return int(demands[: at + 1].sum() + (room - sums[at]) // sizes[at])

    def bounded_by(self, prices: Prices) -> "Problem":
        """Adds prices as a further size, which every load keeps and which only serves to bound."""
        worth = max(float(prices.each @ self.demands.astype(float)), float(prices.mosts.max()))
        shift = max(int(worth).bit_length() - SUM_BITS, 0)
        return replace(
            self,
            sizes=np.column_stack([self.sizes, prices.each >> shift]),
            capacities=np.column_stack([self.capacities, prices.mosts >> shift]),
        )

    def with_capacity(self, capacity: int) -> "Problem":
        """Turns groups into any number of bins of this size, each of which costs 1."""
        capacities, one = self.capacities.copy(), np.ones(1, dtype=np.int64)
        capacities[0, 0] = capacity
        return replace(self, capacities=capacities, costs=one, stock=one * self.pieces)
