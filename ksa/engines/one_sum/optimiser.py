"""This module steers the native exact solver for one constraint."""

from collections.abc import Callable

import numpy as np

from ksa.devices.cpu import Cpu
from ksa.engines.annealers.core import CORE_CHAINS, CoreAnnealer
from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.knapsack import Knapsack
from ksa.kernels import _native
from ksa.search.budget import Budget, Stopped
from ksa.search.engine import Run, Steps

NARROW_BITS, WIDE_BITS = 60, 124  # of the sums, in 64-bit and in 128-bit arithmetic
ALL_METHODS, FIRST_WORK, WORK_PER_ITEM = _native.ALL_METHODS, _native.FIRST_WORK, 16
WORK_PER_STATE = 4  # since the solver counts states
# Easy instances end before the annealer starts, and in a long proof its share dwindles.
ANNEALING_FROM, MOST_STEP_MOVES = 1 << 18, 1 << 24
MOST_ANNEALED_ITEMS = 200_000  # with more it gains nothing, and its set-up would delay a stop

Report = Callable[[int, int], None]  # receives a profit and a bound


def native_solver(
    knapsack: Knapsack, bound: int, most_bytes: int, methods: int = ALL_METHODS
) -> _native.ExactSolver64:
    if knapsack.bits <= NARROW_BITS:
        solver, columns = _native.ExactSolver64, [knapsack.profits, knapsack.weights]
    else:
        wide = knapsack.profits.astype(object), knapsack.weights.astype(object)
        solver = _native.ExactSolver128
        columns = [word for values in wide for word in (values % 2**64, values >> 64)]
    rows = np.empty((len(knapsack), len(columns)), dtype=np.uint64)
    for index, column in enumerate(columns):
        rows[:, index] = column
    return solver(rows, knapsack.capacity, bound, most_bytes, methods)


def twins_of(items: Knapsack) -> tuple[_native.Twins, Knapsack] | None:
    """Merges identical items into bundles, and gives the way back too, unless it saves little."""
    if items.profits.dtype == object or items.weights.dtype == object:
        return None
    if _native.LEAST_SAVING * np.count_nonzero(np.diff(np.sort(items.weights))) > len(items):
        return None
    twins = _native.Twins(items.rows(), items.capacity)
    profits, weights = twins.bundles().reshape(-1, 2).T.copy()
    return (twins, Knapsack(profits, weights, items.capacity)) if twins.saves_much else None


class Optimiser:
    """Solves one knapsack. However its steps end, `chosen` fits and `bound` holds."""

    def __init__(
        self, knapsack: Knapsack, bound: int, budget: Budget, report: Report = lambda *_: None
    ) -> None:
        self._knapsack, self._budget, self._report = knapsack, budget, report
        self.chosen, self.bound = np.zeros(len(knapsack), dtype=bool), bound

    def steps(self, run: Run, start: Chosen | None = None) -> Steps:
        knapsack, items = self._knapsack, self._knapsack.useful_items
        if items.break_item == len(items):
            self.chosen, self.bound = knapsack.useful, knapsack.profit(knapsack.useful)
        elif items.bits > WIDE_BITS:
            yield from self._rounded_steps(items, run)
        else:
            solver = native_solver(items, self.bound, self._budget.free_bytes)
            if start is not None and knapsack.slack(start) >= 0:
                solver.offer(start[knapsack.useful].view(np.uint8))
            try:
                yield from self._native_steps(solver, items, run)
            finally:
                self.chosen[knapsack.useful] = solver.chosen()
                self.bound = min(self.bound, solver.bound)

    def _native_steps(self, solver: _native.ExactSolver64, items: Knapsack, run: Run) -> Steps:
        def poll() -> None:
            self._report(solver.profit, solver.bound)
            self._budget.poll()

        def is_open() -> bool:
            return solver.profit < min(self.bound, solver.bound)

        work, annealer, may_merge = FIRST_WORK, None, True
        while is_open():
            poll()
            if not solver.advance(work, run.take_threads(), poll):
                raise Stopped("memory limit")
            # Merging and annealing pass over all items, so they wait until it has cost as much.
            if work >= WORK_PER_ITEM * len(items) and is_open():
                poll()
                if may_merge and (found := twins_of(items)):
                    yield from self._merged_steps(solver, *found, run)
                elif work >= ANNEALING_FROM and len(items) <= MOST_ANNEALED_ITEMS:
                    if annealer is None:
                        annealer = CoreAnnealer(
                            items, self._budget, Cpu(run.threads), 0, CORE_CHAINS
                        )
                    moves = work // (2 if solver.needs_offers else 32)
                    _anneal(annealer, solver, min(moves, MOST_STEP_MOVES), poll)
                may_merge = False
            if is_open():
                yield WORK_PER_STATE * work
            work += work // 2

    def _merged_steps(
        self, solver: _native.ExactSolver64, twins: _native.Twins, bundles: Knapsack, run: Run
    ) -> Steps:
        merged = Optimiser(bundles, solver.bound, self._budget, self._report)
        try:
            yield from merged.steps(run)
        finally:
            solver.offer(twins.items_of(merged.chosen.view(np.uint8)))
            self.bound = min(self.bound, merged.bound)

    def _rounded_steps(self, exact: Knapsack, run: Run) -> Steps:
        """Rounds the weights up for a choice that fits, and then down for a bound."""
        useful, best = self._knapsack.useful, exact.prefix()
        self.chosen[useful] = best

        def report(*_: int) -> None:
            self._report(exact.profit(best), self.bound)

        for relax in False, True:
            if exact.profit(best) == self.bound:
                return
            rounded, coarseness = exact.shortened(WIDE_BITS, relax)
            chosen = rounded.weights == 0
            free_profit, rest = rounded.profit(chosen), np.flatnonzero(~chosen)
            order = rest[rounded.select(rest).ratio_order()]
            rounded = rounded.select(order)
            inner = Optimiser(rounded, rounded.bound(), self._budget, report)
            try:
                yield from inner.steps(run)
            finally:
                chosen[order] = inner.chosen
                if relax:
                    self.bound = min(self.bound, (free_profit + inner.bound) * coarseness)
                if exact.slack(chosen) >= 0 and exact.profit(chosen) > exact.profit(best):
                    self.chosen[useful] = best = chosen


def _anneal(
    annealer: CoreAnnealer, solver: _native.ExactSolver64, moves: int, poll: Callable[[], None]
) -> None:
    """Looks for a better choice, which lets the exact search drop more states."""
    if solver.profit > annealer.profit:
        annealer.offer(solver.chosen().view(np.bool_))
    end = annealer.moves + moves
    while annealer.has_choices and annealer.moves < end and solver.profit < solver.bound:
        annealer.run_round(CORE_CHAINS)
        if annealer.profit > solver.profit:
            solver.offer(annealer.best.view(np.uint8))
        poll()
