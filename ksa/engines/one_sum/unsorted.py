"""One pass gives an answer where the budget leaves no room to order millions of items."""

import numpy as np
from numpy.typing import NDArray

from ksa.engines.forms.knapsack import BYTES_PER_ITEM, KnapsackForm
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.model.decimals import SAFE_SUM, Integers, total
from ksa.model.model import Model
from ksa.model.sizes import Counts
from ksa.search.budget import Stopped
from ksa.search.state import Search

FEW_ITEMS = 200_000
MOST_SECONDS_PER_ITEM = 2e-6  # for any set-up, on a slow machine
# Ordering the items and starting a search take about as long as so many passes.
SOLVER_PASSES, ANNEALER_PASSES = 14, 28


def guess_if_short(search: Search, passes: int) -> None:
    """Keeps a guess and raises Stopped, unless there is room for so many passes and a search."""
    model, budget = search.model, search.budget
    if len(model) <= FEW_ITEMS or not model.is_textbook:
        return
    has_memory = budget.admits(BYTES_PER_ITEM * len(model))
    if has_memory and budget.time_limit > MOST_SECONDS_PER_ITEM * len(model):
        return
    before = budget.seconds_left
    found = _guess(model)
    if found and not (has_memory and budget.seconds_left > passes * (before - budget.seconds_left)):
        counts, bound = found
        search.tighten(bound)
        search.keep(Choice(counts), total(model.gains, counts))
        raise Stopped("time limit" if has_memory else "memory limit")


def _guess(model: Model) -> tuple[Counts, int] | None:
    """Gives a choice and a bound without sorting the items, or None if it cannot.

    The usual instance skips the form, which would take several times its memory.
    """
    (limit,), profits = model.constraints, model.objective.scaled
    capacity = limit.column.floor(limit.limit)
    if model.copies is None and (found := _in_one_pass(profits, limit.column.scaled, capacity)):
        return found[0].astype(np.int64), found[1]
    items = (form := KnapsackForm(model, is_sorted=False)).knapsack
    if found := _in_one_pass(items.profits, items.weights, items.capacity):
        return form.counts(found[0].view(np.bool_)), form.gain(found[1])
    return None


def _in_one_pass(
    profits: Integers, weights: Integers, capacity: int
) -> tuple[NDArray[np.uint8], int] | None:
    is_short = profits.dtype == weights.dtype == np.int64 and abs(capacity) < SAFE_SUM
    return _native.guess(profits, weights, capacity) if is_short else None
