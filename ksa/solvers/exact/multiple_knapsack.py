"""Several knapsacks and no other limit, as in D. Pisinger's MULKNAP (1999).

One knapsack of the summed capacity gives a bound. Subset sums then try to split its items among the
real ones, and where that works, which it nearly always does with many items, the bound is met.
"""

import numpy as np

from ksa.model.checker import Loads
from ksa.model.decimals import Column, Integers, products
from ksa.model.linear import Constraint, Counts, Knapsacks, Model
from ksa.solvers.exact.knapsack import optimise
from ksa.solvers.forms.counts import CountsForm
from ksa.solvers.forms.knapsack import KnapsackForm
from ksa.solvers.forms.matrix import NATIVE_BITS
from ksa.solvers.search import Search

SPLITS = 8  # in different orders
WINDOW = 128  # items that are enough, as a rule, to fill the last of a knapsack exactly


def has_only_knapsacks(form: CountsForm) -> bool:
    model = form.model
    if model.knapsacks is None or model.constraints or model.pairs() or form.fewest.any():
        return False
    weights, capacities = model.knapsacks
    spans = (int(products(abs(values), form.most).sum()) for values in (form.gains, weights.scaled))
    is_usual = min(capacities) >= 0 and weights.scaled.min(initial=0) >= 0
    return bool(is_usual) and max(spans) >> NATIVE_BITS == 0


class _Splitter:
    def __init__(self, search: Search[CountsForm], knapsacks: Knapsacks, most_bytes: int) -> None:
        self._search, self._most_bytes = search, most_bytes
        self.weights = knapsacks.weights.scaled
        self.capacities = [
            min(knapsacks.weights.floor(c), 1 << NATIVE_BITS) for c in knapsacks.capacities
        ]

    def best(
        self, profits: Integers, stock: Counts, items: Counts, room: int
    ) -> tuple[Counts, int]:
        """The copies of these items that fill one knapsack best, and a bound on their profit."""
        limit = Constraint("weight", Column(self.weights[items]), "<=", room, len(items))
        copies = stock[items]
        problem = KnapsackForm(
            Model(Column(profits[items]), (limit,), None if (copies == 1).all() else copies)
        )
        chosen, bound = optimise(problem.knapsack, problem.bound(), self._search, self._most_bytes)
        counts = np.zeros(len(stock), dtype=np.int64)
        counts[items] = problem.counts(chosen)
        return counts, problem.scaled_profit(bound)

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

    def split(self, stock: Counts, order: Counts) -> Loads:
        """The smallest knapsack first. What does not fit is left out."""
        loads, left = np.zeros((len(self.capacities), len(stock)), dtype=np.int64), stock.copy()
        for number in np.argsort(self.capacities, kind="stable").tolist():
            loads[number] = self.fill(left, order, self.capacities[number])[0]
            left -= loads[number]
        loads[0] += left * (self.weights == 0)
        return loads


def split_knapsacks(search: Search[CountsForm], knapsacks: Knapsacks, most_bytes: int) -> Loads:
    """The best choice that it finds. It leaves its bound in the search."""
    form, splitter = search.problem, _Splitter(search, knapsacks, most_bytes)
    stock = form.most * (form.gains > 0) * (splitter.weights <= max(splitter.capacities))
    useful = np.flatnonzero(stock)
    best, orders = (
        np.zeros((len(splitter.capacities), len(stock)), np.int64),
        np.random.RandomState(0),
    )
    room = None
    for attempt in range(SPLITS):
        if attempt == 1:  # no knapsack holds more than some of the items weigh
            splitter.capacities = [splitter.fill(stock, useful, c)[1] for c in splitter.capacities]
        if room != (room := sum(splitter.capacities)):
            chosen, bound = splitter.best(form.gains, stock, useful, room)
            search.bound = min(search.bound, bound - form.floor)
        loads = splitter.split(chosen, orders.permutation(np.flatnonzero(chosen)))
        if form.profit(loads.sum(axis=0)) > form.profit(best.sum(axis=0)):
            best = loads
        search.report(profit := form.profit(best.sum(axis=0)))
        if profit == search.bound or search.stop != "finished" or search.out_of_time():
            break
    return best
