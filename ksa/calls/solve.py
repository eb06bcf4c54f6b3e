"""`ksa.solve` finds the best choice and proves it."""

from collections.abc import Iterable
from threading import Event
from typing import Any

from ksa.analysis.clash import explained
from ksa.analysis.fewest_copies import tidy_up
from ksa.analysis.other_matches import uniqueness
from ksa.analysis.searching import search_exactly
from ksa.arguments import (
    MOST_WORKERS,
    checked_event,
    checked_instance,
    positive_number,
    seconds_of,
    start_choice,
    whole_number,
)
from ksa.calls.checked_results import result_of_search
from ksa.calls.short_call import short_result
from ksa.engines.forms.useful_copies import NoLimit
from ksa.errors import Infeasible, InputError
from ksa.instance import Instance
from ksa.machine import cpu_name, memory_bytes
from ksa.model.checker import check
from ksa.model.choices import lowered_choice
from ksa.result import Match, Result
from ksa.search.budget import ENDLESS_BYTES, MOST_DEFAULT_MEGABYTES, Budget
from ksa.search.state import Callback, Search, Watcher

Start = Result | Iterable[Any] | None


def solve(
    instance: Instance,
    time_limit: float | None = None,
    *,
    memory_limit: float | None = None,
    workers: int | None = None,
    callback: Callback | None = None,
    start: Start = None,
    stop: Event | None = None,
) -> Result:
    """Finds the optimum and proves it.

    At `time_limit` (seconds), at `memory_limit` (MB), at Ctrl-C or once the event `stop` is set, it
    returns the best choice so far with a valid bound. `callback` receives each Improvement.

    `start` is a result, or positions, to begin from. One that breaks a rule is only a hint.
    """
    budget = budget_of(time_limit, memory_limit, workers, stop)
    is_plain = start is None and callback is None
    if is_plain and (result := short_result(checked_instance(instance), budget)) is not None:
        return result
    return only_result(instance, exact_search(instance, budget, start, callback))


def budget_of(
    time_limit: float | None,
    memory_limit: float | None,
    workers: int | None,
    stop: Event | None = None,
) -> Budget:
    if memory_limit is None:
        most_bytes = min(MOST_DEFAULT_MEGABYTES * 10**6, memory_bytes() // 2)
    else:
        megabytes = positive_number(memory_limit, "the memory limit")
        most_bytes = int(min(megabytes * 1e6, ENDLESS_BYTES))
    if workers is not None:
        workers = whole_number(workers, "workers", 1, MOST_WORKERS)
    return Budget(seconds_of(time_limit), most_bytes, workers, None, checked_event(stop))


def exact_search(
    instance: Instance,
    budget: Budget,
    start: Start = None,
    callback: Callback | None = None,
    watcher: Watcher | None = None,
) -> Search:
    """Searches an instance. Where it has no best choice, the error says why in the user's terms."""
    model = checked_instance(instance).model.lowered()
    budget.leave_time_for_result(model)
    search = Search(model, budget, callback, watcher)
    if model.bins:
        from ksa.analysis.bins.shortage import refuse_misfits

        with budget.until_stopped():
            refuse_misfits(instance, budget)
    try:
        if start is not None:
            _begin_from(start, instance, search)
        search_exactly(search)
    except Infeasible as error:
        raise explained(error.with_traceback(None), instance, budget) from None
    except NoLimit as error:
        raise error.of(instance) from None
    tidy_up(search, model)
    return search


def _begin_from(start: Start, instance: Instance, search: Search) -> None:
    choice = start_choice(instance.model, start)
    search.hint = lowered_choice(instance.model, choice)
    if fault := check(instance.model, *choice).fault:
        search.remark = f"the start was only a hint, since {fault}"
    else:
        search.start = search.hint


def only_result(instance: Instance, search: Search) -> Result:
    """Gives the result of a call that lists no others, so it says whether others match a sum."""
    if instance.model.is_textbook or instance.source.is_a_program or instance.model.bins:
        return exact_result(instance, search)
    return exact_result(instance, search, uniqueness(instance.model.lowered(), search))


def exact_result(instance: Instance, search: Search, match: Match | None = None) -> Result:
    is_proven = search.is_proven
    if search.best is None and search.note and search.budget.stop == "finished":
        raise InputError(f"no choice of {instance.name} was found: {search.note}")
    note = search.remark
    if search.note and not is_proven:
        note = f"{search.note}; {note}" if note else search.note
    details = {
        "method": "exact",
        "engine": search.engine,
        "device": "cpu",
        "device_name": cpu_name(search.threads),
        "note": note,
        "match": match,
        "certificate": search.certificate,
        "stop": search.budget.stop_of(is_proven),
    }
    return result_of_search(instance, search, search.note or "raise the limit", details)
