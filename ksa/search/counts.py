"""This module gives a model's gains and copies as they stand, and the bounds that they imply."""

import numpy as np

from ksa.caching import cached
from ksa.errors import Infeasible
from ksa.model.decimals import total
from ksa.model.model import Model
from ksa.model.sizes import Counts


class CountsForm:
    def __init__(self, model: Model) -> None:
        self.model, self.gains, self.pairs = model, model.gains, model.pair_gains
        self.fewest, self.most = model.ranges()
        if np.count_nonzero(self.fewest > self.most):
            raise Infeasible

    def gain(self, counts: Counts) -> int:
        own = total(self.gains, counts, is_binary=not np.count_nonzero(counts >> 1))
        return own + (self.pairs.total(counts) if self.pairs else 0)

    @cached
    def bound(self) -> int:
        """Gives the gain if nothing but the copies limited it."""
        return self._extreme(1)

    @cached
    def least_gain(self) -> int:
        return self._extreme(-1)

    def _extreme(self, sign: int) -> int:
        gain = total(self.gains, np.where(sign * self.gains > 0, self.most, self.fewest))
        return gain + (self.pairs.most(sign) if self.pairs else 0)
