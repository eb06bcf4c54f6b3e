"""These engines give the solver for one constraint every model that comes down to one."""

import math

from ksa.engines.forms.knapsack import BYTES_PER_ITEM, KnapsackForm
from ksa.engines.forms.matrix import ROWS_ALONE, matrix_form
from ksa.engines.forms.one_row import ExactSumForm, OneRowForm
from ksa.engines.one_sum.optimiser import WIDE_BITS, Optimiser
from ksa.engines.one_sum.unsorted import SOLVER_PASSES, guess_if_short
from ksa.errors import Infeasible
from ksa.model.choices import Choice
from ksa.model.model import TEXTBOOK
from ksa.search.budget import Stopped
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

ROUNDED = (
    "the numbers span more than 37 digits, so the search used rounded ones; "
    "round them yourself to get a proof"
)


def _steps(form: KnapsackForm, search: Search, run: Run) -> Steps:
    knapsack, budget = form.knapsack, search.budget

    def report(profit: int, bound: int) -> None:
        search.tighten(form.gain(bound))
        search.report(form.gain(profit) if profit >= form.least_profit else None)

    optimiser = Optimiser(knapsack, form.bound(), budget, report)
    try:
        if not budget.admits(size := BYTES_PER_ITEM * len(knapsack)):
            optimiser.chosen = knapsack.greedy()
            raise Stopped("memory limit")
        budget.claim(size)
        yield from optimiser.steps(run, search.best and form.chosen(search.best.counts))
    finally:
        search.tighten(form.gain(optimiser.bound))
        if (profit := knapsack.profit(optimiser.chosen)) >= form.least_profit:
            search.keep(Choice(form.counts(optimiser.chosen)), form.gain(profit))
    if optimiser.bound < form.least_profit:
        raise Infeasible
    if not search.is_proven:
        search.note = ROUNDED


def _leading(form: KnapsackForm, search: Search, run: Run) -> Steps:
    run.lead = math.inf  # the later engines have nothing to add to it
    return _steps(form, search, run)


def _start_textbook(search: Search, run: Run) -> Steps:
    run.lead, search.engine = math.inf, KNAPSACK.name  # even if a limit allows only a guess
    guess_if_short(search, SOLVER_PASSES)
    return _steps(KnapsackForm(search.model), search, run)


def _start_one_inequality(search: Search, run: Run) -> Steps | None:
    if search.note or (matrix := search.form(matrix_form)) is None or not matrix.is_a_knapsack:
        return None
    return _leading(OneRowForm(matrix), search, run)


def _start_exact_sum(search: Search, run: Run) -> Steps | None:
    matrix = search.form(matrix_form)
    if matrix is None or [row.is_equality for row in matrix.rows] != [True]:
        return None
    form = ExactSumForm(matrix)
    is_short = form.knapsack.useful_items.bits <= WIDE_BITS  # rounded ones would miss the sum
    return _leading(form, search, run) if is_short else None


KNAPSACK = Engine("knapsack", TEXTBOOK, _start_textbook, needs=frozenset({"capacity"}))
ONE_INEQUALITY = Engine("knapsack", ROWS_ALONE, _start_one_inequality)
EXACT_SUM = Engine("subset-sum", ROWS_ALONE, _start_exact_sum)
