"""An answer from one pass, where the budget leaves no room to order millions of items."""

import time
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.engines.forms.knapsack import BYTES_PER_ITEM, KnapsackForm
from ksa.engines.forms.zero_one import Forms
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.model.decimals import SAFE_SUM, Integers, total
from ksa.model.linear import Counts, Model
from ksa.result import Stop
from ksa.search.engine import Engine
from ksa.search.state import Search

FEW_ITEMS = 200_000
MOST_SECONDS_PER_ITEM = 2e-6  # for any set-up, on a slow machine
# Ordering the items and starting a search take about as long as so many passes.
SOLVER_PASSES, ANNEALER_PASSES = 14, 28


class Guess(NamedTuple):
    choice: Choice
    gain: int
    bound: int
    stop: Stop


def guess_instead(passes: int, forms: Forms) -> Guess | None:
    """None where there is room for a real search."""
    model, budget = forms.model, forms.budget
    if len(model) <= FEW_ITEMS or not model.is_textbook:
        return None
    has_memory = budget.admits(BYTES_PER_ITEM * len(model))
    if has_memory and budget.time_limit > MOST_SECONDS_PER_ITEM * len(model):
        return None
    before = time.perf_counter()
    found = _guess(model)
    needed = passes * (time.perf_counter() - before)
    if found is None or (has_memory and budget.seconds_left > needed):
        return None
    counts, bound = found
    stop: Stop = "time limit" if has_memory else "memory limit"
    return Guess(Choice(counts), total(model.gains, counts), bound, stop)


def _guess(model: Model) -> tuple[Counts, int] | None:
    """The usual instance needs no form, which would take several times its memory."""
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


def keep_guess(guess: Guess, search: Search) -> None:
    search.budget.stop = guess.stop
    search.tighten(guess.bound)
    search.keep(guess.choice, guess.gain)


UNSORTED_KNAPSACK = Engine("knapsack", partial(guess_instead, SOLVER_PASSES), keep_guess)
