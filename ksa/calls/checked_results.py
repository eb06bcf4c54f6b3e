"""A choice -> a Result, once the checker has passed it."""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from ksa.instance import Instance
from ksa.kernels import _native
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.model.decimals import Number, total
from ksa.model.linear import Counts, Loads, Model
from ksa.model.slots import Slot, holders
from ksa.model.statements import stated_uses
from ksa.result import Load, Result, result_of
from ksa.search.budget import Budget

MOST_SHARED_NUMBERS = 30_000


def checked_result(
    instance: Instance, choice: Choice, most_gain: int, budget: Budget, details: dict[str, Any]
) -> Result:
    """In the user's own numbers, whatever the solver believed. The check counts as time."""
    model, source, names = instance.model, instance.source, instance.names
    (counts, loads), bound = choice, model.value(most_gain)
    profit, uses, weights, faults = check(model, counts, loads)
    if faults or (profit < bound if model.minimizes else profit > bound):
        raise AssertionError(f"ksa's answer to {instance.name} failed its own check")

    items, has_capacity = _positions(counts), model.capacity is not None
    if model.pairs:
        details["pair_profit"] = model.objective.number(model.pairs.total(counts))
    if model.then:
        details["then"] = tuple(g.column.number(total(g.column.scaled, counts)) for g in model.then)
    if model.target is not None:
        details["reached"] = model.objective.number(total(model.objective.scaled, counts))
    if model.slots:
        filled = zip(model.slots.labels, holders(model.slots, counts), strict=True)
        details["slots"] = tuple(
            Slot(slot, at, names[at] if names else None) for slot, at in filled
        )
    details.setdefault("status", "optimal" if profit == bound else "feasible")
    if source.note:
        details["note"] = "; ".join(filter(None, (details.get("note"), source.note)))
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
        "constraints": uses if model.is_textbook else stated_uses(model, counts, uses),
        "objective": "minimize" if model.minimizes else "maximize",
        "knapsacks": None if loads is None else _listed_loads(model, loads, weights),
        "seconds": budget.seconds,
    }
    return result_of(details)


def _positions(counts: Counts) -> tuple[int, ...]:
    if len(counts) > MOST_SHARED_NUMBERS:
        return tuple(np.flatnonzero(counts).tolist())
    return _native.chosen_of(counts, _numbers_below(1 << len(counts).bit_length()))


@cache
def _numbers_below(end: int) -> tuple[int, ...]:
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
