"""This module reads the shapes of a table in JSON, among them OR-Tools' and each of pandas'."""

import json
from collections.abc import Collection, Sequence
from typing import Any

from ksa.errors import InputError
from ksa.model.sizes import check_size
from ksa.reading.columns import header_score
from ksa.reading.header import numbered_titles
from ksa.reading.options import ReadOptions
from ksa.table import Table, Typed

SHAPE = 'write {"capacity": 10, "items": [{"profit": 6, "weight": 2}, ...]}'
_MOST_CELLS = 50 * 10**6

Columns = dict[str, list[Any]]


def find_table(
    document: dict[str, Any], where: str, options: ReadOptions
) -> tuple[Table, Collection[str]]:
    """Gives the table of items, and the keys that held them."""
    lists, used = _columns(document, where, options)
    sizes = {len(values) for values in lists.values()}
    if len(sizes) != 1:
        found = ", ".join(f"{len(values)} in {key!r}" for key, values in lists.items()) or "no list"
        raise InputError(f"{where}: expected lists of one length but found {found}; {SHAPE}")
    check_size(size := sizes.pop(), where)
    columns = [list(map(cell_of, values)) for values in lists.values()]
    return Table(list(lists), columns, range(1, size + 1), line_word="item"), used


def cell_of(value: Any) -> str:
    if isinstance(value, Typed):
        return value
    if isinstance(value, str):
        return value.strip().encode(errors="replace").decode()  # JSON allows half a surrogate pair
    return "" if value is None else json.dumps(value)


def _columns(
    document: dict[str, Any], where: str, options: ReadOptions
) -> tuple[Columns, Collection[str]]:
    lists = {key: value for key, value in document.items() if isinstance(value, list)}
    mappings = {key: value for key, value in document.items() if isinstance(value, dict)}
    if {"columns", "data"} <= set(lists):  # pandas' "split"
        columns = _from_rows(lists["data"], list(map(cell_of, lists["columns"])), where)
        return _with_names(columns, lists.get("index", ())), ("columns", "data", "index")

    def merit(key: str) -> tuple[bool, int, bool]:
        inner = document[key]
        first = next(iter(inner.values() if key in mappings else inner), None)
        titles = first if isinstance(first, dict | list) else ()
        score = header_score([cell_of(title) for title in titles][:1000], options)
        return key.casefold() == "items" and isinstance(first, dict), score, key in lists

    tables = [key for key, inner in (lists | mappings).items() if _is_nested(inner)]
    key = max(tables, key=merit, default=None)
    if (key is None or not merit(key)[0]) and header_score(list(lists), options) == 2:
        return lists, lists
    if key in mappings:
        return _from_mapping(mappings[key], where, options), [key]
    if key in lists or (len(lists) == 1 and not mappings):
        key = key if key in lists else next(iter(lists))
        return _from_list(lists[key], where, options), [key]
    if not mappings:
        return lists, lists
    flat = {key: inner for key, inner in mappings.items() if not key.startswith("_")}
    return _from_mapping(flat, where, options), flat


def _is_nested(inner: list[Any] | dict[str, Any]) -> bool:
    if isinstance(inner, list):
        return bool(inner) and isinstance(inner[0], dict | list)
    return bool(inner) and all(isinstance(entry, dict) for entry in inner.values())


def _from_list(items: list[Any], where: str, options: ReadOptions) -> Columns:
    if all(isinstance(item, dict) for item in items):
        return _from_objects(items, where)
    if all(isinstance(item, list) for item in items):
        first = items[0]
        if options.header and all(isinstance(v, str) and not isinstance(v, Typed) for v in first):
            return _from_rows(items[1:], first, where)
        if options.profit_column is not None and options.weight_column is not None:
            return _from_rows(items, numbered_titles(len(first)), where)
    raise InputError(
        f"{where}: the items do not say which number is which; "
        f"number the columns with --profit-column and --weight-column, or {SHAPE}"
    )


def _from_objects(items: Collection[dict[str, Any]], where: str) -> Columns:
    keys = dict.fromkeys(key for item in items for key in item) or {"profit": None, "weight": None}
    if len(keys) * len(items) > _MOST_CELLS:
        raise InputError(f"{where}: the items make over {_MOST_CELLS:,} cells; use fewer keys")
    return {key: [item.get(key) for item in items] for key in keys}


def _from_rows(rows: list[Any], titles: list[str], where: str) -> Columns:
    if len(set(titles)) < len(titles):
        raise InputError(f"{where}: two columns have the same title; rename one")
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, list) or len(row) != len(titles):
            raise InputError(f"{where}, item {number}: expected {len(titles)} values; mend it")
    return {title: [row[index] for row in rows] for index, title in enumerate(titles)}


def _from_mapping(outer: dict[str, dict[str, Any]], where: str, options: ReadOptions) -> Columns:
    """Gives the columns of a mapping that holds either items by name or columns by title."""
    inner = list(dict.fromkeys(key for entry in outer.values() for key in entry))

    def are_titles(keys: Sequence[str]) -> tuple[bool, int]:
        return not all(map(str.isdigit, keys)), header_score(keys[:1000], options)

    def is_one_kind(entry: dict[str, Any]) -> bool:
        return len(set(map(type, entry.values()))) == 1

    as_columns, as_items = are_titles(list(outer)), are_titles(inner)
    if as_columns == as_items and as_items[1] == 2 and all(map(is_one_kind, outer.values())):
        raise InputError(
            f"{where}: either level of keys could name the columns; "
            "give their titles with --profit-column and --weight-column"
        )
    if as_columns > as_items:
        by_item = _from_objects(outer.values(), where)
        rows = list(by_item.values()) if inner else []
        return _with_names(_from_rows(rows, list(outer), where), inner)
    return _with_names(_from_objects(outer.values(), where), list(outer))


def _with_names(columns: Columns, labels: Sequence[Any]) -> Columns:
    """Adds the labels as a column of names, unless they are mere positions."""
    if all(cell_of(label).isdigit() for label in labels):
        return columns
    title = next(
        t
        for t in ("name", "id", "key", "index", "")
        if t not in map(str.casefold, columns) or not t
    )
    return {**columns, title: list(labels)}
