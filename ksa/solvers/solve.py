"""`ksa.solve`: the one place that picks an engine, from the shape of the model."""

import time
from collections.abc import Callable
from typing import cast

from ksa.errors import Infeasible, InputError
from ksa.instance import Instance
from ksa.machine import cpu_cores, memory_bytes
from ksa.model.checker import Loads
from ksa.model.linear import Counts, Model
from ksa.result import Result
from ksa.solvers.checked_results import choice_of
from ksa.solvers.exact.branch_and_bound import search_several
from ksa.solvers.exact.cp_sat import Choice, has_cp_sat, solve_general
from ksa.solvers.exact.easy_knapsack import solve_quickly
from ksa.solvers.exact.group_subsets import GroupSubsetsForm, few_of_each, solve_few_of_each
from ksa.solvers.exact.knapsack import solve_one_constraint
from ksa.solvers.exact.multiple_choice import multiple_choice_shape, solve_multiple_choice
from ksa.solvers.exact.multiple_knapsack import has_only_knapsacks, split_knapsacks
from ksa.solvers.explaining import clash
from ksa.solvers.forms.counts import CountsForm
from ksa.solvers.forms.knapsack import KnapsackForm
from ksa.solvers.forms.matrix import ExactSumForm, MatrixForm, OneRowForm, rows_needed
from ksa.solvers.forms.unsorted_knapsack import SOLVER_PASSES, hurried
from ksa.solvers.forms.useful_copies import NoLimit, bounded, without_limit
from ksa.solvers.search import (
    MOST_WORKERS,
    Callback,
    Search,
    Watcher,
    checked_instance,
    positive_number,
    whole_number,
)

MOST_DEFAULT_MEGABYTES = 4096
LEAST_SECONDS = 0.01
EXPLAINING_SECONDS = 10.0  # where there is no time limit

# Rules make sparse rows, and the native search holds them densely.
MOST_RULE_ROWS, MOST_RULE_CELLS = 100, 5_000_000
MOST_ANNEALED_ROWS, MOST_ANNEALED_CELLS = 2000, 50_000_000
# It settles most rules before CP-SAT has even loaded. After this much work, CP-SAT takes over.
FIRST_TRY_WORK, FIRST_TRY_WORK_PER_CELL = 1 << 23, 200


def reduced(model: Model) -> KnapsackForm | MatrixForm:
    """As 0/1 items under rows, for the annealers and for other solvers."""
    if model.is_plain:
        return KnapsackForm(model)
    model = bounded(model)
    if not _fits_rows(model, MOST_ANNEALED_ROWS, MOST_ANNEALED_CELLS):
        raise InputError(
            "this method cannot keep several knapsacks, rules between items that have copies, "
            f"or over {MOST_ANNEALED_ROWS:,} constraints; use ksa solve"
        )
    program = MatrixForm(model)
    is_one_row = len(program.rows) <= 1 and not any(row.is_equality for row in program.rows)
    return OneRowForm(program) if is_one_row else program


def _has_only_capacities(model: Model) -> bool:
    are_capacities = all(one.sense == "<=" and one.items is None for one in model.constraints)
    return are_capacities and not model.pairs()


def _fits_rows(model: Model, most_rows: int, most_cells: int) -> bool:
    if (rows := rows_needed(model)) is None:
        return False
    return _has_only_capacities(model) or (rows <= most_rows and rows * len(model) <= most_cells)


def _form(model: Model) -> KnapsackForm | MatrixForm | CountsForm:
    if model.is_plain:
        return KnapsackForm(model)
    direct = CountsForm(model := bounded(model))
    if multiple_choice_shape(direct):
        return direct
    if few := few_of_each(direct):
        return few
    if not _fits_rows(model, MOST_RULE_ROWS, MOST_RULE_CELLS):
        return direct
    program = MatrixForm(model)
    if len(program.rows) > 1:
        return program
    return (ExactSumForm if any(row.is_equality for row in program.rows) else OneRowForm)(program)


