"""A choice as others write it, and as the copies taken of each item."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.linear import Counts, Loads, Model


class Choice(NamedTuple):
    counts: Counts
    loads: Loads | None = None  # with several knapsacks


def choice_of_loads(loads: Loads, size: int) -> Choice:
    counts = np.zeros(size, dtype=np.int64)
    np.add.at(counts, loads[:, 1], loads[:, 2])
    return Choice(counts, loads)


def choice_of(model: Model, given: Any) -> Choice:
    """As `counts_of` takes it or, with several knapsacks, a list of such with one for each."""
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


def listed_choice(model: Model, choice: Choice) -> dict[int, int] | list[dict[int, int]]:
    """The way back from `choice_of`."""
    if choice.loads is None:
        return copies_by_position(choice.counts)
    parts: list[dict[int, int]] = [{} for _ in model.capacities]
    for knapsack, item, copies in choice.loads.tolist():
        parts[knapsack][item] = parts[knapsack].get(item, 0) + copies
    return parts


def counts_of(model: Model, items: Iterable[Any]) -> Counts:
    """A choice made elsewhere: a position for each copy taken, or a mapping to the copies."""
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
    if len(wrong := np.flatnonzero((counts < 0) | (counts > model.available()))):
        raise InputError(
            f"item {wrong[0]} is chosen {counts[wrong[0]]} times; "
            "give each chosen item's position once, not 0/1 flags"
        )


def copies_by_position(counts: Counts) -> dict[int, int]:
    """The way back from `counts_of`."""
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
