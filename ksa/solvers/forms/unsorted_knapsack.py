"""An answer from one pass, where a time limit leaves no time to order millions of items."""

import time

import numpy as np

from ksa.instance import Instance
from ksa.kernels import _native
from ksa.model.linear import Model
from ksa.solvers.forms.knapsack import Chosen, Knapsack, KnapsackForm
from ksa.solvers.search import Callback, Search, positive_number

FEW_ITEMS = 200_000
MOST_SECONDS_PER_ITEM = 2e-6  # for any set-up, on a slow machine
# Ordering the items and starting a search take about as long as so many passes.
SOLVER_PASSES, ANNEALER_PASSES = 9, 18


class UnsortedKnapsackForm(KnapsackForm):
    """Its `knapsack` is in the model's order, so no solver may take it."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        items = self.knapsack
        self.guess: Chosen | None = None
        self._bound = 0
        is_short = items.profits.dtype == items.weights.dtype == np.int64
        if is_short and (found := _native.guess(items.profits, items.weights, items.capacity)):
            self.guess, self._bound = found[0].view(np.bool_), found[1]

    def _order(self, knapsack: Knapsack) -> slice:
        return slice(None)

    def bound(self) -> int:
        return self._bound


def hurried(
    instance: Instance,
    time_limit: float | None,
    callback: Callback | None,
    started: float,
    passes: int,
) -> Search[UnsortedKnapsackForm] | None:
    """A search that is over before it began, or None where there is time for a real one."""
    size = len(instance)
    if time_limit is None or size <= FEW_ITEMS or not instance.model.is_plain:
        return None
    if positive_number(time_limit, "the time limit") > MOST_SECONDS_PER_ITEM * size:
        return None
    before = time.perf_counter()
    search = Search(instance, UnsortedKnapsackForm, time_limit, callback, started=started)
    needed = passes * (time.perf_counter() - before)
    if search.problem.guess is None or search.seconds_left > needed:
        return None
    search.stop = "time limit"
    return search