def _run(
    search: Search[KnapsackForm | MatrixForm | CountsForm], most_bytes: int, workers: int
) -> Result:
    form, search.workers = search.problem, workers
    best: Choice | None = None
    if isinstance(form, KnapsackForm):
        return solve_one_constraint(cast(Search[KnapsackForm], search), most_bytes)
    if isinstance(form, MatrixForm):
        work = FIRST_TRY_WORK + FIRST_TRY_WORK_PER_CELL * len(form) * len(form.rows)
        goes_on = _has_only_capacities(form.model) or not has_cp_sat()
        several = cast(Search[MatrixForm], search)
        chosen = search_several(several, most_bytes, workers, None if goes_on else work)
        if search.stop != "finished" or search.bound <= (
            -1 if chosen is None else form.profit(chosen)
        ):
            return search.proof(chosen, "branch-and-bound", workers)
        best = None if chosen is None else (form.counts(chosen), None)
        model = form.model if chosen is None else form.narrowed(form.profit(chosen))
        return solve_general(search.recast(CountsForm(model)), best, most_bytes, workers)
    if isinstance(form, GroupSubsetsForm):
        return solve_few_of_each(cast(Search[GroupSubsetsForm], search), most_bytes)
    direct = cast(Search[CountsForm], search)
    if shape := multiple_choice_shape(form):
        return solve_multiple_choice(direct, shape, most_bytes)
    if form.model.knapsacks is not None and has_only_knapsacks(form):
        loads = split_knapsacks(direct, form.model.knapsacks, most_bytes)
        best = loads.sum(axis=0), loads
        if search.stop != "finished" or form.profit(best[0]) == search.bound:
            return search.proof(best[0], "multiple-knapsack", loads=loads)
    return solve_general(direct, best, most_bytes, workers)


def solve(
    instance: Instance,
    time_limit: float | None = None,
    *,
    memory_limit: float | None = None,
    workers: int | None = None,
    callback: Callback | None = None,
) -> Result:
    """Finds the optimum and proves it.

    At `time_limit` (seconds), `memory_limit` (MB) or Ctrl-C it returns the best choice so far, with
    a valid bound and the status "feasible". `callback` receives each Improvement.
    """
    return solve_watched(instance, time_limit, memory_limit, workers, callback)


def solve_watched(
    instance: Instance,
    time_limit: float | None,
    memory_limit: float | None,
    workers: int | None,
    callback: Callback | None = None,
    watcher: Watcher | None = None,
    explains: bool = True,
) -> Result:
    """With `explains`, an instance that has no feasible choice is told which rules clash."""
    if memory_limit is None:
        memory_limit = min(MOST_DEFAULT_MEGABYTES, memory_bytes() // 2 // 10**6)
    most_bytes = int(min(positive_number(memory_limit, "the memory limit") * 10**6, 2**62))
    if workers is not None:
        workers = whole_number(workers, "workers", 1, MOST_WORKERS)
    if time_limit is not None:
        time_limit = positive_number(time_limit, "the time limit")
    started = time.perf_counter()
    if result := solve_quickly(checked_instance(instance), most_bytes, callback):
        return result
    workers = workers or cpu_cores()
    try:
        if early := hurried(instance, time_limit, callback, started, SOLVER_PASSES):
            return early.proof(early.problem.guess, "knapsack")
        search = Search(instance, _form, time_limit, callback, watcher, started=started)
        return _run(search, most_bytes, workers)
    except (Infeasible, NoLimit) as error:
        if not explains:
            raise
        deadline = started + time_limit if time_limit else time.perf_counter() + EXPLAINING_SECONDS
        find = _finder(deadline, memory_limit, workers)
        if isinstance(error, NoLimit):
            raise without_limit(instance, error.items, lambda model: find(model)[0]) from None
        cause = str(error) if instance.model.is_plain else clash(instance.model, find)
        raise Infeasible(cause).of(instance.name) from None


def _finder(
    deadline: float, memory_limit: float, workers: int
) -> Callable[[Model], tuple[Counts, Loads | None]]:
    def find(model: Model) -> tuple[Counts, Loads | None]:
        left = max((deadline - time.perf_counter()) / 2, LEAST_SECONDS)
        part = Instance.of(model, "a part of the rules")
        return choice_of(
            solve_watched(part, left, memory_limit, workers, explains=False), len(model)
        )

    return find
