"""Rows that sum up a choice of the other rows, as on a sheet that was laid out for a solver."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from ksa.formats.tables.columns import NEEDED
from ksa.formats.tables.totals import sounds_like_a_summary
from ksa.model.decimals import Column, Integers, products
from ksa.notation import vocabulary
from ksa.table import Summing, Table

_LAST_ROWS, _MOST_FOOT_ROWS = 4, 12
_FEWEST_ITEMS = 3
_MOST_FLAG_SPELLINGS = 12
_MOST_PIVOT_ROWS = 10_000


def summary_rows(table: Table, columns: Sequence[Column]) -> tuple[list[int], list[int]]:
    """The rows that are sure to be summaries, and those that may be."""
    size = len(table.lines)
    cells = (enumerate(table.column(role)) for role in NEEDED if table.sheet)
    sure = {row for row, cell in chain(*cells) if isinstance(cell, Summing)}
    if size < _FEWEST_ITEMS:
        return sorted(sure), []
    likely = {*_subtotals(columns, 1), *(size - 1 - row for row in _subtotals(columns, -1))}
    tail = range(min(max(size - _LAST_ROWS, _FEWEST_ITEMS - 1), _nameless_end(table)), size)
    gap = next(filter(table.follows_a_gap, tail), size)
    if gap < size and any(map(table.follows_a_gap, range(2, gap))):  # this table is airy
        gap = size
    flags = list(_flag_columns(table))
    for row in 0, *tail:
        items = slice(0, min(row, gap, *filter(None, sure | likely))) if row else slice(1, gap)
        is_apart = row >= gap if row else table.follows_a_gap(1) and not table.follows_a_gap(2)
        is_labelled = "name" in table.roles and sounds_like_a_summary(table.column("name")[row])
        for marks, copies in flags:
            is_unflagged = not marks[row] and all(marks[items])
            if _sums_a_choice(row, items, copies, columns):
                if is_apart or is_labelled or is_unflagged:
                    sure.add(row)
                elif not marks[row] and np.count_nonzero(copies[items]) > 1:
                    likely.add(row)
            elif is_unflagged and copies[items].max() <= 1 and _exceeds(row, items, columns):
                likely.add(row)
        if (
            is_labelled
            or _is_nameless_or_extreme(table, row, items, columns)
            or (is_apart and _stands_out(table, row, items, columns))
        ):
            likely.add(row)
    return sorted(sure), sorted(likely - sure)


def _nameless_end(table: Table) -> int:
    """The first of the last rows that have no name, where all above them have one."""
    names, size = table.column("name") if "name" in table.roles else [], len(table.lines)
    first = names.index("") if "" in names else size
    is_a_foot = max(size - _MOST_FOOT_ROWS, _FEWEST_ITEMS) <= first and not any(names[first:])
    return first if is_a_foot else size


def _subtotals(columns: Sequence[Column], step: int) -> list[int]:
    """As in a pivot table: two or more groups that fill the table, each closed by its sum."""
    series = [column.scaled[::step] for column in columns]
    size, found, start = len(series[0]), [], 0
    while start < size <= _MOST_PIVOT_ROWS:
        closes = np.logical_and.reduce([s[start:-1].cumsum() == s[start + 1 :] for s in series])
        if not closes.any():
            break
        found.append(start + 1 + int(closes.argmax()))
        start = found[-1] + 1
    large_groups = sum(end - begin > 2 for begin, end in pairwise([-1, *found]))
    return found if start == size and large_groups > 1 else []


def _flag_columns(table: Table) -> Iterator[tuple[list[str], Integers]]:
    """Columns that could say how many of each item are taken."""
    for index, cells in enumerate(table.columns):
        if index in table.roles.values() or len(set(cells[:1000])) > _MOST_FLAG_SPELLINGS:
            continue
        copies = {cell: _copies(cell) for cell in set(cells)}
        body = set(cells[1:-_LAST_ROWS] or cells[1:2])
        if any(copies.values()) and all(copies[cell] is not None for cell in body):
            yield cells, np.array([copies[cell] or 0 for cell in cells])


def _copies(cell: str) -> int | None:
    word = cell.casefold().removesuffix(".0")
    if word.isascii() and word.isdigit() and len(word) < 7:
        return int(word)
    return 1 if word in vocabulary.YES else 0 if word in vocabulary.NO else None


def _sums_a_choice(row: int, items: slice, copies: Integers, columns: Sequence[Column]) -> bool:
    return bool(copies[items].any()) and all(
        products(column.scaled[items], copies[items]).sum() == column.scaled[row]
        for column in columns
    )


def _exceeds(row: int, items: slice, columns: Sequence[Column]) -> bool:
    return all(column.scaled[row] > column.scaled[items].max() for column in columns)


def _is_nameless_or_extreme(
    table: Table, row: int, items: slice, columns: Sequence[Column]
) -> bool:
    names = table.column("name") if "name" in table.roles else None
    if names is None or items.stop - items.start < _FEWEST_ITEMS:
        return False
    if (label := names[row].casefold()) in ("max", "min"):
        return all(
            column.scaled[row] == getattr(column.scaled[items], label)() for column in columns
        )
    return not label and (
        row >= _nameless_end(table) or (row == len(names) - 1 and all(names[items]))
    )


def _stands_out(table: Table, row: int, items: slice, columns: Sequence[Column]) -> bool:
    """It lacks a cell that every item has, is their mean, or is the last and the largest."""
    count = items.stop - items.start
    is_mean = all(
        abs(int(column.scaled[row]) * count - int(column.scaled[items].sum())) < count
        for column in columns
    )
    lacks_a_cell = any(not cells[row] and all(cells[items]) for cells in table.columns)
    is_largest = row == items.stop == len(table.lines) - 1 and _exceeds(row, items, columns)
    return count >= _FEWEST_ITEMS and (is_mean or lacks_a_cell or is_largest)
