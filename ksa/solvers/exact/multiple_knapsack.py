"""Several knapsacks and no other limit, as in D. Pisinger's MULKNAP (1999).

One knapsack of the summed capacity gives a bound. Subset sums then try to split its items among the
real ones, and where that works, which it nearly always does with many items, the bound is met.
"""

import numpy as np

from ksa.model.choices import Choice, choice_of_loads
from ksa.model.decimals import Column, Integers, total
from ksa.model.linear import Constraint, Counts, Knapsacks, Loads, Model
from ksa.solvers.budget import Budget
from ksa.solvers.exact.engine import Engine
from ksa.solvers.exact.knapsack import optimise
from ksa.solvers.forms.counts import CountsForm
from ksa.solvers.forms.forms import Forms
from ksa.solvers.forms.knapsack import KnapsackForm
from ksa.solvers.forms.matrix import NATIVE_BITS
from ksa.solvers.search import Search

BYTES_PER_ITEM = 250
SPLITS = 8  # in different orders
WINDOW = 128  # items that are enough, as a rule, to fill the last of a knapsack exactly


def _takes(forms: Forms) -> tuple[CountsForm, Knapsacks] | None:
    form, model = forms.counts, forms.model
    has_more = model.constraints or model.links() or model.pairs or form.fewest.any()
    if model.knapsacks is None or has_more:
        return None
    weights, capacities = model.knapsacks
    spans = (total(abs(values), form.most) for values in (form.gains, weights.scaled))
    is_usual = min(capacities) >= 0 and weights.scaled.min(initial=0) >= 0
    return (form, model.knapsacks) if is_usual and max(spans) >> NATIVE_BITS == 0 else None


class _Splitter:
    def __init__(self, knapsacks: Knapsacks, budget: Budget) -> None:
        self._budget = budget
        self.weights = knapsacks.weights.scaled
        self.capacities = [
            min(knapsacks.weights.floor(c), 1 << NATIVE_BITS) for c in knapsacks.capacities
        ]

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

    def split(self, stock: Counts, order: Counts) -> Choice:
        """The smallest knapsack first. What does not fit is left out."""
        loads, left = [], stock.copy()
        for number in np.argsort(self.capacities, kind="stable").tolist():
            counts = self.fill(left, order, self.capacities[number])[0]
            loads.append(_load(number, counts))
            left -= counts
        loads.append(_load(0, left * (self.weights == 0)))
        return choice_of_loads(np.concatenate(loads), len(stock))


def _load(knapsack: int, counts: Counts) -> Loads:
    (items,) = counts.nonzero()
    return np.stack([np.full(len(items), knapsack), items, counts[items]], axis=1)


def _run(shape: tuple[CountsForm, Knapsacks], search: Search) -> None:
    (form, knapsacks), budget = shape, search.budget
    budget.claim(BYTES_PER_ITEM * len(form.model))
    splitter, orders, room = _Splitter(knapsacks, budget), np.random.RandomState(0), None
    stock = form.most * (form.gains > 0) * (splitter.weights <= max(splitter.capacities))
    useful = np.flatnonzero(stock)
    for attempt in range(SPLITS):
        if attempt == 1:  # no knapsack holds more than some of the items weigh
            splitter.capacities = [splitter.fill(stock, useful, c)[1] for c in splitter.capacities]
        if room != (room := sum(splitter.capacities)):
            chosen, bound = splitter.best(form.gains, stock, useful, room)
            search.tighten(bound)
        choice = splitter.split(chosen, orders.permutation(np.flatnonzero(chosen)))
        search.keep(choice, form.gain(choice.counts))
        if search.is_proven or budget.is_spent():
            break
    budget.release(BYTES_PER_ITEM * len(form.model))


MULTIPLE_KNAPSACK = Engine("multiple-knapsack", _takes, _run)
