"""A table -> an instance: what text tables, workbooks and JSON have in common."""

from dataclasses import replace
from typing import NamedTuple

from ksa.errors import InputError
from ksa.formats.amounts import Amounts, Cells, hinting, parse_columns
from ksa.formats.asides import Asides, find_asides
from ksa.formats.capacity import Stated, Weights, capacity_for
from ksa.formats.column_checks import COLUMN_CHECKS
from ksa.formats.columns import NEEDED, NO_COLUMN, NUMERIC, find_columns, with_name_column
from ksa.formats.doubts import report
from ksa.formats.options import ReadOptions
from ksa.formats.reading import Reading
from ksa.formats.row_checks import ROW_CHECKS
from ksa.formats.summaries import summary_rows
from ksa.formats.totals import labelled_totals, summing_rows
from ksa.instance import Instance, Source
from ksa.model.linear import Counts, whole_counts
from ksa.table import Percentage, Table


class _Numbers(NamedTuple):
    amounts: dict[str, Amounts]
    counts: Counts | None
    decimal_mark: str | None


def instance_from(
    table: Table, where: str, options: ReadOptions, stated: Stated | None = None
) -> Instance:
    table = replace(table, roles=find_columns(table, where, options))
    asides = find_asides(table)
    table = table.without(asides.rows)
    _check_widths(table, where)
    if options.capacity is None:
        stated = stated or _stated_capacity(table, asides, where)
    table = replace(table, roles=with_name_column(table, options))
    table, numbers, totals, likely_totals = _items(table, where, options)

    reading = Reading(table, options, numbers.amounts, asides, totals, likely_totals)
    profits, weights = (numbers.amounts[role] for role in NEEDED)
    are_fractions = bool(table.sheet) and Percentage in set(map(type, table.column("weight")))
    scale = Weights(weights, reading.titled_unit("weight"), are_fractions, numbers.decimal_mark)
    capacity = capacity_for(scale, options, stated)
    report((doubt for check in (*ROW_CHECKS, *COLUMN_CHECKS) for doubt in check(reading)), where)

    names = table.column("name") if "name" in table.roles else None
    instance = Instance(
        profits.column, weights.column, capacity, name="", names=names, quantities=numbers.counts
    )
    instance.source = Source(table)
    return instance


def _check_widths(table: Table, where: str) -> None:
    for line in table.lines if table.overlong else ():
        if line in table.overlong:
            raise InputError(
                f"{where}, {table.place([line])}, column {len(table.header) + 1}: the row has more "
                "cells than the header; put quotes around any cell that holds the delimiter"
            )


def _stated_capacity(table: Table, asides: Asides, where: str) -> Stated:
    limits = [limit for limit in asides.limits if limit.is_capacity]
    if not limits:
        raise InputError(f"{where} states no capacity; give it with --capacity")
    if len({(limit.text, limit.unit) for limit in limits}) > 1:
        place = table.place([limit.lines[-1] for limit in limits])
        raise InputError(f"{where}, {place}: each states a limit; choose one with --capacity")
    lines, _, text, unit = limits[0]
    return Stated(text, f"{where}, {table.place(lines[-1:])}", unit)


def _numbers(table: Table, where: str, options: ReadOptions) -> _Numbers:
    def cells(role: str) -> Cells:
        column = f"column {table.roles[role] + 1} ({table.titles[role]})"
        return Cells(
            table.column(role),
            lambda index: f"{where}, {table.place([table.lines[index]])}, {column}",
            f"use --quantity-column {NO_COLUMN}" if role == "quantity" else "",
        )

    columns = {role: cells(role) for role in NUMERIC if role in table.roles}
    parsed, mark = parse_columns(list(columns.values()), options.decimal, table.delimiter in ", ")
    amounts, counts = dict(zip(columns, parsed, strict=True)), None
    if "quantity" in columns:
        with hinting(columns["quantity"]):
            counts = whole_counts(amounts["quantity"].column, columns["quantity"].place)
    return _Numbers(amounts, counts, mark)


def _items(
    table: Table, where: str, options: ReadOptions
) -> tuple[Table, _Numbers, list[int], list[int]]:
    """The items and their numbers, the lines of skipped totals, and those that may be totals."""
    totals: list[int] = []
    likely: list[int] = []
    draft = numbers = None
    if options.totals != "keep":
        numeric = {table.roles[role] for role in NUMERIC if role in table.roles}
        naming = {0, table.roles.get("name", 0)} - numeric
        # Labelled totals go first, since their cells need not be numbers.
        rows = labelled_totals([table.columns[index] for index in naming])
        totals, table = [table.lines[row] for row in rows], table.without(rows)

        draft = _with_zero_for_no_quantity(table)
        numbers = _numbers(draft, where, options)
        columns = [numbers.amounts[role].column for role in NEEDED]
        sums = summing_rows(columns, numbers.counts, [table.columns[index] for index in naming])
        summaries = summary_rows(table, columns)
        rows = sorted({*sums[0], *summaries[0]})
        totals = sorted(totals + [table.lines[row] for row in rows])
        likely = [table.lines[row] for row in sorted({*sums[1], *summaries[1]}.difference(rows))]
        if totals and options.totals != "skip":
            raise InputError(
                f"{where}, {table.place(totals)}: this looks like a totals row; "
                "use --totals skip, or --totals keep if it is an item"
            )
        table = table.without(rows)
    if numbers is None or table is not draft:
        numbers = _numbers(table, where, options)
    return table, numbers, totals, likely


def _with_zero_for_no_quantity(table: Table) -> Table:
    """A total often has none."""
    if "quantity" not in table.roles or "" not in table.column("quantity"):
        return table
    columns = list(table.columns)
    columns[table.roles["quantity"]] = [cell or "0" for cell in table.column("quantity")]
    return replace(table, columns=columns)
