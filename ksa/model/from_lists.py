"""This module builds a model from Python's lists, NumPy arrays and pandas columns."""

from collections.abc import Sequence
from typing import Any

from ksa.errors import InputError
from ksa.model.decimals import Column, column_of, number_of
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import check_rows, check_size, whole_counts


def model_of(
    profits: Any, weights: Any, capacity: Any, quantities: Any, name: str, is_optional: bool = False
) -> Model:
    """Builds the model without any rules. `is_optional` says that it may lack a capacity."""
    objective, copies = checked_column(profits, "profits"), None
    check_size(size := len(objective), name)
    if quantities is not None:
        column = checked_column(quantities, "quantities", size)
        copies = whole_counts(column, lambda index: f"quantities[{index}]")
    if capacity is not None:
        if weights is None:
            raise InputError("a capacity needs weights; give them, or a rule such as 'Cost <= 500'")
        return Model(objective, _capacities(weights, capacity, size), copies)
    if not is_optional:
        raise InputError("nothing limits the choice; give a capacity, or a rule")
    if has_rows(weights):
        raise InputError("several rows of weights need a capacity each; give them, or one row")
    return Model(objective, (), copies)


def _capacities(weights: Any, capacity: Any, size: int) -> tuple[Constraint, ...]:
    if not has_rows(weights):
        if not _is_list(capacity):
            limit = number_of(capacity, "capacity")
            return (
                Constraint("weight", checked_column(weights, "weights", size), "<=", limit, size),
            )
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
        Constraint(name, checked_column(row, what, size), "<=", limit, size)
        for name, (what, row), limit in zip(names, rows.items(), limits, strict=True)
    )


def has_rows(weights: Any) -> bool:
    return _is_list(weights) and len(weights) > 0 and _is_list(next(iter(weights)))


def _is_list(value: Any) -> bool:
    if type(value) in (list, int):  # the usual cases, without the slow general test
        return type(value) is list
    if hasattr(value, "ndim"):
        return value.ndim >= 1 and not hasattr(value, "columns")  # a DataFrame yields its titles
    return isinstance(value, Sequence | Column) and not isinstance(value, str | bytes)


def checked_column(values: Any, what: str, size: int | None = None) -> Column:
    if _is_list(values):
        check_size(len(values), what)
    column = column_of(values, what)
    if size is not None:
        check_length(len(column), what, size)
    return column


def check_length(length: int, what: str, size: int) -> None:
    if length != size:
        raise InputError(f"there are {size} profits but {length} {what}; give one an item")
