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


def counts_of(model: Model, items: Iterable[Any]) -> Counts:
    """A choice made elsewhere: a position for each copy taken, or a mapping to the copies."""
    positions = _whole_numbers(items)
    copies = _whole_numbers(items.values()) if isinstance(items, Mapping) else 1
    if len(positions) and not 0 <= positions.min() <= positions.max() < len(model):
        raise InputError(f"an item does not exist; give positions from 0 to {len(model) - 1}")
    counts = np.zeros(len(model), dtype=np.int64)
    np.add.at(counts, positions, copies)
    if len(wrong := np.flatnonzero((counts < 0) | (counts > model.available()))):
        raise InputError(
            f"item {wrong[0]} is chosen {counts[wrong[0]]} times; "
            "give each chosen item's position once, not 0/1 flags"
        )
    return counts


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
