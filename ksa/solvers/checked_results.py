"""A choice -> a Result, once the checker has passed it."""

from itertools import pairwise
from typing import Any

import numpy as np

from ksa.instance import Instance
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.model.decimals import Number
from ksa.model.linear import Counts, Loads, Model
from ksa.result import Load, Result, result_of
from ksa.solvers.budget import Budget


def checked_result(
    instance: Instance, choice: Choice, most_gain: int, budget: Budget, details: dict[str, Any]
) -> Result:
    """In the user's own numbers, whatever the solver believed. The check counts as time."""
    model, source, names = instance.model, instance.source, instance.names
    (counts, loads), bound = choice, model.value(most_gain)
    profit, uses, weights, faults = check(model, counts, loads)
    if faults or (profit < bound if model.minimizes else profit > bound):
        raise AssertionError(f"ksa's answer to {instance.name} failed its own check")

    (chosen,) = counts.nonzero()
    items, has_capacity = tuple(chosen.tolist()), model.capacity is not None
    if model.pairs:
        details["pair_profit"] = model.objective.number(model.pairs.total(counts))
    if source.note:
        details["note"] = "; ".join(filter(None, (details.get("note"), source.note)))
    details |= {
        "instance": instance.name,
        "profit": profit,
        "weight": uses[0].used if has_capacity else None,
        "capacity": uses[0].limit if has_capacity else None,
        "items": items,
        "names": None if names is None else tuple(map(names.__getitem__, items)),
        "counts": None if model.copies is None else tuple(counts[chosen].tolist()),
        "bound": bound,
        "status": "optimal" if profit == bound else "feasible",
        "columns": source.table.titles if source.table else None,
        "sheet": source.table.sheet if source.table else None,
        "constraints": uses,
        "objective": "minimize" if model.minimizes else "maximize",
        "knapsacks": None if loads is None else _listed_loads(model, loads, weights),
        "seconds": budget.seconds,
    }
    return result_of(details)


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


def counts_in(result: Result, size: int) -> Counts:
    counts = np.zeros(size, dtype=np.int64)
    counts[list(result.items)] = result.counts or 1
    return counts
