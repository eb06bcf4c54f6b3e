"""Rows of cells -> an instance: what CSV, workbooks and JSON have in common."""

import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from ksa.errors import InputError
from ksa.formats.columns import find_columns, header_score
from ksa.formats.options import ReadOptions
from ksa.formats.spelling import Cells, given_capacity, looks_numeric, parse_columns
from ksa.instance import MOST_ITEMS, Instance, Source, check_size, whole_counts
from ksa.table import Table

Row = tuple[int, list[str]]  # its line, and its cells without the spaces around them

HEADER_SEARCH_ROWS = 50
_TOTAL = re.compile(
    r"(grand |sub[- ]?)?(totals?|sum|totaa?l|totale|suma|summa|somme|summe|gesamt(summe)?|toplam)"
    r"( \(.*\))?:?",
    re.IGNORECASE,
)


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
    if options.totals != "keep":
        table = _without_totals(table, _labelled_totals(table, found), where, options)

    def cells(role: str) -> Cells:
        column = f"column {found[role] + 1} ({table.header[found[role]]})"
        return Cells(
            table.columns[found[role]],
            lambda index: f"{where}, {table.line_word} {table.lines[index]}, {column}",
        )

    roles = [role for role in ("profit", "weight", "quantity") if role in found]
    point_is_usual = table.delimiter in ", "
    columns, mark = parse_columns(list(map(cells, roles)), options.decimal, point_is_usual)
    names = table.columns[found["name"]] if "name" in found else None
    counts = whole_counts(columns[2], cells("quantity").place) if len(roles) == 3 else None

    if options.totals != "keep" and _last_row_sums(columns[:2], counts, names):
        shorter = _without_totals(table, [len(table.lines) - 1], where, options)
        return instance_from(shorter, where, replace(options, totals="keep"), capacity)
    if options.capacity is not None:
        capacity = given_capacity(options, mark)
    instance = Instance(columns[0], columns[1], capacity, name="", names=names, quantities=counts)
    instance._source = Source(table)
    return instance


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


def _labelled_totals(table: Table, found: dict[str, int]) -> list[int]:
    others = {0, found.get("name", 0)} - {found["profit"], found["weight"]}
    labels = (enumerate(table.columns[column]) for column in others)
    return sorted({row for row, label in chain(*labels) if _TOTAL.fullmatch(label)})


def _last_row_sums(columns: Sequence[Any], counts: Any, names: Sequence[str] | None) -> bool:
    """A few small items add up by chance, so a row like the others needs more above it."""
    unnamed = names is not None and len(names) > 0 and not names[-1]
    if len(columns[0]) <= (2 if unnamed else 3) or not columns[1].scaled[-1]:
        return False
    scaled = [column.scaled for column in columns]
    if all(values[:-1].sum() == values[-1] for values in scaled):
        return True
    return counts is not None and all(
        np.dot(values[:-1].astype(object), counts[:-1]) == values[-1] for values in scaled
    )


def _without_totals(table: Table, rows: list[int], where: str, options: ReadOptions) -> Table:
    if not rows:
        return table
    if options.totals != "skip":
        raise InputError(
            f"{where}, {table.line_word} {table.lines[rows[0]]}: this looks like a totals row; "
            "use --totals skip, or --totals keep if it is an item"
        )
    kept = np.delete(np.arange(len(table.lines)), rows).tolist()
    columns = [[column[row] for row in kept] for column in table.columns]
    return replace(table, columns=columns, lines=[table.lines[row] for row in kept])
