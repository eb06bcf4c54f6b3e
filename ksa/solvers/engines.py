"""`ksa.solve`: the one place that picks an engine, from the shape of the model."""

from typing import cast

from ksa.instance import Instance
from ksa.machine import cpu_cores, memory_bytes
from ksa.model.linear import Model
from ksa.result import Result
from ksa.solvers.exact import solve_one_constraint
from ksa.solvers.problem import Problem
from ksa.solvers.program import OneRow, Program
from ksa.solvers.search import (
    MOST_WORKERS,
    Callback,
    Search,
    Watcher,
    positive_number,
    whole_number,
)
from ksa.solvers.several import solve_several

MOST_DEFAULT_MEGABYTES = 4096


def reduced(model: Model) -> Problem | Program:
    """A knapsack wherever only one constraint can bind."""
    if model.is_plain:
        return Problem(model)
    program = Program(model)
    is_one_row = len(program.rows) <= 1 and not any(row.is_equality for row in program.rows)
    return OneRow(program) if is_one_row else program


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
) -> Result:
    if memory_limit is None:
        memory_limit = min(MOST_DEFAULT_MEGABYTES, memory_bytes() // 2 // 10**6)
    most_bytes = int(min(positive_number(memory_limit, "the memory limit") * 10**6, 2**62))
    workers = cpu_cores() if workers is None else whole_number(workers, "workers", 1, MOST_WORKERS)
    search = Search(instance, reduced, time_limit, callback, watcher)
    if isinstance(search.problem, Problem):
        return solve_one_constraint(cast(Search[Problem], search), most_bytes)
    return solve_several(cast(Search[Program], search), most_bytes, workers)
