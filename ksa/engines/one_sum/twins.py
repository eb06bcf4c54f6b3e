"""Many identical items as a few bundles, so that a search need not try them one by one."""

import numpy as np

from ksa.engines.forms.knapsack import Knapsack
from ksa.kernels import _native


def twins_of(items: Knapsack) -> tuple[_native.Twins, Knapsack] | None:
    """The way back from the bundles, and their knapsack. None where they would save little."""
    if items.profits.dtype == object or items.weights.dtype == object:
        return None
    if _native.LEAST_SAVING * np.count_nonzero(np.diff(np.sort(items.weights))) > len(items):
        return None
    twins = _native.Twins(items.rows(), items.capacity)
    profits, weights = twins.bundles().reshape(-1, 2).T.copy()
    return (twins, Knapsack(profits, weights, items.capacity)) if twins.saves_much else None
