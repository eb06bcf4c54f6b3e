"""This module builds a table from rows of cells, and sets apart what is above and beside it."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from ksa.errors import InputError
from ksa.model.sizes import MOST_ITEMS, check_size
from ksa.notation.doubts import Doubt, report
from ksa.notation.sizes.terms import is_a_size
from ksa.notation.spelling import is_amount
from ksa.reading.columns import header_score
from ksa.reading.header import (
    SEARCH_ROWS,
    content_of,
    find_header,
    has_no_header,
    numbered_cells,
    numbered_titles,
)
from ksa.reading.options import ReadOptions
from ksa.reading.placement import (
    Across,
    across_the_columns,
    beside_another,
    may_be_beside_another,
)
from ksa.table import OTHER_AXIS, Row, Table


def build_table(rows: Iterable[Row], where: str, options: ReadOptions, **traits: Any) -> Table:
    margin: list[Row] = []
    rows = content_of(rows, margin)
    head = list(islice(rows, SEARCH_ROWS))
    if not head:
        raise InputError(f"{where} has no rows; give a table with a header")
    if not (options.header and may_be_beside_another(head, options)):
        return _table(chain(head, rows), margin, where, options, traits)
    every = [*head, *islice(rows, MOST_ITEMS + 1)]
    if beside := beside_another(every, options):
        if beside.rival is not None:
            problem = f"the table from column {beside.rival + 1} on is left out, but could be meant"
            report([Doubt(problem, "delete the one that is not")], where)
        table = _table(content_of(beside.rows, margin), margin, where, options, traits)
        margin = sorted([*table.margin, *beside.limits])
        return replace(table, other_columns=beside.others, margin=margin)
    if len(head) < SEARCH_ROWS and (across := across_the_columns(head, options)):
        return _turned_table(across, margin, where, options, traits)
    return _table(every, margin, where, options, traits)


def _turned_table(
    across: Across, comments: list[Row], where: str, options: ReadOptions, traits: dict[str, Any]
) -> Table:
    hidden = {column + 1 for column in traits.get("hidden_columns", ())}
    hidden_lines = traits.get("hidden_lines", ())
    traits |= {
        "line_word": "column",
        "title_lines": [OTHER_AXIS + line for line in across.title_lines],
        "hidden_lines": hidden,
        "hidden_columns": {
            at for at, line in enumerate(across.title_lines) if line in hidden_lines
        },
    }
    is_skipped = hidden if options.hidden == "skip" else ()
    rows = (row for row in across.rows if any(row[1]) and row[0] not in is_skipped)
    table = _table(rows, [], where, options, traits)
    # They are lines of the file, and the table's own are its columns.
    margin = [(OTHER_AXIS + line, cells) for line, cells in sorted([*comments, *across.margin])]
    return replace(table, margin=margin, dropped=frozenset(is_skipped))


def _table(
    rows: Iterable[Row], margin: list[Row], where: str, options: ReadOptions, traits: dict[str, Any]
) -> Table:
    head = list(islice(rows := iter(rows), SEARCH_ROWS))
    index = _header_index(head, where, options) if options.header else None
    if index is None:
        header = numbered_titles(next((len(row) for _, row in head if len(row) > 1), 1))
    else:
        margin += head[:index]
        (traits["header_line"], header), head = head[index], head[index + 1 :]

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


def _header_index(head: list[Row], where: str, options: ReadOptions) -> int | None:
    """Finds the header. A list that has none is read only if the options number its columns."""
    index = find_header(head, options)[1]
    header = head[index][1]
    if options.places_all:
        return _header_of_sizes(head, index, where, options)
    has_two_numbers = sum(map(is_amount, header)) >= 2
    if _names_both(header, options) or not (has_two_numbers or has_no_header(head, index, options)):
        return index
    if has_two_numbers or not numbered_cells(header, options):
        raise InputError(
            f"{where} has no header; add one, or give --no-header with the columns' numbers, "
            "as in --profit-column 1 --weight-column 2; if its titles are numbers, give those"
        )
    problem = "no row looks like a header, so each is read as an item"
    report([Doubt(problem, "confirm it with --no-header, or add a header")], where)
    return None


def _header_of_sizes(head: list[Row], index: int, where: str, options: ReadOptions) -> int | None:
    header, widths = head[index][1], [sum(map(bool, cells)) for _, cells in head]
    if header_score(header, options) < 2 and not any(any(map(is_a_size, row)) for _, row in head):
        return widths.index(max(widths))  # a list of names
    if header_score(header, options) == 2 or not (sizes := sum(map(is_a_size, header))):
        return index
    if sizes > 1:
        raise InputError(
            f"{where} has no header; add one, or give --no-header with the columns' numbers, "
            "as in --size-column 1 --quantity-column 2"
        )
    if any(len(cells) > 1 for _, cells in head):
        problem = "no row looks like a header, so each is read as an item"
        report([Doubt(problem, "confirm it with --no-header, or add a header")], where)
    return None


def _names_both(header: Sequence[str], options: ReadOptions) -> bool:
    """Tells whether a header names both the profit and the weight by their titles.

    A column's number would fit a row of data as well.
    """
    titles = {title.casefold() for title in header}
    given = (options.profit_column, options.weight_column)
    by_title = all(name is None or str(name).casefold() in titles for name in given)
    numbered = any(str(name).isdecimal() and len(str(name)) < 3 for name in given)
    return by_title and not numbered and header_score(header, options) == 2
