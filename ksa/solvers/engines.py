"""`ksa.solve`: the one place that picks an engine, from the shape of the model."""

from ksa.instance import Instance
from ksa.machine import memory_bytes
from ksa.result import Result
from ksa.solvers.exact import solve_one_constraint
from ksa.solvers.problem import Problem
from ksa.solvers.search import Callback, Search, Watcher, positive_number

MOST_DEFAULT_MEGABYTES = 4096


def default_memory_limit() -> int:
    return min(MOST_DEFAULT_MEGABYTES, memory_bytes() // 2 // 10**6)


def solve(
    instance: Instance,
    time_limit: float | None = None,
    *,
    memory_limit: float | None = None,
    callback: Callback | None = None,
) -> Result:
    """Finds the optimum and proves it.

    At `time_limit` (seconds), `memory_limit` (MB) or Ctrl-C it returns the best choice so far, with
    a valid bound and the status "feasible". `callback` receives each Improvement.
    """
    return solve_watched(instance, time_limit, memory_limit, callback, None)


def solve_watched(
    instance: Instance,
    time_limit: float | None,
    memory_limit: float | None,
    callback: Callback | None,
    watcher: Watcher | None,
) -> Result:
    megabytes = default_memory_limit() if memory_limit is None else memory_limit
    most_bytes = int(min(positive_number(megabytes, "the memory limit") * 10**6, 2**62))
    search = Search(instance, Problem, time_limit, callback, watcher)
    return solve_one_constraint(search, most_bytes)
