"""This module turns a table into an instance, for text tables, workbooks and JSON alike."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ksa.errors import InputError
from ksa.formats.options import ReadOptions
from ksa.formats.tables.asides import Asides, find_asides
from ksa.formats.tables.column_checks import COLUMN_CHECKS
from ksa.formats.tables.columns import NEEDED, NO_COLUMN, NUMERIC, find_columns
from ksa.formats.tables.incomplete_rows import items_with_numbers
from ksa.formats.tables.line_totals import line_totals
from ksa.formats.tables.reading import Reading
from ksa.formats.tables.row_checks import ROW_CHECKS
from ksa.formats.tables.summaries import summary_rows
from ksa.instance import Instance, Source
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, whole_counts
from ksa.notation.amounts import Amounts, Cells, hinting, mark_shown_by, parse_columns, refuse_empty
from ksa.notation.capacity import Stated, limit_for, weights_of
from ksa.notation.doubts import report
from ksa.notation.totals import labelled_totals, summing_rows
from ksa.table import Table


class _Numbers(NamedTuple):
    amounts: dict[str, Amounts]
    counts: Counts | None
    decimal_mark: str | None


def instance_from(
    table: Table, where: str, options: ReadOptions, stated: Stated | None = None
) -> Instance:
    """Builds the table's instance, with the capacity if there is one. Rules come later."""
    width = len(table.header)
    table, asides, wanted = _with_roles(table, where, options, stated is not None)
    table = replace(table, shown_mark=_shown_mark(table))
    table = replace(items_with_numbers(table, asides, where, options), units=asides.units)
    _check_widths(table, where)
    given = options.capacity
    if given is None and "weight" in wanted and not options.knapsacks:
        given = stated or _stated_capacity(table, asides, where)
    table, numbers, totals, likely_totals = _items(table, where, options)

    # The stand-ins have done their part.
    roles = {role: i for role, i in table.roles.items() if role in wanted or role not in NEEDED}
    amounts = {role: found for role, found in numbers.amounts.items() if role in roles}
    header, columns = table.header[:width], table.columns[:width]
    table = replace(
        table, header=header, columns=columns, roles=roles, decimal_mark=numbers.decimal_mark
    )

    constraints: tuple[Constraint, ...] = ()
    if given is not None:
        weights = weights_of(table, roles["weight"], amounts["weight"], numbers.decimal_mark)
        capacity = limit_for(weights, given, options.decimal, "the capacity")
        column = amounts["weight"].column
        constraints = (Constraint(table.titles["weight"], column, "<=", capacity, len(column)),)
    reading = Reading(where, table, options, amounts, asides, totals, likely_totals)
    report(
        (doubt for check in (*ROW_CHECKS, *COLUMN_CHECKS, line_totals) for doubt in check(reading)),
        where,
    )

    model = Model(numbers.amounts["profit"].column, constraints, numbers.counts)
    instance = Instance.of(model, "", table.column("name") if "name" in roles else None)
    instance.source = Source(table, note=_note(table))
    return instance


def _shown_mark(table: Table) -> str | None:
    """Gives the decimal mark that the delimiter suggests, if some column shows it too.

    A column that is not used may hold versions or codes, so the two must agree.
    """
    mark = {",": ".", ";": ","}.get(table.delimiter) if table.sheet is None else None
    return mark_shown_by(table.columns, mark) if mark else None


def _note(table: Table) -> str | None:
    if table.title_lines:
        return "each column of the file is read as an item"
    if table.other_columns and table.header_line:
        return (
            f"only the table under {table.place([table.header_line])} is read, not those beside it"
        )
    return None


