"""This module gives a pandas table or a mapping of columns the cells that its CSV would have."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import SAFE_SUM, text_of
from ksa.model.sizes import check_size
from ksa.table import Table, Typed

_NO_TABLE = "the columns are no table; give a pandas table, or a mapping from title to list"


def is_a_table(source: object) -> bool:
    return isinstance(source, Mapping) or (hasattr(source, "iloc") and hasattr(source, "columns"))


def table_of(columns: Any) -> tuple[Table, int]:
    """Gives the table, and how many of its first columns come from the index."""
    try:
        given = [(_title(title), values) for title, values in columns.items()]
        index = list(_index_columns(columns, given))
        cells = [_cells(values) for _, values in (*index, *given)]
    except (AttributeError, TypeError):
        raise InputError(_NO_TABLE) from None
    if len(sizes := set(map(len, cells))) > 1:
        raise InputError("the columns differ in length; give each one value an item")
    check_size(size := max(sizes, default=0), "the table")
    titles = [title for title, _ in (*index, *given)]
    return Table(titles, cells, range(size), "position"), len(index)


def _title(title: object) -> str:
    return str(title).strip()


def _index_columns(columns: Any, given: list[tuple[str, Any]]) -> Iterator[tuple[str, Any]]:
    """Yields each level of the index that has a name, or that holds text or dates."""
    titles = {title for title, _ in given}
    if hasattr(columns, "iloc"):
        for level, name in enumerate(columns.index.names):
            values = columns.index.get_level_values(level)
            if name is None and values.dtype.kind not in "iuf":
                yield "", values
            elif name is not None and _title(name) not in titles:
                yield _title(name), values
    elif keys := [list(values) for _, values in given if isinstance(values, Mapping)]:
        if any(own != keys[0] for own in keys):  # as pandas' to_dict has them
            raise InputError("the columns' keys differ; give each the same keys, in one order")
        if all(isinstance(key, str) for key in keys[0]):
            yield "", keys[0]


def _cells(values: Iterable[Any]) -> list[str]:
    if isinstance(values, str | bytes):
        raise InputError(_NO_TABLE)
    dtype = getattr(values, "dtype", None)
    if dtype is not None and dtype.kind == "f" and hasattr(values, "to_numpy"):
        # pandas would hand over a float32 as a double, and so 0.1 as 0.10000000149011612.
        values = values.to_numpy(getattr(dtype, "numpy_dtype", dtype), na_value=np.nan)
    return list(map(_cell, values.values() if isinstance(values, Mapping) else values))


def _cell(value: Any) -> str:
    if type(value) is int and abs(value) < SAFE_SUM:
        return Typed(value)
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list | tuple | set) or (isinstance(value, np.ndarray) and value.ndim):
        return "; ".join(map(_cell, value))
    text = text_of(value).removesuffix(" 00:00:00")  # a date
    if text in ("None", "nan", "<NA>", "NaT"):
        return ""
    is_number = isinstance(value, int | float | Decimal | np.number) and not isinstance(value, bool)
    return Typed(text) if is_number else text
