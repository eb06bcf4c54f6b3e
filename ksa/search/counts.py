"""A model as it stands, for the engines that work on copies and not on 0/1 items."""

from functools import cached_property

import numpy as np

from ksa.errors import Infeasible
from ksa.model.decimals import total
from ksa.model.linear import Counts, Model

CLASH = "no choice keeps all its limits; loosen one"


class CountsForm:
    def __init__(self, model: Model) -> None:
        self.model, self.gains, self.pairs = model, model.gains, model.pair_gains
        self.fewest, self.most = model.ranges()
        if (self.fewest > self.most).any():
            raise Infeasible(CLASH)

    def gain(self, counts: Counts) -> int:
        return total(self.gains, counts) + (self.pairs.total(counts) if self.pairs else 0)

    @cached_property
    def bound(self) -> int:
        """The gain if nothing but the copies limited it."""
        return self._extreme(1)

    @cached_property
    def least_gain(self) -> int:
        return self._extreme(-1)

    def _extreme(self, sign: int) -> int:
        gain = total(self.gains, np.where(sign * self.gains > 0, self.most, self.fewest))
        return gain + (self.pairs.most(sign) if self.pairs else 0)
