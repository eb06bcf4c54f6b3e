"""A knapsack instance as users hold it: the model, with names and what its file held."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, Number, column_of, number_of, plain
from ksa.model.linear import Constraint, Model, check_rows, check_size, whole_counts
from ksa.table import Table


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

    For several constraints, `weights` has a row for each, and `capacity` a number for each.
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
        objective, copies = _column(profits, "profits"), None
        check_size(size := len(objective), name)
        if quantities is not None:
            column = _column(quantities, "quantities", size)
            copies = whole_counts(column, lambda index: f"quantities[{index}]")
        self._hold(Model(objective, _capacities(weights, capacity, size), copies), name, names)

    @classmethod
    def of(cls, model: Model, name: str, names: Iterable[Any] | None = None) -> "Instance":
        instance = cls.__new__(cls)
        instance._hold(model, name, names)
        return instance

    def _hold(self, model: Model, name: str, names: Iterable[Any] | None) -> None:
        self.model, self.name, self.source = model, name, Source()
        self._names = None if names is None else tuple(map(str, names))
        if self._names is not None:
            _check_length(len(self._names), "names", len(model))

    def __len__(self) -> int:
        return len(self.model)

    def __repr__(self) -> str:
        count = len(self.constraints)
        limits = f"capacity {plain(self.capacity)}" if count == 1 else f"{count} constraints"
        return f"<Instance {self.name}: {len(self)} items, {limits}>"

    @cached_property
    def profits(self) -> tuple[Number, ...]:
        return self.model.objective.numbers()

    @property
    def weights(self) -> tuple[Number, ...]:
        return self.constraints[0].coefficients

    @property
    def capacity(self) -> Number:
        return self.constraints[0].limit

    @property
    def constraints(self) -> tuple[Constraint, ...]:
        """Each has a `name`, `coefficients`, a `sense` and a `limit`."""
        return self.model.constraints

    @property
    def names(self) -> tuple[str, ...] | None:
        return self._names

    @cached_property
    def quantities(self) -> tuple[int, ...] | None:
        return None if self.model.copies is None else tuple(self.model.copies.tolist())


def _capacities(weights: Any, capacity: Any, size: int) -> tuple[Constraint, ...]:
    if not (_is_list(weights) and len(weights) and _is_list(next(iter(weights)))):
        rows = {"weights": weights}
    else:
        check_rows(len(weights), "weights")
        rows = {f"weights[{index}]": row for index, row in enumerate(weights)}
    if _is_list(capacity):
        limits = [number_of(value, f"capacity[{index}]") for index, value in enumerate(capacity)]
    else:
        limits = [number_of(capacity, "capacity")]
    if len(limits) != len(rows):
        raise InputError(
            f"there are {len(rows)} row(s) of weights but {len(limits)} capacities; "
            "give one capacity for each row, and in each row one weight an item"
        )
    names = ["weight"] if len(rows) == 1 else [f"weight {n + 1}" for n in range(len(rows))]
    return tuple(
        Constraint(name, _column(row, what, size), "<=", limit, size)
        for name, (what, row), limit in zip(names, rows.items(), limits, strict=True)
    )


def _is_list(value: Any) -> bool:
    if hasattr(value, "ndim"):
        return value.ndim >= 1 and not hasattr(value, "columns")  # a DataFrame yields its titles
    return isinstance(value, Sequence | Column) and not isinstance(value, str | bytes)


def _column(values: Any, what: str, size: int | None = None) -> Column:
    if isinstance(values, Sequence | np.ndarray) and getattr(values, "ndim", 1) == 1:
        check_size(len(values), what)
    column = column_of(values, what)
    if size is not None:
        _check_length(len(column), what, size)
    return column


def _check_length(length: int, what: str, size: int) -> None:
    if length != size:
        raise InputError(f"there are {size} profits but {length} {what}; give one an item")
