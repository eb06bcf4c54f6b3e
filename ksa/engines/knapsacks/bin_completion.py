"""Several knapsacks and few items, where the bound of their summed capacity may not be met."""

from contextlib import suppress
from functools import partial

import numpy as np

from ksa.engines.forms.zero_one import Forms
from ksa.engines.knapsacks.splitting import Packing, packing_of
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import choice_of_loads
from ksa.search.budget import Budget, Stopped
from ksa.search.counts import CLASH
from ksa.search.engine import Engine
from ksa.search.state import Search

SHORT_WORK, LONG_WORK = 1 << 19, 1 << 27  # in steps of a few nanoseconds
MOST_BYTES = 30 * 10**6


def _takes(forms: Forms) -> Packing | None:
    packing = packing_of(forms)
    is_small = packing and packing.stock.sum(dtype=float) <= _native.MOST_COMPLETED_ITEMS
    return packing if is_small and forms.budget.admits(MOST_BYTES) else None


def _run(most_work: int, packing: Packing, search: Search) -> None:
    (form, weights, capacities, stock), budget = packing, search.budget
    items = np.repeat(np.arange(len(stock)), stock)
    is_forced = np.arange(len(items)) - (stock.cumsum() - stock)[items] < form.fewest[items]
    order = np.lexsort([-form.gains[items], ~is_forced, -weights[items]])
    items, is_forced = items[order], is_forced[order]
    profits = np.where(is_forced, 0, form.gains[items])
    rooms = np.minimum(capacities, int(weights[items].sum()))
    knapsacks = np.argsort(rooms, kind="stable")[-len(items) :]  # each item needs at most one
    fixed, own = form.gain(form.fewest), Budget(budget.seconds_left / 4)

    def take_best() -> None:
        if len(homes := np.array(native.best, dtype=np.int64)):
            loads = np.stack([knapsacks[homes], items, np.ones_like(items)], axis=1)[homes >= 0]
            choice = choice_of_loads(loads, len(stock))
            search.keep(choice, form.gain(choice.counts))

    def poll() -> None:
        take_best()
        search.report()
        budget.poll()
        own.poll()

    rows = np.stack([profits, weights[items]], axis=1).astype(np.int64)
    native = _native.BinCompletion(rows, is_forced.view(np.uint8), rooms[knapsacks].tolist(), poll)
    step, is_searched = 0, True
    with suppress(Stopped):
        # Few choices come near the bound, so it looks among those first.
        while is_searched and not search.is_proven:
            if native.bound < 0:
                raise Infeasible(CLASH)
            search.tighten(int(max(fixed + native.bound, search.gain)))
            least = max(search.bound - fixed - step, search.gain + 1 - fixed, 0)
            try:
                is_searched = search.is_proven or native.search(int(least), most_work)
            finally:
                take_best()
            step += 1 + step // 2 + native.bound // 1000


BIN_COMPLETION = Engine("multiple-knapsack", _takes, partial(_run, SHORT_WORK))
LONG_BIN_COMPLETION = Engine("multiple-knapsack", _takes, partial(_run, LONG_WORK))
