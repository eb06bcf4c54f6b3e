"""`ksa.solve`: the engines in their order, and the one loop over them."""

from typing import Any

from ksa.analysis.clash import clash
from ksa.analysis.goals import search_goals
from ksa.analysis.unlimited import has_many_copies, with_useful_copies
from ksa.calls.arguments import (
    MOST_WORKERS,
    checked_instance,
    positive_number,
    seconds_of,
    whole_number,
)
from ksa.engines.branch_and_bound import BRANCH_AND_BOUND
from ksa.engines.cp_sat.engine import CP_SAT
from ksa.engines.forms.useful_copies import NoLimit
from ksa.engines.greedy import GREEDY, as_a_last_resort
from ksa.engines.groups.multiple_choice import MULTIPLE_CHOICE
from ksa.engines.groups.subsets import GROUP_SUBSETS
from ksa.engines.knapsacks.bin_completion import BIN_COMPLETION, LONG_BIN_COMPLETION
from ksa.engines.knapsacks.loads import FEW_LOADS, MANY_LOADS
from ksa.engines.knapsacks.splitting import MULTIPLE_KNAPSACK
from ksa.engines.matching.engine import LONG_MATCHING, MATCHING
from ksa.engines.one_sum.easy import EASY_KNAPSACK
from ksa.engines.one_sum.knapsack import KNAPSACK, ONE_INEQUALITY
from ksa.engines.one_sum.subset_sum import SUBSET_SUM
from ksa.engines.one_sum.unsorted import UNSORTED_KNAPSACK
from ksa.engines.tempering import TEMPERING
from ksa.errors import Infeasible
from ksa.instance import Instance
from ksa.machine import cpu_name, memory_bytes
from ksa.model.linear import Model
from ksa.result import Result
from ksa.search.budget import ENDLESS_BYTES, Budget, Stopped
from ksa.search.engine import Engine
from ksa.search.state import Callback, Search, Watcher

MOST_DEFAULT_MEGABYTES = 4096

ENGINES: tuple[Engine[Any], ...] = (
    EASY_KNAPSACK,
    UNSORTED_KNAPSACK,
    KNAPSACK,
    MATCHING,
    MULTIPLE_CHOICE,
    GROUP_SUBSETS,
    GREEDY,
    ONE_INEQUALITY,
    SUBSET_SUM,
    BRANCH_AND_BOUND,
    LONG_MATCHING,
    MULTIPLE_KNAPSACK,
    BIN_COMPLETION,
    FEW_LOADS,
    LONG_BIN_COMPLETION,
    MANY_LOADS,
    CP_SAT,
    TEMPERING,
)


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
    return solve_within(instance, budget_of(time_limit, memory_limit, workers), callback)


def budget_of(time_limit: float | None, memory_limit: float | None, workers: int | None) -> Budget:
    if memory_limit is None:
        most_bytes = min(MOST_DEFAULT_MEGABYTES * 10**6, memory_bytes() // 2)
    else:
        most_bytes = int(
            min(positive_number(memory_limit, "the memory limit") * 1e6, ENDLESS_BYTES)
        )
    if workers is not None:
        workers = whole_number(workers, "workers", 1, MOST_WORKERS)
    return Budget(seconds_of(time_limit), most_bytes, workers)


def solve_within(
    instance: Instance,
    budget: Budget,
    callback: Callback | None = None,
    watcher: Watcher | None = None,
) -> Result:
    search = explained_search(instance, budget, callback, watcher)
    return exact_result(instance, search)


def explained_search(
    instance: Instance, budget: Budget, callback: Callback | None, watcher: Watcher | None
) -> Search:
    """Where there is no best choice, the error says why in the user's terms."""
    model = checked_instance(instance).model
    budget.leave_time_for_result(model)
    try:
        return search_model(model, budget, callback, watcher)
    except Infeasible as error:
        cause = str(error)
    except NoLimit as error:
        raise error.of(instance) from None
    if not model.is_textbook:
        budget.release_all()
        cause = clash(model, search_model, budget)
    raise Infeasible(cause).of(instance.name)


def search_model(
    model: Model, budget: Budget, callback: Callback | None = None, watcher: Watcher | None = None
) -> Search:
    search = Search(model, budget, callback, watcher)
    if model.has_goals:
        search_goals(search, _search_one_goal)
        return search
    return _search_one_goal(search)


def _search_one_goal(search: Search) -> Search:
    if has_many_copies(search.forms.model):
        with search.budget.until_stopped():
            narrow_to_useful_copies(search)
        if search.forms.model.is_unlimited:  # it was stopped before any bound was known
            return search
    return _run_engines(search)


def narrow_to_useful_copies(search: Search) -> None:
    if has_many_copies(model := search.forms.model):
        search.narrow(with_useful_copies(model, search.budget, _search_as_it_is))


def _search_as_it_is(model: Model, budget: Budget) -> Search:
    return _run_engines(Search(model, budget))


def _run_engines(search: Search) -> Search:
    budget = search.budget
    try:
        for engine in ENGINES:
            if budget.stop == "finished" and (form := engine.takes(search.forms)) is not None:
                search.engine, search.threads = engine.name, 1
                engine.run(form, search)
                if search.note or search.is_proven:
                    break
    except Stopped:
        pass
    except KeyboardInterrupt:
        budget.stop = "interrupted"
    if not search.is_proven:
        as_a_last_resort(search)
    if budget.stop != "interrupted" and search.is_proven:
        budget.stop = "finished"
    return search


def exact_result(instance: Instance, search: Search) -> Result:
    return search.result(
        instance,
        search.note or "raise the limit",
        method="exact",
        engine=search.engine,
        device="cpu",
        device_name=cpu_name(search.threads),
        note=None if search.is_proven else search.note,
    )
