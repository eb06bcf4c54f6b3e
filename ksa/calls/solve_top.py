"""`ksa.solve_top` lists choices, best first."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from threading import Event
from typing import Any

from ksa.analysis.goal_models import standing
from ksa.analysis.lists.boxes import from_boxes
from ksa.analysis.lists.enumeration import by_enumeration
from ksa.analysis.lists.one_by_one import one_by_one
from ksa.analysis.lists.wishes import Listing, Next, Wishes, wishes_of
from ksa.arguments import checked_instance
from ksa.calls.checked_results import checked_result
from ksa.calls.solve import Start, budget_of, exact_result, exact_search
from ksa.engines.cp_sat.engine import REFUTED
from ksa.engines.forms.useful_copies import NoLimit
from ksa.errors import Infeasible, InputError, KsaWarning
from ksa.instance import Instance
from ksa.machine import cpu_name
from ksa.result import Result
from ksa.search.budget import Budget
from ksa.search.counts import CountsForm
from ksa.search.state import Progress, Search, Watcher

BYTES_PER_ITEM = 8
BYTES_PER_LISTED = 150  # an item or a sum of a result


def solve_top(
    instance: Instance,
    k: int,
    time_limit: float | None = None,
    *,
    memory_limit: float | None = None,
    workers: int | None = None,
    differ: int | None = None,
    exposure: float | str | None = None,
    start: Start = None,
    stop: Event | None = None,
) -> list[Result]:
    """Lists the k best distinct choices, best first, or all of them where there are fewer.

    With `differ`, each holds at least so many items that each earlier one lacks. With `exposure`,
    such as "60%" or 0.6, no item is in more than that share of the k.

    `time_limit` is for them all. The status "optimal" means that no other choice that is allowed
    is better. The list ends with the first result that lacks this proof, and where it ends early,
    the last result's `stop` or `note` says why.
    """
    wishes = wishes_of(k, differ, exposure)
    return ranked(instance, wishes, budget_of(time_limit, memory_limit, workers, stop), start)


def ranked(
    instance: Instance,
    wishes: Wishes,
    budget: Budget,
    start: Start = None,
    watcher: Watcher | None = None,
) -> list[Result]:
    if checked_instance(instance).model.offsets is not None and (wishes.differ or wishes.most_uses):
        raise InputError("a variable can be below 0; drop --differ and --exposure")
    if instance.model.bins:
        raise InputError("only choices can be listed, not plans for bins; use ksa.solve")
    first = exact_search(instance, budget, start, None, watcher)
    results = [replace(exact_result(instance, first), rank=1)]

    def show() -> None:
        if watcher and results:
            listed, last = f"{len(results):,} of {wishes.size:,} choices", results[-1]
            watcher(Progress(len(results) / wishes.size, last.profit, last.bound, listed))

    listing = Listing(instance.model.lowered(), wishes, budget, show, watcher is not None)
    is_complete = False
    budget.claimed = 0  # the first search has let go of all that it held
    if first.is_proven and wishes.size > 1:
        with budget.until_stopped():
            try:
                _add_ranks(instance, listing, first, results)
            except Infeasible:
                is_complete = True
            except NoLimit as error:
                listing.note = str(error.of(instance))
    if len(results) < wishes.size:
        if not is_complete:
            results[-1] = _with_the_cause(results[-1], listing)
        if message := _why_short(f"{len(results)} of {wishes.size}", is_complete, listing):
            warnings.warn(message, KsaWarning, stacklevel=3)
    return results


def _with_the_cause(last: Result, listing: Listing) -> Result:
    note = last.note
    if listing.note and listing.note not in (note or ""):
        note = f"{listing.note}; {note}" if note else listing.note
    return replace(last, stop=listing.budget.stop, note=note)


def _why_short(listed: str, is_complete: bool, listing: Listing) -> str | None:
    if not is_complete:
        causes = {"finished": "a proof was lacking", "interrupted": "it was interrupted"}
        cause = causes.get(listing.budget.stop, f"of the {listing.budget.stop}")
        return f"the search ended after {listed} choices, because {cause}; there may be more"
    cures = []
    if listing.wishes.differ:
        cures.append("lower or drop --differ")
    if listing.wishes.most_uses:
        cures.append("raise --exposure")
    return f"after {listed} choices no other is allowed; {' or '.join(cures)}" if cures else None


def _further(listing: Listing) -> Iterator[Next]:
    yield from by_enumeration(listing)
    yield from one_by_one(listing) if listing.wishes.differ else from_boxes(listing)


def _add_ranks(instance: Instance, listing: Listing, first: Search, results: list[Result]) -> None:
    """Adds the next best choices to `results`, and raises Infeasible if no further one exists."""
    assert first.best is not None
    model, budget = listing.model, first.budget
    listing.give(first.best.counts)
    before = standing(model, first.best.counts)
    for choice, engine, threads, is_proven in _further(listing):
        key = standing(model, choice.counts)
        bound = key[0] if is_proven else before[0]
        if key > before:  # it refutes another solver's proof, and so every rank before it
            results.clear()
            bound, is_proven = 0 if model.target is not None else CountsForm(model).bound, False
            listing.note = REFUTED
        details: dict[str, Any] = {
            "method": "exact",
            "engine": engine,
            "device": "cpu",
            "device_name": cpu_name(threads),
            "stop": budget.stop_of(is_proven),
            "rank": len(results) + 1,
            "note": None if is_proven else listing.note,
        }
        if model.then and not is_proven:
            details["status"] = "feasible"
        result = checked_result(instance, choice, model.value(bound), budget, details)
        results.append(result)
        if len(results) == listing.wishes.size or not is_proven:
            return
        listed = len(result.items) + len(result.constraints)
        budget.claim(BYTES_PER_LISTED * listed + BYTES_PER_ITEM * len(model))
        listing.give(choice.counts)
        listing.show()
        budget.poll()
        before = key
