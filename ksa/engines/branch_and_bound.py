"""Branch and bound proves models with several constraints, while an annealer supplies choices."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ksa.devices.cpu import Cpu
from ksa.engines.annealers.core_exchanges import (
    CHAIN_MOVES,
    CORE_CHAINS,
    ROUND_CHAINS,
    ExchangeAnnealer,
)
from ksa.engines.cp_sat.engine import has_cp_sat, is_too_long, whole_program
from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.matrix import FEW_ITEMS, ROWS_ALONE, MatrixForm, matrix_form, suits_a_search
from ksa.engines.forms.sparse import ONE_GOAL
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.lowering.program import program_size
from ksa.model.choices import Choice
from ksa.model.sizes import Counts
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

# It settles most rules before CP-SAT has even loaded, and it is far better at dense capacities.
TRIAL_WORK, TRIAL_WORK_PER_CELL, LEAD_WORK = 1 << 23, 200, 1 << 35
LARGEST_BUNDLE = 2  # beyond which CP-SAT, which takes copies as they are, proves more
SHARE_AFTER_A_LEAD = 64  # which leaves it most of the time
PATIENCE_WITH_CAPACITIES, PATIENCE_WITH_FEW_ITEMS, SPARSE_SHARE = 4, 16, 6
# Easy models end before the annealer starts. It then gets over half of the time, and later less.
ANNEALING_FROM, EAGER_WORK, EAGER_SHARE, LATE_SHARE = 1 << 23, 1 << 30, 3 / 2, 1 / 8
BOUNDING_FROM, BOUNDING_SHARE, FIRST_STEPS, SET_UP_WORK_PER_CELL = 1 << 27, 1 / 6, 100, 20
MOVE_WORK = 12  # and one for each row
BYTES_PER_CELL, FIRST_BYTES_PER_CELL, BYTES_PER_ITEM = 32, 16, 200  # the second is for tableaus
MOST_LONG_CELLS, LONG_NUMBERS_WORK = 1_000_000, 1 << 27  # where CP-SAT could give no proof


def prove(
    form: MatrixForm,
    decode: Callable[[Counts], Choice],
    search: Search,
    run: Run,
    aim: int | None = None,
) -> Steps:
    """Searches a matrix that holds every choice which could beat the best one, or else the aim."""

    def keep(chosen: Chosen) -> None:
        if form.gain(form.profit(chosen)) > search.gain and form.admits(chosen):
            search.keep(decode(form.counts(chosen)))

    if not form.rows:
        keep(np.ones(len(form), dtype=bool))
        search.limit_the_rest(-math.inf)
        return
    budget, held = search.budget, 0
    search.limit_the_rest(form.gain(form.bound()))
    native, shift, is_exact = form.rounded(relax=True, keeps_equalities=True)
    prover = _native.Prover(native, not is_exact, budget.poll_set_up)

    def wanted() -> int:
        return (form.profit_at(search.gain if aim is None else max(search.gain, aim)) >> shift) + 1

    def share_findings() -> bool:
        """Tells whether any of the tree is left."""
        for flags in prover.take_found():
            keep(flags.view(bool))
        prover.wanted = max(prover.wanted, wanted())
        is_open = prover.bound >= prover.wanted
        rest = form.gain(prover.bound << shift) if is_open else -math.inf
        search.limit_the_rest(rest if aim is None else max(rest, aim))
        search.report()
        return is_open

    told_work = 0
    while share_findings() and not search.is_proven:
        if prover.work - told_work >= run.turn:
            yield prover.work - told_work
            told_work = prover.work
            prover.wanted = max(prover.wanted, wanted())  # another run may have found better
        budget.claim(prover.bytes_after_a_round - held)
        held = prover.bytes_after_a_round
        prover.advance(run.take_threads())
    budget.claim(-held)
    if aim is not None:
        yield prover.work - told_work + SET_UP_WORK_PER_CELL * form.cells


def _held_bytes(form: MatrixForm) -> int:
    return BYTES_PER_CELL * form.cells + BYTES_PER_ITEM * len(form)


def _usable_matrix(search: Search) -> MatrixForm | None:
    if (form := search.form(matrix_form)) is None:
        return None
    fits = search.budget.admits(_held_bytes(form) + FIRST_BYTES_PER_CELL * form.cells)
    return form if fits else None


def _has_only_capacities(form: MatrixForm) -> bool:
    return not any(row.is_equality or row.weights.min() < 0 for row in form.rows)


def _has_dense_capacities(search: Search) -> bool:
    """Tells whether it and its annealer suit the model best. On sparse rows, cuts prove more."""
    if (form := search.form(_usable_matrix)) is None or not form.rows or search.note:
        return False
    terms = sum(np.count_nonzero(row.weights) for row in form.rows)
    is_dense = terms * SPARSE_SHARE >= form.cells and not search.model.links
    has_groups = any(one.groups for one in search.model.constraints)
    return (is_dense and not has_groups and _has_only_capacities(form)) or not has_cp_sat()


def _start(search: Search, run: Run) -> Steps | None:
    if (form := search.form(_usable_matrix)) is None:
        return None
    search.budget.claim(_held_bytes(form))
    run.trial = TRIAL_WORK + TRIAL_WORK_PER_CELL * form.cells
    if not has_cp_sat():
        run.lead = math.inf
    elif search.form(_has_dense_capacities) and abs(form.copies).max() <= LARGEST_BUNDLE:
        run.lead = LEAD_WORK
    elif search.model.capacity and all(one.rule is None for one in search.model.constraints):
        run.trial *= PATIENCE_WITH_CAPACITIES
    if len(form) <= FEW_ITEMS:
        run.trial = max(run.trial, PATIENCE_WITH_FEW_ITEMS * TRIAL_WORK)
    return _steps(form, search, run)


def _steps(form: MatrixForm, search: Search, run: Run) -> Steps:
    steps = prove(form, Choice, search, run)
    for work in steps:
        if run.work + work >= max(run.lead, run.trial) and not search.is_proven:
            _narrow(form, search)
            run.share = SHARE_AFTER_A_LEAD if run.lead else 1
            if search.form(is_too_long):
                run.trial += LONG_NUMBERS_WORK
            yield work
            break
        yield work
    yield from steps


def _narrow(form: MatrixForm, search: Search) -> None:
    """Leaves the general engines only the copies that the relaxation cannot decide."""
    first = ExchangeAnnealer(form, search.budget, Cpu(1), 0, ROUND_CHAINS).best
    if first is not None:
        search.keep(Choice(form.counts(first)))
    if search.best is not None and (profit := form.profit_at(search.gain)) >= 0:
        fewest, most = form.open_ranges(profit)
        search.narrow(replace(search.model, fewest=fewest, copies=most))


def _start_bounding(search: Search, run: Run) -> Steps | None:
    """Depth first, the bound hardly falls before the proof. That matters only to a timed search."""
    if not search.budget.is_timed or (form := search.form(_usable_matrix)) is None:
        return None
    run.delay, run.share = BOUNDING_FROM, BOUNDING_SHARE
    return _bounding(form, search, run)


def _bounding(form: MatrixForm, search: Search, run: Run) -> Steps:
    """Rules out ever lower gains, in steps that about double the work."""
    search.budget.claim(_held_bytes(form))
    step, last_work = 0, 0
    while not search.is_proven:
        gap = search.bound - int(max(search.gain, search.counts.least_gain - 1))
        step, before = min(max(step, gap // FIRST_STEPS, 1), gap), run.work
        yield from prove(form, Choice, search, run, search.bound - step)
        if search.best is None and step == gap:
            raise Infeasible
        work = run.work - before
        step = step * 2 if work < 1.5 * last_work else step if work < 3 * last_work else step // 2
        last_work = work


def _start_exchanges(search: Search, run: Run) -> Steps | None:
    form, run.delay = search.form(_usable_matrix), ANNEALING_FROM
    return _exchanges(form, search, run) if form and search.form(_has_dense_capacities) else None


def _exchanges(form: MatrixForm, search: Search, run: Run) -> Steps:
    annealer = ExchangeAnnealer(form, search.budget, Cpu(search.budget.workers), 0, ROUND_CHAINS)
    move_work = MOVE_WORK + len(form.rows)
    while True:
        run.share = EAGER_SHARE if run.work < EAGER_WORK else LATE_SHARE
        if search.best is not None and form.profit_at(search.gain) > annealer.profit:
            annealer.offer(form.chosen(search.best.counts))
        before, cores = annealer.moves, math.ceil(run.turn / move_work / CHAIN_MOVES / CORE_CHAINS)
        annealer.advance(cores * CORE_CHAINS)
        if annealer.best is not None and form.gain(annealer.profit) > search.gain:
            search.keep(Choice(form.counts(annealer.best)))
        yield (annealer.moves - before) * move_work


def _start_long_numbers(search: Search, run: Run) -> Steps | None:
    """Takes the whole linear program of a model that has no matrix, if CP-SAT would round it."""
    model, budget = search.model, search.budget
    variables, rows, _ = program_size(model)
    has_a_matrix = model.features <= ROWS_ALONE and suits_a_search(model)
    if has_a_matrix or variables * rows > MOST_LONG_CELLS or not search.form(is_too_long):
        return None
    form = MatrixForm(search.form(whole_program), budget)
    budget.claim(_held_bytes(form))
    run.trial = LONG_NUMBERS_WORK
    return prove(form, form.layout.decode, search, run)


NAME = "branch-and-bound"
BRANCH_AND_BOUND = Engine(NAME, ROWS_ALONE, _start)
EXCHANGES = Engine(NAME, ROWS_ALONE, _start_exchanges, proves=False)
BOUNDING = Engine(NAME, ROWS_ALONE, _start_bounding, proves=False)
LONG_NUMBERS = Engine(NAME, ONE_GOAL, _start_long_numbers)
