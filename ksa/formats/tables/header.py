"""Rows of cells -> a table: finding the header, and what stands above it."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from ksa.errors import InputError
from ksa.formats.options import ReadOptions
from ksa.formats.tables.columns import NEEDED, header_score, position_given
from ksa.formats.tables.titles import meaning_of
from ksa.model.linear import MOST_ITEMS, check_size
from ksa.notation.spelling import is_amount, is_error, is_placeholder, looks_numeric
from ksa.notation.units import is_a_unit
from ksa.table import Fault, Row, Table

SEARCH_ROWS = 50


def head_of(rows: Iterable[Row]) -> list[Row]:
    return list(islice(_content(rows, []), SEARCH_ROWS))


def find_header(head: Sequence[Row], options: ReadOptions) -> tuple[int, int]:
    """(how well, index) for the likeliest header among the first rows.

    Titles stand above the header and may use its words, so of equals the last before the first row
    of numbers wins.
    """
    best = 0, 0, False, False, 0
    counts = [sum(map(is_amount, filter(None, cells))) for _, cells in head]
    for index, (_, cells) in enumerate(head):
        texts = sum(map(bool, cells)) - counts[index]
        score = header_score(cells, options)
        if counts[index] >= 2 and (best[0] == 2 or score < 2):
            break
        if texts:
            numbered = numbered_cells(cells, options)
            is_title = not any(map(could_be_data, numbered))
            is_title &= not all(map(is_a_unit, filter(None, cells)))
            is_known = any(map(meaning_of, numbered))
            best = max(best, (score, min(texts, 2), is_title, is_known, index))
    if best[0] < 2:  # a block of settings may stand above the table
        for index, (_, cells) in enumerate(head):
            leads = not counts[index] and max(counts[index + 1 : index + 4], default=0) >= 2
            if leads and header_score(cells, options) == 2:
                return 2, index
    return best[0], best[-1]


def numbered_cells(row: Sequence[str], options: ReadOptions) -> list[str]:
    """Those in the profit and weight columns, where these are given by their numbers."""
    positions = (position_given(row, role, options) for role in NEEDED)
    return [row[position] for position in positions if position is not None]


def could_be_data(cell: str) -> bool:
    return is_amount(cell) or is_placeholder(cell) or isinstance(cell, Fault)


def build_table(rows: Iterable[Row], where: str, options: ReadOptions, **traits: Any) -> Table:
    margin: list[Row] = []
    rows = _content(rows, margin)
    head = list(islice(rows, SEARCH_ROWS))
    if not head:
        raise InputError(f"{where} has no rows; give a table with a header")
    if options.header:
        index = find_header(head, options)[1]
        margin += head[:index]
        (traits["header_line"], header), head = head[index], head[index + 1 :]
        if sum(map(is_amount, header)) >= 2 and not _names_both(header, options):
            raise InputError(
                f"{where} has no header; add one, or give --no-header with the columns' numbers, "
                "as in --profit-column 1 --weight-column 2; if its titles are numbers, give those"
            )
    else:
        header = numbered_titles(next((len(row) for _, row in head if len(row) > 1), 1))

    width = len(header)
    cells: list[str] = []
    lines, overlong = array("q"), {}
    for line, row in islice(chain(head, rows), MOST_ITEMS + 1):
        if len(row) != width:
            if any(row[width:]):
                overlong[line] = row
            row = (row + [""] * width)[:width]
        cells += row
        lines.append(line)
    check_size(len(lines), where)
    columns = [cells[column::width] for column in range(width)]
    traits["dropped"] = frozenset(line for line, _ in margin)
    return Table(header, columns, lines, margin=sorted(margin), overlong=overlong, **traits)


def numbered_titles(width: int) -> list[str]:
    return [f"column {number + 1}" for number in range(width)]


def _content(rows: Iterable[Row], comments: list[Row]) -> Iterator[Row]:
    for row in rows:
        if any(cells := row[1]):
            if cells[0].startswith("#") and _is_comment(cells):
                comments.append(row)
            else:
                yield row


def _is_comment(cells: list[str]) -> bool:
    has_data = is_error(cells[0]) or any(map(looks_numeric, cells[1:]))
    return not has_data and not any(cells[2:])


def _names_both(header: Sequence[str], options: ReadOptions) -> bool:
    """By their titles: a column's number would fit a row of data as well."""
    titles = {title.casefold() for title in header}
    given = (options.profit_column, options.weight_column)
    by_title = all(name is None or str(name).casefold() in titles for name in given)
    numbered = any(str(name).isdecimal() and len(str(name)) < 3 for name in given)
    return by_title and not numbered and header_score(header, options) == 2
