"""These functions translate between a choice as others write it and the copies of each item."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.listing import listed_bins, plan_of
from ksa.model.bins.plan import Plan
from ksa.model.model import Model
from ksa.model.sizes import Counts, Loads


class Choice(NamedTuple):
    counts: Counts
    loads: Loads | None = None  # with several knapsacks
    plan: Plan | None = None  # with bins


def choice_of_loads(loads: Loads, size: int) -> Choice:
    counts = np.zeros(size, dtype=np.int64)
    np.add.at(counts, loads[:, 1], loads[:, 2])
    return Choice(counts, loads)


def lowered_choice(model: Model, choice: Choice) -> Choice:
    """Turns a choice of this model into the same choice of `model.lowered()`."""
    return choice if model.offsets is None else Choice(choice.counts - model.offsets)


def restored_choice(model: Model, choice: Choice) -> Choice:
    """Turns a choice of `model.lowered()` into the same choice of this model."""
    if model.fewest is None or model.offsets is None:
        return choice
    return Choice(choice.counts + model.offsets)


def choice_of(model: Model, given: Any) -> Choice:
    """Reads a choice as `counts_of` does or, with several knapsacks, a list of one for each.

    With bins, it reads a plan as `plan_of` does.
    """
    if model.bins is not None:
        plan = plan_of(model.bins, given, len(model))
        return Choice(plan.counts(len(model)), plan=plan)
    if model.knapsacks is None:
        return Choice(counts_of(model, given))
    parts = list(given) if isinstance(given, Iterable) else []
    if len(parts) != len(model.capacities) or not all(isinstance(p, Iterable) for p in parts):
        raise InputError(f"give a list of positions for each of {len(model.capacities)} knapsacks")
    loads = []
    for knapsack, part in enumerate(parts):
        items, copies = _positions_and_copies(model, part)
        loads.append(np.stack([np.full(len(items), knapsack), items, copies], 1)[copies != 0])
    choice = choice_of_loads(np.concatenate(loads), len(model))
    _check_stock(model, choice.counts)
    return choice


def listed_choice(model: Model, choice: Choice) -> Iterable[Any]:
    """Writes a choice as `choice_of` reads it."""
    if model.bins is not None and choice.plan is not None:
        return listed_bins(model.bins, choice.plan)
    if choice.loads is None:
        return copies_by_position(choice.counts)
    parts: list[dict[int, int]] = [{} for _ in model.capacities]
    for knapsack, item, copies in choice.loads.tolist():
        parts[knapsack][item] = parts[knapsack].get(item, 0) + copies
    return parts


def counts_of(model: Model, items: Iterable[Any]) -> Counts:
    """Reads a position for each copy taken, or a mapping from position to copies."""
    counts = np.zeros(len(model), dtype=np.int64)
    np.add.at(counts, *_positions_and_copies(model, items))
    _check_stock(model, counts)
    return counts


def _positions_and_copies(model: Model, items: Iterable[Any]) -> tuple[Counts, Counts]:
    positions = _whole_numbers(items)
    if len(positions) and not 0 <= positions.min() <= positions.max() < len(model):
        raise InputError(f"an item does not exist; give positions from 0 to {len(model) - 1}")
    if isinstance(items, Mapping):
        return positions, _whole_numbers(items.values())
    return positions, np.ones_like(positions)


def _check_stock(model: Model, counts: Counts) -> None:
    fewest = np.zeros_like(counts) if model.offsets is None else model.offsets
    most = model.available()
    for item in np.flatnonzero((counts < fewest) | (counts > most))[:1]:
        cure = "give each chosen item's position once, not 0/1 flags"
        if (fewest[item], most[item]) != (0, 1):
            cure = f"give it from {fewest[item]} to {most[item]} copies"
        raise InputError(f"item {item} is chosen {counts[item]} times; {cure}")


def copies_by_position(counts: Counts) -> dict[int, int]:
    items = np.flatnonzero(counts)
    return dict(zip(items.tolist(), counts[items].tolist(), strict=True))


def _whole_numbers(values: Iterable[Any]) -> Counts:
    try:
        numbers = np.asarray(list(values))
    except (TypeError, ValueError):
        raise InputError("the items are no flat list; give their positions, from 0") from None
    if numbers.ndim != 1 or (numbers.size and numbers.dtype.kind not in "iu"):
        raise InputError("the items are not whole numbers; give their positions, counted from 0")
    return numbers.astype(np.int64)
