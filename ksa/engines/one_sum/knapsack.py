"""One constraint: steers the native exact solver, and handles numbers too long for it."""

from collections.abc import Callable

import numpy as np

from ksa.devices.cpu import Cpu
from ksa.engines.annealers.core import CORE_CHAINS, CoreAnnealer
from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.knapsack import BYTES_PER_ITEM, Knapsack, KnapsackForm
from ksa.engines.forms.one_row import OneRowForm
from ksa.engines.forms.zero_one import Forms
from ksa.engines.one_sum.twins import twins_of
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.search.budget import Budget
from ksa.search.counts import CLASH
from ksa.search.engine import Engine
from ksa.search.state import Search

NARROW_BITS, WIDE_BITS = 60, 124  # of the sums, in 64-bit and in 128-bit arithmetic
ALL_METHODS, FIRST_WORK, WORK_PER_ITEM = _native.ALL_METHODS, _native.FIRST_WORK, 16
# Easy instances end before the annealer starts, and in a long proof its share dwindles.
ANNEALING_FROM, MOST_TURN_MOVES = 1 << 18, 1 << 24
MOST_ANNEALED_ITEMS = 200_000  # with more it gains nothing, and its set-up would delay a stop

ROUNDED = (
    "the numbers span more than 37 digits, so the search used rounded ones; "
    "round them yourself to get a proof"
)

Report = Callable[[int, int], None]  # receives a profit and a bound


def solve_knapsack(form: KnapsackForm, search: Search) -> None:
    knapsack, budget, bound = form.knapsack, search.budget, form.bound()
    search.threads = budget.workers

    def report(profit: int, bound: int) -> None:
        search.tighten(form.gain(bound))
        search.report(form.gain(profit) if profit >= form.least_profit else None)

    if budget.admits(size := BYTES_PER_ITEM * len(knapsack)):
        budget.claim(size)
        is_short = knapsack.useful_items.bits <= WIDE_BITS
        chosen, bound = (optimise if is_short else _optimise_rounded)(
            knapsack, bound, budget, report
        )
    else:
        chosen, budget.stop = knapsack.greedy(), "memory limit"
    if bound < form.least_profit:
        raise Infeasible(CLASH)
    search.tighten(form.gain(bound))
    if (profit := knapsack.profit(chosen)) < bound and budget.stop == "finished":
        search.note = ROUNDED
    if profit >= form.least_profit:
        search.keep(Choice(form.counts(chosen)), form.gain(profit))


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


def optimise(
    knapsack: Knapsack,
    bound: int,
    budget: Budget,
    report: Report = lambda profit, bound: None,
) -> tuple[Chosen, int]:
    """The best choice found, and a bound."""
    chosen, useful = knapsack.useful.copy(), knapsack.useful_items
    if useful.break_item == len(useful):
        return chosen, knapsack.profit(chosen)
    solver = native_solver(useful, bound, budget.free_bytes)

    def poll() -> None:
        report(solver.profit, solver.bound)
        budget.poll()

    # Merging and annealing pass over all items, so they wait until the search has cost as much.
    passing_work = WORK_PER_ITEM * len(useful)
    work, annealer, may_merge, bound = FIRST_WORK, None, True, solver.bound
    with budget.until_stopped():
        while solver.profit < min(bound, solver.bound) and budget.stop == "finished":
            poll()
            if not solver.advance(work, budget.workers, poll):
                budget.stop = "memory limit"
            elif work >= passing_work and solver.profit < solver.bound:
                poll()
                if may_merge and (found := twins_of(useful)):
                    twins, bundles = found
                    merged, bound = optimise(bundles, solver.bound, budget, report)
                    solver.offer(twins.items_of(merged.view(np.uint8)))
                elif work >= ANNEALING_FROM and len(useful) <= MOST_ANNEALED_ITEMS:
                    annealer = annealer or CoreAnnealer(
                        useful, budget, Cpu(budget.workers), 0, CORE_CHAINS
                    )
                    moves = work // (2 if solver.needs_offers else 32)
                    _anneal(annealer, solver, min(moves, MOST_TURN_MOVES), poll)
                may_merge = False
            work += work // 2
    chosen[knapsack.useful] = solver.chosen()
    return chosen, min(bound, solver.bound)


def _anneal(
    annealer: CoreAnnealer, solver: _native.ExactSolver64, moves: int, poll: Callable[[], None]
) -> None:
    """The annealer's turn. A better incumbent lets the exact search drop more states."""
    if solver.profit > annealer.profit:
        annealer.offer(solver.chosen().view(np.bool_))
    end = annealer.moves + moves
    while annealer.has_choices and annealer.moves < end and solver.profit < solver.bound:
        annealer.run_round(CORE_CHAINS)
        if annealer.profit > solver.profit:
            solver.offer(annealer.best.view(np.uint8))
        poll()


def _optimise_rounded(
    knapsack: Knapsack, bound: int, budget: Budget, report: Report
) -> tuple[Chosen, int]:
    """Weights rounded up give a choice that fits; rounded down, they give a bound."""
    exact = knapsack.useful_items
    best = exact.prefix()

    def report_exact(rounded_profit: int, rounded_bound: int) -> None:
        report(exact.profit(best), bound)

    for relax in False, True:
        if budget.stop != "finished" or exact.profit(best) == bound:
            break
        rounded, coarseness = exact.shortened(WIDE_BITS, relax)
        chosen = rounded.weights == 0
        free_profit, rest = rounded.profit(chosen), np.flatnonzero(~chosen)
        order = rest[rounded.select(rest).ratio_order()]
        rounded = rounded.select(order)
        chosen[order], most = optimise(rounded, rounded.bound(), budget, report_exact)
        if relax:
            bound = min(bound, (free_profit + most) * coarseness)
        if exact.slack(chosen) >= 0 and exact.profit(chosen) > exact.profit(best):
            best = chosen
    chosen = knapsack.useful.copy()
    chosen[knapsack.useful] = best
    return chosen, bound


def _takes_the_textbook(forms: Forms) -> KnapsackForm | None:
    return KnapsackForm(forms.model) if forms.model.is_textbook else None


def _takes_one_inequality(forms: Forms) -> KnapsackForm | None:
    matrix = forms.matrix
    return OneRowForm(matrix) if matrix is not None and matrix.is_one_inequality else None


KNAPSACK = Engine("knapsack", _takes_the_textbook, solve_knapsack)
ONE_INEQUALITY = Engine("knapsack", _takes_one_inequality, solve_knapsack)
