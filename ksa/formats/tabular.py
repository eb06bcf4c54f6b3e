"""Rows of cells -> an instance: what CSV, workbooks and JSON have in common."""

import warnings
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any, NamedTuple

from ksa.decimals import Column
from ksa.errors import InputError, KsaWarning
from ksa.formats.columns import find_columns, header_score
from ksa.formats.options import ReadOptions
from ksa.formats.spelling import Cells, given_capacity, looks_numeric, parse_columns
from ksa.formats.totals import announce, labelled_totals, summing_rows, without_rows
from ksa.instance import MOST_ITEMS, Counts, Instance, Source, check_size, whole_counts
from ksa.table import Table

Row = tuple[int, list[str]]  # its line, and its cells without the spaces around them

HEADER_SEARCH_ROWS = 50


def find_header(head: Sequence[Row], options: ReadOptions) -> tuple[int, int]:
    """(how well, index) for the likeliest header among the first rows.

    Titles stand above the header and may use its words, so of equals the last before the first row
    of numbers wins.
    """
    best = 0, 0, 0
    for index, (_, cells) in enumerate(head):
        filled = [cell for cell in cells if cell]
        numbers = sum(map(looks_numeric, filled))
        score = header_score(cells, options)
        if numbers >= 2 and (best[0] == 2 or score < 2):
            break
        if numbers < len(filled):
            best = max(best, (score, min(len(filled) - numbers, 2), index))
    return best[0], best[2]


def build_table(rows: Iterable[Row], where: str, options: ReadOptions, **traits: Any) -> Table:
    rows = (row for row in rows if any(row[1]) and not _is_comment(row[1]))
    head = list(islice(rows, HEADER_SEARCH_ROWS))
    if not head:
        raise InputError(f"{where} has no rows; give a table with a header")
    if options.header:
        index = find_header(head, options)[1]
        header, head = head[index][1], head[index + 1 :]
        if sum(map(looks_numeric, header)) >= 2 and not _names_both(header, options):
            raise InputError(
                f"{where} has no header; add one, or give --no-header with the columns' numbers, "
                "as in --profit-column 1 --weight-column 2"
            )
    else:
        header = [f"column {number + 1}" for number in range(len(head[0][1]))]

    width, word = len(header), traits.get("line_word", "line")
    cells: list[str] = []
    lines = array("q")
    for line, row in islice(chain(head, rows), MOST_ITEMS + 1):
        if len(row) != width:
            if any(row[width:]):
                raise InputError(
                    f"{where}, {word} {line}, column {width + 1}: the row has more cells than the "
                    "header; put quotes around any cell that holds the delimiter"
                )
            row = (row + [""] * width)[:width]
        cells += row
        lines.append(line)
    check_size(len(lines), where)
    return Table(header, [cells[column::width] for column in range(width)], lines, **traits)


def instance_from(table: Table, where: str, options: ReadOptions, capacity: Any = None) -> Instance:
    found = find_columns(table.header, where, options)
    if options.capacity is None and capacity is None:
        raise InputError(f"{where} states no capacity; give it with --capacity")
    if "name" not in found and options.name_column is None:
        found |= _first_text_column(table, set(found.values()))
    if options.totals == "keep":
        numbers = _numbers(table, found, where, options)
    else:
        table, numbers = _without_totals(table, found, where, options)
    (profits, weights), counts, mark = numbers
    if len(weights) > 1 and weights.scaled.max() <= 0:
        message = "no weight is above 0; check their signs, and that formulas were calculated"
        warnings.warn(f"{where}: {message}", KsaWarning, stacklevel=2)

    if options.capacity is not None:
        capacity = given_capacity(options, mark)
    names = table.columns[found["name"]] if "name" in found else None
    instance = Instance(profits, weights, capacity, name="", names=names, quantities=counts)
    instance._source = Source(replace(table, roles=found))
    return instance


class _Numbers(NamedTuple):
    columns: list[Column]  # profits and weights
    counts: Counts | None
    decimal_mark: str | None


def _numbers(table: Table, found: dict[str, int], where: str, options: ReadOptions) -> _Numbers:
    def cells(role: str) -> Cells:
        column = f"column {found[role] + 1} ({table.header[found[role]]})"
        return Cells(
            table.columns[found[role]],
            lambda index: f"{where}, {table.line_word} {table.lines[index]}, {column}",
        )

    roles = [role for role in ("profit", "weight", "quantity") if role in found]
    try:
        columns, mark = parse_columns(
            list(map(cells, roles)), options.decimal, table.delimiter in ", "
        )
        counts = whole_counts(columns[2], cells("quantity").place) if len(roles) == 3 else None
    except InputError as error:
        if len(roles) == 3 and f", column {found['quantity'] + 1} (" in str(error):
            raise InputError(f"{error}, or use --quantity-column none") from None
        raise
    return _Numbers(columns[:2], counts, mark)


def _without_totals(
    table: Table, found: dict[str, int], where: str, options: ReadOptions
) -> tuple[Table, _Numbers]:
    """Labelled totals go first, since their cells need not be numbers."""
    numeric = {index for role, index in found.items() if role != "name"}
    naming = {0, found.get("name", 0)} - numeric
    rows = labelled_totals([table.columns[index] for index in naming])
    lines, table = [table.lines[row] for row in rows], without_rows(table, rows)

    draft = table
    if "quantity" in found and "" in table.columns[found["quantity"]]:  # as a total's often is
        columns = list(table.columns)
        columns[found["quantity"]] = [cell or "0" for cell in columns[found["quantity"]]]
        draft = replace(table, columns=columns)
    numbers = _numbers(draft, found, where, options)
    rows, doubts = summing_rows(*numbers[:2], [table.columns[index] for index in naming])
    lines = sorted(lines + [table.lines[row] for row in rows])
    doubts = [table.lines[row] for row in doubts]
    announce(where, table.line_word, lines, doubts, options.totals == "skip")
    table = without_rows(table, rows)
    return table, numbers if table is draft else _numbers(table, found, where, options)


def _is_comment(cells: list[str]) -> bool:
    return (
        cells[0].startswith("#") and not any(map(looks_numeric, cells[1:])) and not any(cells[2:])
    )


def _names_both(header: Sequence[str], options: ReadOptions) -> bool:
    """By their titles: a column's number would fit a row of data as well."""
    titles = {title.casefold() for title in header}
    given = (options.profit_column, options.weight_column)
    by_title = all(name is None or str(name).casefold() in titles for name in given)
    numbered = any(str(name).isdecimal() and len(str(name)) < 3 for name in given)
    return by_title and not numbered and header_score(header, options) == 2


def _first_text_column(table: Table, taken: set[int]) -> dict[str, int]:
    for index, column in enumerate(table.columns):
        if index not in taken and column and column[0] and not looks_numeric(column[0]):
            return {"name": index}
    return {}
