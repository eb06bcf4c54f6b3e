"""Several knapsacks and no other sum, as in D. Pisinger's MULKNAP (1999).

One knapsack of the summed capacity gives a bound. Subset sums then try to split its items among the
real ones, and where that works, which it nearly always does with many items, the bound is met.
"""

from typing import NamedTuple

import numpy as np

from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.forms.matrix import NATIVE_BITS
from ksa.engines.forms.zero_one import Forms
from ksa.engines.one_sum.knapsack import optimise
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice, choice_of_loads
from ksa.model.decimals import Column, Integers, total
from ksa.model.linear import Constraint, Counts, Loads, Model
from ksa.search.budget import Budget
from ksa.search.counts import CLASH, CountsForm
from ksa.search.engine import Engine
from ksa.search.state import Search

BYTES_PER_ITEM = 250
SPLITS = 8  # in different orders
WINDOW = 128  # items that are enough, as a rule, to fill the last of a knapsack exactly


class Packing(NamedTuple):
    form: CountsForm
    weights: Integers
    capacities: list[int]
    stock: Counts  # the copies that are worth packing, or must be


def has_usual_knapsacks(forms: Forms) -> bool:
    form, model = forms.counts, forms.model
    if model.knapsacks is None or model.pairs:
        return False
    column, limits = model.knapsacks
    spans = (total(abs(values), form.most) for values in (form.gains, column.scaled))
    is_usual = min(limits) >= 0 and column.scaled.min(initial=0) >= 0
    return is_usual and not max(spans) * len(limits) >> NATIVE_BITS


def packing_of(forms: Forms) -> Packing | None:
    form, model = forms.counts, forms.model
    if not model.knapsacks or model.constraints or model.links() or not has_usual_knapsacks(forms):
        return None
    column, limits = model.knapsacks
    capacities = [min(column.floor(limit), 1 << NATIVE_BITS) for limit in limits]
    is_useful = (form.gains > 0) & (column.scaled <= max(capacities))
    return Packing(form, column.scaled, capacities, np.where(is_useful, form.most, form.fewest))


class _Splitter:
    def __init__(self, packing: Packing, budget: Budget) -> None:
        self._budget, self.weights, self.capacities = budget, packing.weights, packing.capacities

    def best(
        self, profits: Integers, stock: Counts, items: Counts, room: int
    ) -> tuple[Counts, int]:
        """The copies of these items that fill one knapsack best, and a bound on their profit."""
        self._budget.poll_set_up()
        limit = Constraint("weight", Column(self.weights[items]), "<=", room, len(items))
        copies = stock[items]
        form = KnapsackForm(
            Model(Column(profits[items]), (limit,), None if (copies == 1).all() else copies)
        )
        chosen, bound = optimise(form.knapsack, form.bound(), self._budget)
        counts = np.zeros(len(stock), dtype=np.int64)
        counts[items] = form.counts(chosen)
        return counts, form.gain(bound)

    def fill(self, stock: Counts, order: Counts, room: int) -> tuple[Counts, int]:
        """As much weight as fits, and a bound on that. Most of it needs no search."""
        items = order[stock[order] > 0]
        fitting = int(
            (self.weights[items] * stock[items]).cumsum().searchsorted(room, side="right")
        )
        for first in dict.fromkeys([max(0, fitting - WINDOW // 2), 0]):
            sure, rest = items[:first], items[first : first + WINDOW] if first else items
            left = room - int(self.weights[sure].dot(stock[sure]))
            counts, bound = self.best(self.weights, stock, rest, left)
            if not first or int(self.weights.dot(counts)) == left:
                counts[sure] = stock[sure]
                return counts, room - left + bound
        raise AssertionError

    def split(self, forced: Counts, stock: Counts, order: Counts) -> Choice | None:
        """The smallest knapsack first. What does not fit is left out, unless it is forced."""
        if (placed := self._place(forced)) is None:
            return None
        (loads, rooms), left = placed, stock.copy()
        for number in np.argsort(rooms, kind="stable").tolist():
            counts = self.fill(left, order, rooms[number])[0]
            loads.append(_load(number, counts))
            left -= counts
        loads.append(_load(0, left * (self.weights == 0)))
        return choice_of_loads(np.concatenate(loads), len(stock))

    def _place(self, forced: Counts) -> tuple[list[Loads], list[int]] | None:
        """The heaviest first, each where most room is left. Also gives those rooms."""
        rooms, loads, (items,) = list(self.capacities), [], forced.nonzero()
        for item in items[np.argsort(-self.weights[items], kind="stable")].tolist():
            weight, left = int(self.weights[item]), int(forced[item])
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


def _run(packing: Packing, search: Search) -> None:
    (form, weights, _, stock), budget = packing, search.budget
    budget.claim(BYTES_PER_ITEM * len(form.model))
    splitter, orders, room = _Splitter(packing, budget), np.random.RandomState(0), None
    useful, optional = np.flatnonzero(stock), stock - form.fewest
    is_few = stock.sum(dtype=float) <= _native.MOST_COMPLETED_ITEMS
    for attempt in range(1 if is_few else SPLITS):  # bin completion is then the better way on
        if attempt == 1:  # no knapsack holds more than some of the items weigh
            splitter.capacities = [splitter.fill(stock, useful, c)[1] for c in splitter.capacities]
        if room != (room := sum(splitter.capacities) - total(weights, form.fewest)):
            if room < 0:
                raise Infeasible(CLASH)
            chosen, bound = splitter.best(form.gains, optional, np.flatnonzero(optional), room)
            search.tighten(form.gain(form.fewest) + bound)
        if choice := splitter.split(
            form.fewest, chosen, orders.permutation(np.flatnonzero(chosen))
        ):
            search.keep(choice, form.gain(choice.counts))
        if search.is_proven or budget.is_spent():
            break
    budget.release(BYTES_PER_ITEM * len(form.model))


MULTIPLE_KNAPSACK = Engine("multiple-knapsack", packing_of, _run)
