"""These forms hold a matrix of which one row is left as the knapsack that it is."""

import numpy as np

from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.forms.matrix import MatrixForm
from ksa.lowering.dense import Row
from ksa.model.decimals import Column, Integers, integers
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts


class OneRowForm(KnapsackForm):
    """Holds a matrix with one inequality, or with no row, as a knapsack."""

    def __init__(self, matrix: MatrixForm, profits: Integers | None = None) -> None:
        (row,) = matrix.rows or [Row(np.zeros(len(matrix), dtype=np.int64), 0)]
        constraint = Constraint("weight", Column(row.weights), "<=", row.capacity, len(matrix))
        objective = Column(matrix.profits if profits is None else profits)
        super().__init__(Model(objective, (constraint,)))
        self._matrix = matrix

    def counts(self, chosen: Chosen) -> Counts:
        return self._matrix.counts(super().counts(chosen) > 0)

    def chosen(self, counts: Counts) -> Chosen:
        return super().chosen(self._matrix.chosen(counts).astype(np.int64))

    def gain(self, profit: int) -> int:
        return self._matrix.gain(self.matrix_profit(profit))

    def matrix_profit(self, profit: int) -> int:
        return super().gain(profit)


class ExactSumForm(OneRowForm):
    """Holds a matrix with one equality as a knapsack.

    Each unit of weight is made worth more than all profits, so the best choice is full if any is.
    """

    def __init__(self, matrix: MatrixForm) -> None:
        ((weights, capacity, _),), premium = matrix.rows, matrix.bound() + 1
        super().__init__(matrix, integers(weights.astype(object) * premium + matrix.profits))
        self._full = premium * capacity
        self.least_profit = max(0, -(self.matrix_profit(0) // self.profit_unit))

    def matrix_profit(self, profit: int) -> int:
        return super().matrix_profit(profit) - self._full
