"""This module takes the sizes of items that must all be placed from Python's lists."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.stock import Bins
from ksa.model.decimals import Column
from ksa.model.from_lists import checked_column, has_rows, model_of
from ksa.model.model import Model
from ksa.model.sizes import check_rows
from ksa.reading.frames import table_of
from ksa.table import Table


def items_of_lists(weights: Any, quantities: Any, table: Table, name: str) -> tuple[Model, Table]:
    """Gives the items with their sizes. Sizes in words, such as "2.4 m", go into the table."""
    if weights is None:
        raise InputError("the items have no sizes; give them as weights=, or give a table alone")
    weights = list(weights) if isinstance(weights, Iterator) else weights
    rows = list(weights) if has_rows(weights) else [weights]
    check_rows(len(rows), "weights")
    titles = tuple(f"weight {at + 1}" for at in range(len(rows))) if rows[1:] else ("weight",)
    if taken := [title for title in table.header if title.casefold() in titles]:
        raise InputError(f"there are weights, and a column {taken[0]!r} too; give only one of them")
    sizes = []
    for title, row in zip(titles, rows, strict=True):
        if _has_words(row):
            cells = table_of({title: row})[0].columns
            table = replace(table, header=[*table.header, title], columns=[*table.columns, *cells])
            row = Column(np.zeros(len(row), dtype=np.int64))
        sizes.append(checked_column(row, "weights"))
    if len({*map(len, sizes), *map(len, table.columns)}) > 1:
        raise InputError(
            "the weights and the columns differ in length; give each one value an item"
        )
    if quantities is not None and len(
        quantities := checked_column(quantities, "quantities")
    ) != len(sizes[0]):
        raise InputError(
            "the weights and the quantities differ in length; give one of each an item"
        )
    model = model_of(sizes[0], None, None, quantities, name, is_optional=True)
    return replace(model, bins=Bins(titles, tuple(sizes))), replace(table, lines=range(len(model)))


def _has_words(row: Any) -> bool:
    kind = getattr(getattr(row, "dtype", None), "kind", "O")
    if kind in "iuf" or isinstance(row, str | Column) or not isinstance(row, Iterable):
        return False
    return kind == "m" or any(issubclass(own, str | timedelta) for own in set(map(type, row)))
