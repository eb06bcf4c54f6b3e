"""This module finds rows that sum up a choice of the others, as on a sheet made for a solver."""

from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from ksa.model.decimals import Column, Integers, products
from ksa.notation import vocabulary
from ksa.notation.spelling import is_amount
from ksa.notation.totals import sounds_like_a_summary
from ksa.notation.words import any_among, words_of
from ksa.reading.columns import NEEDED, holds_numbers
from ksa.table import Summing, Table

_LAST_ROWS, _MOST_FOOT_ROWS = 4, 12
_FEWEST_ITEMS = 3
_MOST_FLAG_SPELLINGS = 12
_MOST_PIVOT_ROWS = 10_000
_MOST_ITEMS_TO_COMBINE = 12  # among more, some choice has almost any sums by chance


def summary_rows(table: Table, columns: Sequence[Column]) -> tuple[list[int], list[int]]:
    """Gives the rows that are sure to be summaries, and those that may be."""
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
        for title, marks, copies in flags:
            is_unflagged = not marks[row] and all(marks[items])
            if _sums_a_choice(row, items, copies, columns):
                if is_apart or is_labelled or is_unflagged:
                    sure.add(row)
                elif not marks[row] and np.count_nonzero(copies[items]) > 1:
                    likely.add(row)
            elif is_unflagged and copies[items].max() <= 1 and _states_a_choice(title, marks):
                is_amid_items = row > 0 and any(marks[row:])
                if not is_amid_items and _exceeds(row, items, columns):
                    likely.add(row)
        if (
            is_labelled
            or _is_nameless_or_extreme(table, row, items, columns)
            or (is_apart and _stands_out(table, row, items, columns))
        ):
            likely.add(row)
    return sorted(sure), sorted(likely - sure)


def _nameless_end(table: Table) -> int:
    """Gives the first of the last rows that have no name, where all above them have one."""
    names, size = table.column("name") if "name" in table.roles else [], len(table.lines)
    first = names.index("") if "" in names else size
    is_a_foot = max(size - _MOST_FOOT_ROWS, _FEWEST_ITEMS) <= first and not any(names[first:])
    return first if is_a_foot else size


def _subtotals(columns: Sequence[Column], step: int) -> list[int]:
    """Finds a pivot table's sums, which close two or more groups that fill the table."""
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


def _flag_columns(table: Table) -> Iterator[tuple[str, list[str], Integers]]:
    """Yields the title, cells and numbers of each column that could say how many are taken."""
    for index, cells in enumerate(table.columns):
        if index in table.roles.values() or len(set(cells[:1000])) > _MOST_FLAG_SPELLINGS:
            continue
        copies = {cell: _copies(cell) for cell in set(cells)}
        body = set(cells[1:-_LAST_ROWS] or cells[1:2])
        if any(copies.values()) and all(copies[cell] is not None for cell in body):
            yield table.header[index], cells, np.array([copies[cell] or 0 for cell in cells])


def _states_a_choice(title: str, marks: list[str]) -> bool:
    """Tells a solver's column from one such as "Approved", where an empty cell only means no."""
    return any_among(words_of(title), vocabulary.CHOICES) or holds_numbers(marks)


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
    if label or row < _nameless_end(table):
        return False
    is_alone = _nameless_end(table) == len(names) - 1
    return not is_alone or _lacks_too_much(table, row, items, columns)


def _stands_out(table: Table, row: int, items: slice, columns: Sequence[Column]) -> bool:
    """Tells whether a row lacks what items have, is their mean, or is the last and the largest."""
    count = items.stop - items.start
    if count < _FEWEST_ITEMS:
        return False
    is_largest = row == items.stop == len(table.lines) - 1 and _exceeds(row, items, columns)
    return (
        is_largest or _is_mean(row, items, columns) or _lacks_too_much(table, row, items, columns)
    )


def _is_mean(row: int, items: slice, columns: Sequence[Column]) -> bool:
    count = items.stop - items.start
    return all(
        abs(int(column.scaled[row]) * count - int(column.scaled[items].sum())) < count
        for column in columns
    )


def _lacks_too_much(table: Table, row: int, items: slice, columns: Sequence[Column]) -> bool:
    """Tells whether a row's empty cells, which every item has filled, mark it as no item.

    Any item may lack one text, so then the row's numbers must look like a summary's too.
    """
    lacking = [i for i, cells in enumerate(table.columns) if not cells[row] and all(cells[items])]
    if len(lacking) != 1:
        return bool(lacking)
    if holds_numbers(table.columns[lacking[0]][items]) or _has_no_label(table, row):
        return True
    return _is_mean(row, items, columns) or _may_be_a_sum(row, items, columns)


def _has_no_label(table: Table, row: int) -> bool:
    """Tells whether the row lacks its name, and has nothing else to be known by."""
    if any(cells[row] and not is_amount(cells[row]) for cells in table.columns):
        return False
    if not table.columns[0][row]:
        return True
    title = table.titles.get("name", "")
    is_titled_as_names = any_among(words_of(title), (*vocabulary.NAMES, *vocabulary.MORE_NAMES))
    has_an_id = 0 not in table.roles.values()
    return is_titled_as_names and not has_an_id


def _may_be_a_sum(row: int, items: slice, columns: Sequence[Column]) -> bool:
    """Tells whether the row is larger than any item, or is the sum of two or more of them."""
    count = items.stop - items.start
    if count > _MOST_ITEMS_TO_COMBINE:
        return any(_exceeds(row, items, [column]) for column in columns)
    choices = (np.arange(2**count)[:, None] >> np.arange(count)) & 1
    choices = choices[choices.sum(axis=1) > 1]
    for column in columns:
        choices = choices[choices @ column.scaled[items] == column.scaled[row]]
    return len(choices) > 0 or _exceeds(row, items, columns)
