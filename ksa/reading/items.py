"""This module finds a table's items, for text, workbooks, JSON and Python's tables alike."""

from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.stock import BinKind, Bins
from ksa.model.decimals import Column
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.notation.amounts import mark_shown_by
from ksa.notation.capacity import Stated, limit_for, weights_of
from ksa.notation.doubts import report
from ksa.notation.kinds import holds_dates
from ksa.notation.sizes.style import Notation
from ksa.reading.asides import Asides, find_asides
from ksa.reading.bins.columns import size_roles, with_a_count
from ksa.reading.checks.columns import COLUMN_CHECKS
from ksa.reading.checks.findings import Reading
from ksa.reading.checks.line_totals import line_totals
from ksa.reading.checks.money import refuse_money_for_a_measure
from ksa.reading.checks.rows import ROW_CHECKS
from ksa.reading.columns import NEEDED, find_columns
from ksa.reading.incomplete_rows import items_with_numbers
from ksa.reading.options import NO_COLUMN, ReadOptions
from ksa.reading.totals import without_totals
from ksa.rules.checks.beside import ignored_columns
from ksa.rules.language.names import Titles
from ksa.rules.lookup import Lookup
from ksa.table import LeftOut, Table


class Items(NamedTuple):
    """Holds what a table says, before any rule."""

    model: Model
    names: Sequence[str] | None
    table: Table
    note: str | None
    notations: dict[str, Notation]


def read_items(
    table: Table, where: str, options: ReadOptions, stated: Stated | None = None
) -> Items:
    """Finds the table's items, with the capacity if there is one."""
    table = with_options(with_a_count(table, options), options)
    _refuse_bad_grammar(table, where, options)
    width = len(table.header)
    whole, asides, wanted = _with_roles(table, where, options, stated is not None)
    whole = replace(whole, shown_mark=_shown_mark(whole))
    table = replace(items_with_numbers(whole, asides, where, options), units=asides.units)
    _check_widths(table, where)
    given = options.capacity
    if options.places_all:
        is_open = not (options.is_a_split or options.given("bin", "bins"))
        is_stated = stated or any(limit.is_capacity for limit in asides.limits)
        given = (
            (stated or _stated_capacity(table, asides, where)) if is_open and is_stated else None
        )
    elif given is None and "weight" in wanted and not options.knapsacks:
        given = stated or _stated_capacity(table, asides, where)
    table, numbers, totals, likely_totals = without_totals(table, where, options)

    # The stand-ins have done their part.
    roles = {role: i for role, i in table.roles.items() if role in wanted or role not in NEEDED}
    amounts = {role: found for role, found in numbers.amounts.items() if role in roles}
    table = replace(
        table,
        header=table.header[:width],
        columns=table.columns[:width],
        roles=roles,
        decimal_mark=numbers.decimal_mark,
        left_out=_left_out(whole, table, asides, totals, width),
    )

    constraints: tuple[Constraint, ...] = ()
    if given is not None:
        if options.weight_column is None:
            refuse_money_for_a_measure(table, given, where)
        weights = weights_of(table, roles["weight"], amounts["weight"], numbers.decimal_mark)
        capacity = limit_for(weights, given, options.decimal, "the capacity")
        column = amounts["weight"].column
        constraints = (Constraint(table.titles["weight"], column, "<=", capacity, len(column)),)
    model = Model(numbers.amounts["profit"].column, constraints, numbers.counts)
    if options.places_all:
        kinds = tuple(BinKind(None, (one.limit,)) for one in constraints)
        bins = Bins((table.titles["weight"],), (amounts["weight"].column,), kinds)
        model = replace(model, rules=(), bins=bins)
    names = table.column("name") if "name" in roles else None
    notations = {table.titles[r]: own.notation for r, own in amounts.items() if own.notation}

    lines = [row.line for row in totals]
    reading = Reading(where, table, options, amounts, asides, lines, likely_totals)
    checks = *ROW_CHECKS, *COLUMN_CHECKS, line_totals
    report((doubt for check in checks for doubt in check(reading)), where)
    if not options.has_rules:  # else they tell which rows count
        lookup = Lookup(table, {}, names, where)
        report(ignored_columns(model, (), lookup, options.capacity), where)
    return Items(model, names, table, _note(table), notations)


def with_options(table: Table, options: ReadOptions) -> Table:
    """Notes in the table what the options say of its cells."""
    if not (options.link_titles or options.dates or options.name_column):
        return table
    titles = Titles(table.header)
    firsts = (place for title in options.link_titles for place in titles.places(title))
    return replace(
        table,
        link_columns=frozenset(place for first in firsts for place in table.repeats_of(first)),
        date_order=options.dates,
        has_chosen_names=options.name_column is not None,
        has_no_names=options.name_column == NO_COLUMN and not titles.places(NO_COLUMN),
    )


def _refuse_bad_grammar(table: Table, where: str, options: ReadOptions) -> None:
    """Refuses a rule that does not parse, before its lack of columns can mislead the reader."""
    if unparsed := options.named.under(table.header).unparsed:
        later = dict.fromkeys(("profit", "weight"), Column(np.zeros(len(table.lines), np.int64)))
        for text in unparsed if table.line_word != "item" else ():
            text.parsed(Lookup(table, later, None, where).quiet())


def _left_out(
    whole: Table, items: Table, asides: Asides, totals: list[LeftOut], width: int
) -> list[LeftOut]:
    header = whole.header[:width]
    whole = replace(whole, header=header, columns=whole.columns[:width])
    rows = [*whole.left_out, *asides.left_out(whole), *totals]
    for line in items.dropped - whole.dropped - {row.line for row in rows}:
        cells = whole.row(bisect_left(whole.lines, line))
        rows.append(LeftOut(line, cells, "it has an empty cell", "drop --empty skip"))
    return sorted((row._replace(cells=row.cells[:width]) for row in rows), key=attrgetter("line"))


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
    if options.places_all:
        roles = size_roles(table, where, options)
        found = replace(table, roles={"profit": roles["weight"], **roles})
        return found, find_asides(found, has_only_sizes=True), ["weight"]
    goal = Titles(table.header).places(options.objective_title or "")
    is_by_date = bool(goal) and holds_dates(table.columns[goal[0]])
    own = ["profit"] * (not (options.named.under(table.header).has_own_objective or is_by_date))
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
        named = options.named.under(table.header)
        summed = [index for index in named.summed if not holds_dates(table.columns[index])]
        real = [roles[role] for role in NEEDED if role in roles]
        others = [index for index in summed if index not in real and all(table.columns[index])]
        if not (spare := [*others, *real, *(i for i in summed if i in named.summed_in_full)]):
            spare, ones = [len(table.header)], ["1"] * len(table.lines)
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
