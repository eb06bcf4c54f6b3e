"""Bin completion proves several knapsacks with few items, where their summed bound is not met."""

import math

import numpy as np

from ksa.engines.knapsacks.packing import KNAPSACKS, KNAPSACKS_ALONE, NAME, Packing, packing_form
from ksa.kernels import _native
from ksa.model.choices import choice_of_loads
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

LEAD_WORK, TRIAL_WORK, WORK_PER_STEP = 1 << 21, 1 << 29, 4
MOST_BYTES = 30 * 10**6


def _start(search: Search, run: Run) -> Steps | None:
    packing = search.form(packing_form)
    if packing is None or packing.stock.sum(dtype=float) > _native.MOST_COMPLETED_ITEMS:
        return None
    search.budget.claim(MOST_BYTES)
    run.lead, run.trial = LEAD_WORK, TRIAL_WORK
    return _steps(packing, search, run)


def _steps(packing: Packing, search: Search, run: Run) -> Steps:
    form, (weights, capacities, stock) = search.counts, packing
    items = np.repeat(np.arange(len(stock)), stock)
    is_forced = np.arange(len(items)) - (stock.cumsum() - stock)[items] < form.fewest[items]
    order = np.lexsort([-form.gains[items], ~is_forced, -weights[items]])
    items, is_forced = items[order], is_forced[order]
    profits = np.where(is_forced, 0, form.gains[items])
    rooms = np.minimum(capacities, int(weights[items].sum()))
    knapsacks = np.argsort(rooms, kind="stable")[-len(items) :]  # each item needs at most one
    fixed = form.gain(form.fewest)

    def take_best() -> None:
        if (best := native.best) is not None:
            homes = np.array(best, dtype=np.int64)
            loads = np.stack([knapsacks[homes], items, np.ones_like(items)], axis=1)
            search.keep(choice_of_loads(loads[homes >= 0], len(stock)))

    def poll() -> None:
        take_best()
        search.report()
        search.budget.poll()

    rows = np.stack([profits, weights[items]], axis=1).astype(np.int64)
    native = _native.BinCompletion(rows, is_forced.view(np.uint8), rooms[knapsacks].tolist(), poll)
    depth = 0  # few choices come near the bound, so it looks among those first
    while True:
        search.limit_the_rest(fixed + native.bound if native.bound >= 0 else -math.inf)
        if search.is_proven:
            return
        native.begin(int(max(search.bound - fixed - depth, search.gain + 1 - fixed, 0)))
        is_searched = False
        while not is_searched:
            before = native.work + native.retry_work
            if native.retry_work:  # it cannot pause within a packing, so it pays in advance
                yield WORK_PER_STEP * native.retry_work
            try:
                is_searched = native.advance(run.turn // WORK_PER_STEP)
            finally:
                take_best()
            yield WORK_PER_STEP * max(native.work - before, 0)
        depth += 1 + depth // 2 + native.bound // 1000


BIN_COMPLETION = Engine(NAME, KNAPSACKS_ALONE, _start, needs=KNAPSACKS)
