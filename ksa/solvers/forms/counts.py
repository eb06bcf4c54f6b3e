"""A model as it stands, for the engines that work on copies and not on 0/1 items."""

from typing import Any

import numpy as np

from ksa.errors import Infeasible
from ksa.model.decimals import Number, products
from ksa.model.linear import Counts, Model

CLASH = "no choice keeps all its limits; loosen one"


class CountsForm:
    """Profits count from the worst conceivable, so that none is negative."""

    least_profit = 0

    def __init__(self, model: Model) -> None:
        self.model, self.gains = model, model.gains
        self.fewest, self.most = model.ranges()
        if (self.fewest > self.most).any():
            raise Infeasible(CLASH)
        self.floor = self.gain(np.where(self.gains < 0, self.most, self.fewest))

    def gain(self, counts: Counts) -> int:
        return int(products(self.gains, counts).sum())

    def bound(self) -> int:
        return self.profit(np.where(self.gains > 0, self.most, self.fewest))

    def profit(self, chosen: Any) -> int:
        return self.gain(chosen) - self.floor

    def counts(self, chosen: Any) -> Counts:
        return np.asarray(chosen, dtype=np.int64)

    def user_profit(self, profit: int) -> Number:
        return self.model.value(self.floor + profit)

    def profit_of(self, value: Number) -> int:
        return self.model.gain(value) - self.floor
