"""A choice -> a Result, once the checker has passed it."""

from collections.abc import Callable
from itertools import compress
from typing import Any

import numpy as np

from ksa.instance import Instance
from ksa.model.checker import Loads, check
from ksa.model.decimals import Number
from ksa.model.linear import Counts, Model
from ksa.result import Load, Result


def checked_result(
    instance: Instance,
    counts: Counts | bytes,
    loads: Loads | None,
    bound: Number,
    seconds: Callable[[], float],
    **details: Any,
) -> Result:
    """In the user's own numbers, whatever the solver believed. The check counts as time."""
    model, source = instance.model, instance.source
    profit, uses, weights, faults = check(model, counts, loads)
    if faults or (profit < bound if model.minimizes else profit > bound):
        raise AssertionError(f"ksa's answer to {instance.name} failed its own check")

    knapsacks = None
    if model.knapsacks is not None and loads is not None:
        held = zip(model.knapsacks.capacities, weights, loads, strict=True)
        knapsacks = tuple(
            Load(capacity, weight, *_listed(model, load)) for capacity, weight, load in held
        )
    items, copies = _listed(model, counts)
    has_capacity = model.capacity is not None
    note = "; ".join(filter(None, (details.pop("note", None), source.note))) or None
    return Result(
        instance=instance.name,
        profit=profit,
        weight=uses[0].used if has_capacity else None,
        capacity=uses[0].limit if has_capacity else None,
        items=items,
        names=None if instance.names is None else tuple(map(instance.names.__getitem__, items)),
        counts=copies,
        bound=bound,
        status="optimal" if profit == bound else "feasible",
        note=note,
        columns=source.table.titles if source.table else None,
        sheet=source.table.sheet if source.table else None,
        constraints=uses,
        objective="minimize" if model.minimizes else "maximize",
        knapsacks=knapsacks,
        seconds=seconds(),
        **details,
    )


def _listed(model: Model, counts: Counts | bytes) -> tuple[tuple[int, ...], tuple[int, ...] | None]:
    if isinstance(counts, bytes):
        copies = None if model.copies is None else tuple(filter(None, counts))
        return tuple(compress(range(len(counts)), counts)), copies
    (items,) = counts.astype(bool).nonzero()
    return tuple(items.tolist()), None if model.copies is None else tuple(counts[items].tolist())


def choice_of(result: Result, size: int) -> tuple[Counts, Loads | None]:
    """The way back."""

    def copies(part: Result | Load) -> Counts:
        counts = np.zeros(size, dtype=np.int64)
        counts[list(part.items)] = part.counts or 1
        return counts

    return copies(result), np.stack([*map(copies, result.knapsacks)]) if result.knapsacks else None
