"""This engine fills several knapsacks as D. Pisinger's MULKNAP (1999) does.

One knapsack of the summed capacity gives a bound. Subset sums then try to split its items among the
real ones, and where that works, which it nearly always does with many items, the bound is met.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.knapsacks.packing import KNAPSACKS, KNAPSACKS_ALONE, NAME, Packing, packing_form
from ksa.engines.one_sum.optimiser import Optimiser
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice, choice_of_loads
from ksa.model.decimals import Column, Integers, total
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Loads, Positions
from ksa.search.budget import Budget
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

BYTES_PER_ITEM, LEAD_WORK = 250, 1 << 33
SPLITS = 8  # in different orders
WINDOW = 128  # items that are enough, as a rule, to fill the last of a knapsack exactly


class _Filling(NamedTuple):
    counts: Counts
    bound: int  # on what any filling is worth


class _Splitter:
    def __init__(self, packing: Packing, budget: Budget, run: Run) -> None:
        self._budget, self._run = budget, run
        self._weights, self.capacities = packing.weights, packing.capacities

    def best(
        self, profits: Integers, stock: Counts, items: Positions, room: int
    ) -> Generator[int, None, _Filling]:
        """Fills one knapsack with the most profitable copies of these items."""
        self._budget.poll_set_up()
        limit = Constraint("weight", Column(self._weights[items]), "<=", room, len(items))
        copies = None if (stock[items] == 1).all() else stock[items]
        form = KnapsackForm(Model(Column(profits[items]), (limit,), copies))
        optimiser = Optimiser(form.knapsack, form.bound(), self._budget)
        yield from optimiser.steps(self._run)
        counts = np.zeros(len(stock), dtype=np.int64)
        counts[items] = form.counts(optimiser.chosen)
        return _Filling(counts, form.gain(optimiser.bound))

    def fill(self, stock: Counts, order: Positions, room: int) -> Generator[int, None, _Filling]:
        """Fills one knapsack with as much weight as fits."""
        weights, items = self._weights, order[stock[order] > 0]
        fitting = (weights[items] * stock[items]).cumsum().searchsorted(room, side="right")
        if (first := int(fitting) - WINDOW // 2) > 0:  # so most of it may need no search
            sure, window = items[:first], items[first : first + WINDOW]
            left = room - int(weights[sure].dot(stock[sure]))
            counts, _ = yield from self.best(weights, stock, window, left)
            if int(weights.dot(counts)) == left:
                counts[sure] = stock[sure]
                return _Filling(counts, room)
        return (yield from self.best(weights, stock, items, room))

    def split(
        self, forced: Counts, stock: Counts, order: Positions
    ) -> Generator[int, None, Choice | None]:
        """Fills the smallest knapsack first. What does not fit is left out, unless it is forced."""
        if (placed := self._place(forced)) is None:
            return None
        (loads, rooms), left = placed, stock.copy()
        for number in np.argsort(rooms, kind="stable").tolist():
            counts, _ = yield from self.fill(left, order, rooms[number])
            loads.append(_load(number, counts))
            left -= counts
        loads.append(_load(0, left * (self._weights == 0)))
        return choice_of_loads(np.concatenate(loads), len(stock))

    def _place(self, forced: Counts) -> tuple[list[Loads], list[int]] | None:
        """Places the heaviest first, each where most room is left, and also gives those rooms."""
        rooms, loads, (items,) = list(self.capacities), [], forced.nonzero()
        for item in items[np.argsort(-self._weights[items], kind="stable")].tolist():
            weight, left = int(self._weights[item]), int(forced[item])
            while left:
                self._budget.poll_set_up()
                number = rooms.index(max(rooms))
                if not (copies := min(left, rooms[number] // weight) if weight else left):
                    return None
                loads.append((number, item, copies))
                rooms[number], left = rooms[number] - copies * weight, left - copies
        return [np.array(loads, dtype=np.int64).reshape(-1, 3)], rooms


def _load(knapsack: int, counts: Counts) -> Loads:
    (items,) = counts.nonzero()
    return np.stack([np.full(len(items), knapsack), items, counts[items]], axis=1)


def _start(search: Search, run: Run) -> Steps | None:
    if (packing := search.form(packing_form)) is None:
        return None
    search.budget.claim(BYTES_PER_ITEM * len(search.model))
    run.lead = LEAD_WORK
    return _steps(packing, search, run)


def _steps(packing: Packing, search: Search, run: Run) -> Steps:
    form, stock, orders = search.counts, packing.stock, np.random.RandomState(0)
    splitter, optional = _Splitter(packing, search.budget, run), stock - form.fewest
    is_few = stock.sum(dtype=float) <= _native.MOST_COMPLETED_ITEMS
    solved_room = None
    for attempt in range(1 if is_few else SPLITS):  # bin completion is then the better way on
        if attempt == 1:  # no knapsack holds more than some of the items weigh
            splitter.capacities = []
            for capacity in packing.capacities:
                filling = yield from splitter.fill(stock, np.flatnonzero(stock), capacity)
                splitter.capacities.append(filling.bound)
        room = sum(splitter.capacities) - total(packing.weights, form.fewest)
        if room < 0:
            raise Infeasible
        if room != solved_room:
            best = yield from splitter.best(form.gains, optional, np.flatnonzero(optional), room)
            search.tighten(form.gain(form.fewest) + best.bound)
            solved_room = room
        order = orders.permutation(np.flatnonzero(best.counts))
        if choice := (yield from splitter.split(form.fewest, best.counts, order)):
            search.keep(choice)
        yield len(stock)


SPLITTING = Engine(NAME, KNAPSACKS_ALONE, _start, needs=KNAPSACKS)