def _with_roles(
    table: Table, where: str, options: ReadOptions, states_a_capacity: bool
) -> tuple[Table, Asides, Sequence[str]]:
    """Gives the table with its roles, its asides, and which of the profit and the weight are real.

    Under rules a weight is optional.
    """
    own = ["profit"] * (not options.titles(table.header).has_own_objective)
    is_needed = (
        options.capacity is not None
        or options.knapsacks
        or states_a_capacity
        or not options.has_limits
    )
    with suppress(*[InputError] * (not is_needed)):
        found = _with_stand_ins(
            table, find_columns(table, where, options, [*own, "weight"]), options
        )
        asides = find_asides(found)
        if is_needed or any(limit.is_capacity for limit in asides.limits):
            return found, asides, [*own, "weight"]
    found = _with_stand_ins(table, find_columns(table, where, options, own), options)
    return found, find_asides(found), own


def _with_stand_ins(table: Table, roles: dict[str, int], options: ReadOptions) -> Table:
    """Gives the table these roles, with a borrowed column for a missing profit or weight.

    Items are told from other rows by two columns of numbers.
    """
    if not set(NEEDED) <= set(roles):
        titles = [title.casefold() for title in table.header]
        summed = [titles.index(t) for t in options.titles(table.header).summed if t in titles]
        real = [roles[role] for role in NEEDED if role in roles]
        others = [index for index in summed if index not in real and all(table.columns[index])]
        if not (spare := [*others, *real, *summed]):
            spare, ones = [len(titles)], ["1"] * len(table.lines)
            table = replace(table, header=[*table.header, "count"], columns=[*table.columns, ones])
        roles = dict.fromkeys(NEEDED, spare[0]) | roles
    return replace(table, roles=roles)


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
        raise InputError(f"{where} states no capacity; give it with --capacity, or give a --rule")
    if len({(limit.text, limit.unit) for limit in limits}) > 1:
        place = table.place([limit.lines[-1] for limit in limits])
        raise InputError(f"{where}, {place}: each states a limit; choose one with --capacity")
    lines, _, text, unit = limits[0]
    return Stated(text, f"{where}, {table.place(lines[-1:])}", unit)


def _numbers(table: Table, where: str, options: ReadOptions) -> _Numbers:
    def cells(role: str) -> Cells:
        column = table.column_place(table.roles[role])
        return Cells(
            table.column(role),
            lambda index: f"{where}, {table.place([table.lines[index]])}, {column}",
            f"use --quantity-column {NO_COLUMN}" if role == "quantity" else "",
        )

    columns = {role: cells(role) for role in NUMERIC if role in table.roles}
    for own in columns.values():
        refuse_empty(own)
    marks = options.decimal, table.delimiter in ", ", table.shown_mark
    parsed, mark = parse_columns(list(columns.values()), *marks)
    amounts, counts = dict(zip(columns, parsed, strict=True)), None
    if "quantity" in columns:
        with hinting(columns["quantity"]):
            counts = whole_counts(amounts["quantity"].column, columns["quantity"].place)
    return _Numbers(amounts, counts, mark)


def _items(
    table: Table, where: str, options: ReadOptions
) -> tuple[Table, _Numbers, list[int], list[int]]:
    """Gives the items, their numbers, and the lines of skipped totals and of possible ones."""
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
        suspects = {*sums[1], *summaries[1]}.difference(rows)
        if options.totals == "skip":
            # Beside true totals, a "Total Recall" amid the items that sums nothing is one of them.
            spared = _amid_the_items(table, set(sums[1]).difference(summaries[1]), rows)
            rows = sorted(suspects.difference(spared if rows or totals else ()).union(rows))
        totals = sorted(totals + [table.lines[row] for row in rows])
        likely = [table.lines[row] for row in sorted(suspects.difference(rows))]
        if totals and options.totals != "skip":
            raise InputError(
                f"{where}, {table.place(totals)}: this looks like a totals row; "
                "use --totals skip, or --totals keep if it is an item"
            )
        table = table.without(rows)
    if numbers is None or table is not draft:
        numbers = _numbers(table, where, options)
    return table, numbers, totals, likely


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
