"""This module reads a table's numbers, and settles by them which of its rows are totals."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ksa.errors import InputError
from ksa.model.sizes import Counts, whole_counts
from ksa.notation.amounts import Amounts, Cells, hinting, parse_columns, refuse_empty
from ksa.notation.kinds import Kind, profile_of
from ksa.notation.totals import (
    Labels,
    balances,
    labelled_totals,
    sounds_like_a_summary,
    summing_rows,
)
from ksa.reading.columns import NEEDED, NUMERIC
from ksa.reading.options import NO_COLUMN, ReadOptions
from ksa.reading.summaries import summary_rows
from ksa.table import LeftOut, Table

_MOST_CHANCE_ROWS = 8
_CAUSES = "it looks like a total", "--totals keep makes it an item"


class Numbers(NamedTuple):
    amounts: dict[str, Amounts]
    counts: Counts | None
    decimal_mark: str | None


def _numbers(table: Table, where: str, options: ReadOptions) -> Numbers:
    def cells(role: str) -> Cells:
        column = table.column_place(table.roles[role])
        return Cells(
            table.column(role),
            lambda index: f"{where}, {table.place([table.lines[index]])}, {column}",
            f"use --quantity-column {NO_COLUMN}" if role == "quantity" else "",
            title=table.titles[role],
        )

    columns = {role: cells(role) for role in NUMERIC if role in table.roles}
    for own in columns.values():
        refuse_empty(own)
    marks = options.decimal, table.delimiter in ", ", table.shown_mark
    distinct = {table.roles[role]: own for role, own in reversed(columns.items())}  # by position
    places = [*dict.fromkeys(table.roles[role] for role in columns)]
    parsed, mark = parse_columns([distinct[at] for at in places], *marks)
    amounts, counts = {role: parsed[places.index(table.roles[role])] for role in columns}, None
    if "quantity" in columns:
        with hinting(columns["quantity"]):
            counts = whole_counts(amounts["quantity"].column, columns["quantity"].place)
    return Numbers(amounts, counts, mark)


def without_totals(
    table: Table, where: str, options: ReadOptions
) -> tuple[Table, Numbers, list[LeftOut], list[int]]:
    """Gives the items, their numbers, the skipped totals, and the lines of possible ones."""
    if options.totals == "keep":
        return table, _numbers(table, where, options), [], []
    numeric = {table.roles[role] for role in NUMERIC if role in table.roles}
    naming = {0, table.roles.get("name", 0)} - numeric
    # Labelled totals go first, since their cells need not be numbers.
    rows = labelled_totals([table.columns[index] for index in naming])
    totals = [LeftOut(table.lines[row], table.row(row), *_CAUSES) for row in rows]
    table = table.without(rows)

    draft = _with_zero_for_no_quantity(table)
    numbers = _numbers(draft, where, options)
    sure, suspects, by_name_alone = set[int](), set[int](), set[int]()
    if not (totals and _sums_them_all(totals[-1], table, numbers)):
        columns = [numbers.amounts[role].column for role in NEEDED]
        sums = summing_rows(columns, numbers.counts, [table.columns[index] for index in naming])
        if options.places_all:
            sums = _without_chance_sums(sums, [table.columns[index] for index in naming], table)
        summaries = summary_rows(table, columns)
        sure, by_name_alone = {*sums[0], *summaries[0]}, set(sums[1]).difference(summaries[1])
        suspects = _without_the_keyed({*sums[1], *summaries[1]} - sure, table)
    suspects |= balances(table.columns) - sure
    doubtful = suspects if options.totals == "skip" else set()
    if doubtful and (sure or totals):  # then a "Total Recall" amid the items is one of them
        doubtful = doubtful - _amid_the_items(table, by_name_alone, sorted(sure))
    totals += [LeftOut(table.lines[row], table.row(row), *_CAUSES) for row in sure]
    totals += [LeftOut(table.lines[row], table.row(row), *_CAUSES, "include") for row in doubtful]
    totals.sort(key=lambda row: row.line)
    if totals and options.totals != "skip":
        raise InputError(
            f"{where}, {table.place([row.line for row in totals])}: this looks like a totals row; "
            "use --totals skip, or --totals keep if it is an item"
        )
    likely = [table.lines[row] for row in sorted(suspects - doubtful)]
    table = table.without(sure | doubtful)
    return table, numbers if table is draft else _numbers(table, where, options), totals, likely


def _without_chance_sums(
    sums: tuple[list[int], list[int]], labels: Labels, table: Table
) -> tuple[list[int], list[int]]:
    """Keeps a piece that is as large as all the others together, unless its label agrees."""
    sure = [
        row
        for row in sums[0]
        if any(not own[row] or sounds_like_a_summary(own[row], loosely=True) for own in labels)
    ]
    is_no_chance = len(table.lines) > _MOST_CHANCE_ROWS
    return sure, sums[1] + [row for row in sums[0] if row not in sure and is_no_chance]


def _sums_them_all(total: LeftOut, table: Table, numbers: Numbers) -> bool:
    """Tells whether a total counts every other row, which shows that each of them is an item."""
    roles = [role for role in NEEDED if total.cells[table.roles[role]]]
    cells = [Cells([total.cells[table.roles[role]]], str) for role in roles]
    with suppress(InputError):
        stated = parse_columns(cells, numbers.decimal_mark, point_is_usual=True)[0]
        columns = (numbers.amounts[role].column for role in roles)
        sums = [column.number(column.scaled.sum()) for column in columns]
        return any(sums) and sums == [amounts.column[0] for amounts in stated]
    return False


def _without_the_keyed(rows: set[int], table: Table) -> set[int]:
    """Drops the rows that have a key such as WEB-4 beside their name, since no summary has one."""
    others = set(range(len(table.header)) if rows else ()) - set(table.roles.values())
    for index in others:
        kind, _, is_numeric = profile_of(table, index)
        if kind is Kind.IDENTIFIER and not is_numeric:
            rows = {row for row in rows if not re.search(r"\d", table.columns[index][row])}
    return rows


def _amid_the_items(table: Table, suspects: set[int], totals: list[int]) -> set[int]:
    """Gives the suspect rows that are not set apart, and have an item somewhere below them."""
    others = suspects.union(totals)
    last = next((row for row in reversed(range(len(table.lines))) if row not in others), 0)
    inner = (row for row in suspects if row < last)
    return {row for row in inner if not (table.follows_a_gap(row) or table.follows_a_gap(row + 1))}


def _with_zero_for_no_quantity(table: Table) -> Table:
    """Fills each empty quantity with 0, since a totals row often has none."""
    if "quantity" not in table.roles or "" not in table.column("quantity"):
        return table
    columns = list(table.columns)
    columns[table.roles["quantity"]] = [cell or "0" for cell in table.column("quantity")]
    return replace(table, columns=columns)
