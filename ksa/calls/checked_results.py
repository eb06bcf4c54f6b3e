"""A choice becomes a Result here, once the checker has passed it."""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ksa.errors import Unfinished
from ksa.flags import in_callers_words
from ksa.instance import Instance
from ksa.kernels import _native
from ksa.model.bins.listing import listed_bins
from ksa.model.checker import check
from ksa.model.choices import Choice, restored_choice
from ksa.model.decimals import Number, total
from ksa.model.model import Model
from ksa.model.rules.slots import Slot, Slots
from ksa.model.sizes import Counts, Loads
from ksa.result import Load, Result, result_of
from ksa.search.budget import Budget
from ksa.search.state import Search

MOST_SHARED_NUMBERS = 30_000


def result_of_search(
    instance: Instance, search: Search, cure: str, details: dict[str, Any]
) -> Result:
    """Gives the search's best choice, or raises an error with the `cure` if it has none."""
    budget = search.budget
    if search.best is None:
        raise nothing_found(instance, budget, cure)
    details["improvements"] = search.history()
    if search.has_open_ties:
        details["status"] = "feasible"
    return checked_result(instance, search.best, search.model.value(search.bound), budget, details)


def nothing_found(instance: Instance, budget: Budget, cure: str) -> BaseException:
    if budget.is_signalled:
        return Unfinished(f"no feasible choice of {instance.name} was found before the stop")
    if budget.stop == "interrupted":
        return KeyboardInterrupt()
    within = "its moves" if budget.stop == "finished" else f"the {budget.stop}"
    return Unfinished(
        f"no feasible choice of {instance.name} was found within {within}, "
        f"though there may be one; {cure}"
    )


def checked_result(
    instance: Instance, choice: Choice, bound: Number, budget: Budget, details: dict[str, Any]
) -> Result:
    """Measures a choice of the lowered model in the user's numbers, whatever the solver held."""
    model, source, names = instance.model, instance.source, instance.names
    counts, loads, plan = restored_choice(model, choice)
    profit, uses, weights, faults = check(model, counts, loads, plan)
    if faults or (profit < bound if model.minimizes else profit > bound):
        raise failed_check(instance)

    items, has_capacity = _positions(counts), model.capacity is not None
    if model.bins and plan is not None:
        details["bins"] = listed_bins(model.bins, plan)
    if model.pairs:
        details["pair_profit"] = model.objective.number(model.pairs.total(counts))
    if model.then:
        details["then"] = tuple(g.column.number(total(g.column.scaled, counts)) for g in model.then)
    if model.target is not None:
        details["reached"] = model.objective.number(total(model.objective.scaled, counts))
    for rule in () if model.is_textbook else model.rules:
        if isinstance(rule, Slots):
            filled = zip(rule.labels, rule.holders(counts) or (), strict=True)
            details["slots"] = tuple(
                Slot(label, at, names[at] if names else None) for label, at in filled
            )
    details.setdefault("status", "optimal" if profit == bound else "feasible")
    if source.note or details.get("note"):
        notes = filter(None, (details.get("note"), source.note))
        details["note"] = in_callers_words("; ".join(notes))
    details |= {
        "instance": instance.name,
        "profit": profit,
        "weight": uses[0].used if has_capacity else None,
        "capacity": uses[0].limit if has_capacity else None,
        "items": items,
        "names": None if names is None else tuple(map(names.__getitem__, items)),
        "counts": None if model.copies is None else tuple(counts[counts != 0].tolist()),
        "bound": bound,
        "columns": source.table.titles if source.table else None,
        "sheet": source.table.sheet if source.table else None,
        "constraints": uses,
        "objective": "minimize" if model.minimizes else "maximize",
        "knapsacks": None if loads is None else _listed_loads(model, loads, weights),
        "seconds": budget.seconds,
    }
    return result_of(details)


def failed_check(instance: Instance) -> AssertionError:
    return AssertionError(f"ksa's answer to {instance.name} failed its own check")


def _positions(counts: Counts) -> tuple[int, ...]:
    if len(counts) > MOST_SHARED_NUMBERS:
        return tuple(np.flatnonzero(counts).tolist())
    return _native.chosen_of(counts, _shared_numbers(1 << len(counts).bit_length()))


@cache
def _shared_numbers(end: int) -> tuple[int, ...]:
    return tuple(range(end))


def _listed_loads(model: Model, loads: Loads, weights: tuple[Number, ...]) -> tuple[Load, ...]:
    size = max(len(model), 1)
    places, entries = np.unique(loads[:, 0] * size + loads[:, 1], return_inverse=True)
    copies = np.zeros(len(places), dtype=np.int64)
    np.add.at(copies, entries, loads[:, 2])
    ends = pairwise(places.searchsorted(np.arange(len(weights) + 1) * size).tolist())
    return tuple(
        Load(
            capacity,
            weight,
            tuple((places[start:end] % size).tolist()),
            None if model.copies is None else tuple(copies[start:end].tolist()),
        )
        for capacity, weight, (start, end) in zip(model.capacities, weights, ends, strict=True)
    )
