"""`ksa.solve_top`: a list of choices, best first."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ksa.analysis.goal_models import standing
from ksa.analysis.lists.boxes import from_boxes
from ksa.analysis.lists.few_items import of_few_items
from ksa.analysis.lists.one_by_one import one_by_one
from ksa.analysis.lists.wishes import Listing, Next, Wishes, wishes_of
from ksa.calls.checked_results import checked_result
from ksa.calls.solve import budget_of, exact_result, explained_search
from ksa.engines.forms.useful_copies import NoLimit
from ksa.errors import Infeasible, KsaWarning
from ksa.instance import Instance
from ksa.machine import cpu_name
from ksa.result import Result
from ksa.search.budget import Budget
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
) -> list[Result]:
    """The k best distinct choices, best first, or all of them where there are fewer.

    With `differ`, each holds at least so many items that each earlier one lacks. With `exposure`,
    such as "60%" or 0.6, no item is in more than that share of the k.

    `time_limit` is for them all. The status "optimal" means that no other choice that is allowed
    is better; the list ends with the first result that lacks this proof.
    """
    wishes = wishes_of(k, differ, exposure)
    return ranked(instance, wishes, budget_of(time_limit, memory_limit, workers))


def ranked(
    instance: Instance, wishes: Wishes, budget: Budget, watcher: Watcher | None = None
) -> list[Result]:
    first = explained_search(instance, budget, None, watcher)
    results, is_complete = [replace(exact_result(instance, first), rank=1)], False

    def show() -> None:
        if watcher and results:
            listed, last = (len(results), wishes.size), results[-1]
            watcher(Progress(len(results) / wishes.size, last.profit, last.bound, listed))

    budget.release_all()
    if first.is_proven and wishes.size > 1:
        with budget.until_stopped(), suppress(NoLimit):
            try:
                _add_ranks(instance, Listing(instance.model, wishes, budget, show), first, results)
            except Infeasible:
                is_complete = True
    if len(results) < wishes.size and (message := _why_short(is_complete, wishes, budget)):
        warnings.warn(message.format(f"{len(results)} of {wishes.size}"), KsaWarning, stacklevel=3)
    return results


def _why_short(is_complete: bool, wishes: Wishes, budget: Budget) -> str | None:
    if not is_complete:
        causes = {"finished": "a proof was lacking", "interrupted": "it was interrupted"}
        cause = causes.get(budget.stop, f"of the {budget.stop}")
        return f"the search ended after {{}} choices, because {cause}; there may be more"
    cures = ["lower or drop --differ"] * bool(wishes.differ) + ["raise --exposure"] * bool(
        wishes.most_uses
    )
    return f"after {{}} choices no other is allowed; {' or '.join(cures)}" if cures else None


def _further(listing: Listing) -> Iterator[Next]:
    yield from of_few_items(listing)
    yield from one_by_one(listing) if listing.wishes.differ else from_boxes(listing)


def _add_ranks(instance: Instance, listing: Listing, first: Search, results: list[Result]) -> None:
    """Raises Infeasible if no further choice exists."""
    assert first.best is not None
    model, budget = instance.model, first.budget
    listing.give(first.best.counts)
    before = standing(model, first.best.counts)
    for choice, engine, threads, is_proven in _further(listing):
        key = standing(model, choice.counts)
        bound = key[0] if is_proven else before[0]
        if key > before:  # it refutes another solver's proof, and so every rank before it
            results.clear()
            bound, is_proven = 0 if model.target is not None else first.forms.counts.bound, False
        details: dict[str, Any] = {"method": "exact", "engine": engine, "device": "cpu"}
        details |= {"device_name": cpu_name(threads), "stop": budget.stop, "rank": len(results) + 1}
        if model.then and not is_proven:
            details["status"] = "feasible"
        results.append(result := checked_result(instance, choice, bound, budget, details))
        if len(results) == listing.wishes.size or not is_proven:
            return
        listed = len(result.items) + len(result.constraints)
        budget.claim(BYTES_PER_LISTED * listed + BYTES_PER_ITEM * len(model))
        listing.give(choice.counts)
        listing.show()
        budget.poll()
        before = key
