"""A knapsack instance, held exactly."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksa.decimals import Column, Number, Place, column_of, number_of, plain, products
from ksa.errors import InputError
from ksa.table import Table

MOST_ITEMS = 10_000_000
MOST_COPIES = 10**15

Counts = NDArray[np.int64]  # copies taken of each item


@dataclass(frozen=True)
class Source:
    """What a file held beside the problem itself. It is never used to solve."""

    table: Table | None = None
    path: Path | None = None
    stated_optimum: Number | None = None


class Instance:
    """Items with profits and weights, and a capacity.

    Numbers may be ints, floats or Decimals, in lists, NumPy arrays or pandas columns; the float 0.1
    means 0.1. `names` label the items, and `quantities` give the copies there are of each.
    """

    def __init__(
        self,
        profits: Iterable[Any],
        weights: Iterable[Any],
        capacity: Any,
        *,
        name: str = "instance",
        names: Iterable[Any] | None = None,
        quantities: Iterable[Any] | None = None,
    ) -> None:
        for what, values in ("profits", profits), ("weights", weights):
            if isinstance(values, Sequence | np.ndarray) and getattr(values, "ndim", 1) == 1:
                check_size(len(values), what)
        self._profits = column_of(profits, "profits")
        self._weights = column_of(weights, "weights")
        self._capacity = number_of(capacity, "capacity")
        self._names = None if names is None else tuple(map(str, names))
        self._quantities = None
        if quantities is not None:
            column = column_of(quantities, "quantities")
            self._quantities = whole_counts(column, lambda index: f"quantities[{index}]")
        self._source = Source()
        self.name = name

        check_size(len(self), name)
        others = {"weights": self._weights, "names": self._names, "quantities": self._quantities}
        for what, other in others.items():
            if other is not None and len(other) != len(self):
                raise InputError(
                    f"there are {len(self)} profits but {len(other)} {what}; give one an item"
                )

    def __len__(self) -> int:
        return len(self._profits)

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {len(self)} items, capacity {plain(self.capacity)}>"

    @cached_property
    def profits(self) -> tuple[Number, ...]:
        return self._profits.numbers()

    @cached_property
    def weights(self) -> tuple[Number, ...]:
        return self._weights.numbers()

    @property
    def capacity(self) -> Number:
        return self._capacity

    @property
    def names(self) -> tuple[str, ...] | None:
        return self._names

    @cached_property
    def quantities(self) -> tuple[int, ...] | None:
        return None if self._quantities is None else tuple(self._quantities.tolist())


def check_size(items: int, where: str) -> None:
    if items > MOST_ITEMS:
        raise InputError(f"{where}: {items:,} items exceed the limit of {MOST_ITEMS:,}; use fewer")


def whole_counts(column: Column, place: Place) -> Counts:
    scaled = column.scaled.astype(object) if column.places else column.scaled
    counts, remainders = scaled // 10**column.places, scaled % 10**column.places
    wrong = np.flatnonzero((remainders != 0) | (counts < 0) | (counts > MOST_COPIES))
    if len(wrong):
        value = plain(column.number(scaled[wrong[0]]))
        raise InputError(
            f"{place(int(wrong[0]))}: {value} is no count; use a whole number from 0 to 10^15"
        )
    return np.asarray(counts, dtype=np.int64)


def available(instance: Instance) -> Counts:
    quantities = instance._quantities
    return np.ones(len(instance), dtype=np.int64) if quantities is None else quantities


def totals(instance: Instance, counts: Counts) -> tuple[Number, Number]:
    """The profit and weight of a choice, in the user's own numbers."""
    profits, weights = instance._profits, instance._weights
    if instance._quantities is None:  # no sum of a column overflows its type
        return profits.number(profits.scaled.dot(counts)), weights.number(
            weights.scaled.dot(counts)
        )
    return (
        profits.number(products(profits.scaled, counts).sum()),
        weights.number(products(weights.scaled, counts).sum()),
    )


def counts_of(instance: Instance, items: Iterable[Any]) -> Counts:
    """A choice made elsewhere: a position for each copy taken, or a mapping to the copies."""
    positions = _whole_numbers(items)
    copies = _whole_numbers(items.values()) if isinstance(items, Mapping) else 1
    if len(positions) and not 0 <= positions.min() <= positions.max() < len(instance):
        raise InputError(f"an item does not exist; give positions from 0 to {len(instance) - 1}")
    counts = np.zeros(len(instance), dtype=np.int64)
    np.add.at(counts, positions, copies)
    if len(wrong := np.flatnonzero((counts < 0) | (counts > available(instance)))):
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
