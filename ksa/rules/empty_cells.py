"""This module settles cells without a number, where a rule excludes their row or by `--empty`."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ksa.errors import InputError
from ksa.model.model import Model
from ksa.rules.language.names import is_a_number
from ksa.rules.language.parsing import in_rule, parse_rule
from ksa.rules.language.parts import (
    Items,
    Pick,
    Rule,
    Total,
    Where,
    compared_titles,
    summed_in,
    titles_in,
)
from ksa.rules.lookup import Lookup
from ksa.rules.options import RuleOptions
from ksa.rules.selecting import matching
from ksa.table import Blank, Table, Typed, Unused

QuietLookup = Callable[[Table], Lookup]


def without_empty_cells(
    table: Table, used: Collection[int], options: RuleOptions, lookup_in: QuietLookup
) -> Table:
    """Gives the table with a 0 in each empty cell that is settled.

    `used` are the columns of numbers beside the rules' own.
    """
    if not (options.empty or _exclusions(options)):
        return table
    needed = _needed_rows(table, used, options, lookup_in(table))
    if options.empty == "zero":
        table = _filled(table, {at: _empty(table, at, rows) for at, rows in needed.items()}, Blank)
    lacking = {at: _without_a_number(table.columns[at]) for at in needed}
    for at in _dated_goals(options, lookup_in(table)):
        lacking[at] = _empty(table, at, None)
        needed[at] = None
    if not any(lacking.values()):
        return table
    excluded, skipped = excluded_rows(options, lookup_in(table)), set()
    if options.empty == "skip":
        skipped = {row for at, rows in needed.items() for row in _empty(table, at, rows)} - excluded
    unused = excluded | skipped
    table = _filled(table, {at: unused.intersection(rows) for at, rows in lacking.items()}, Unused)
    return replace(table, skipped=frozenset(table.lines[row] for row in skipped))


def rules_that_hide_blanks(model: Model, table: Table | None) -> set[str]:
    """Names each rule that alone bars a row with a stand-in 0, and so cannot simply be dropped."""
    bans = [own for own in model.conditions if own.kind == "exclude"]
    barring: dict[int, set[str]] = {}
    for ban in bans if table else ():
        for row in ban.items.tolist():
            barring.setdefault(row, set()).add(ban.rule)
    columns = table.columns if table else ()
    alone = {row: rules.pop() for row, rules in barring.items() if len(rules) == 1}
    return {rule for row, rule in alone.items() if any(isinstance(c[row], Unused) for c in columns)}


def _dated_goals(options: RuleOptions, lookup: Lookup) -> list[int]:
    goals = (part for part in options.named.parts(lookup) if isinstance(part, Total))
    titles = filter(lookup.has_title, titles_in(tuple(goal.amount for goal in goals)))
    return [lookup.index(title) for title in titles if lookup.is_dated(title)]


def excluded_rows(options: RuleOptions, lookup: Lookup) -> set[int]:
    """Gives the rows that the rules exclude.

    A comparison that cannot be made yet is left to fail later, with its own message.
    """
    rows: set[int] = set()
    for rule in _parsed(_exclusions(options), lookup):
        assert isinstance(rule, Pick)
        if not all(map(lookup.has_title, titles_in(rule))):
            continue  # "profit" and "weight" become columns only once they are read
        with in_rule(rule.text):
            if isinstance(rule.target, Items):
                rows.update(map(lookup.items.item, rule.target.names))
            elif titles := compared_titles(rule):
                numbers = (lookup.texts(t) for t in set(titles) if not lookup.is_dated(t))
                lacking = [row for cells in numbers for row in _without_a_number(cells)]
                with suppress(InputError):
                    among = np.delete(np.arange(lookup.size), lacking)
                    rows.update(matching(rule.target, lookup, among).tolist())
            else:
                rows.update(matching(rule.target, lookup).tolist())
    return rows


def _exclusions(options: RuleOptions) -> list[str]:
    return [
        text
        for text, kind in options.kinds.items()
        if kind == "pick" and text[:2].casefold() == "ex"
    ]


def _parsed(texts: Iterable[str], lookup: Lookup) -> Iterator[Rule]:
    for text in texts:
        with suppress(InputError):  # it fails again, once all columns are known
            yield parse_rule(text, lookup)


def _needed_rows(
    table: Table, used: Collection[int], options: RuleOptions, lookup: Lookup
) -> dict[int, set[int] | None]:
    """Gives the rows whose numbers are needed in each column, where None is every row.

    A sum with a condition needs only the rows that match.
    """

    def places(titles: Iterable[str]) -> list[int]:
        found = ((lookup.index_or_none(title), title) for title in titles)
        return [at for at, title in found if at is not None and not lookup.is_dated(title)]

    parts = tuple(options.named.parts(lookup))
    whole = places(compared_titles(parts))
    needed: dict[int, set[int] | None] = {}
    for total in (total for part in parts for total in summed_in(part)):
        for at in places(titles_in(total.amount)):
            rows = needed.setdefault(at, set())
            if total.where is None:
                whole.append(at)
            elif rows is not None and options.empty:
                rows.update(_rows_that_may_match(total.where, lookup))
    return needed | dict.fromkeys([*used, *whole])


def _rows_that_may_match(where: Where, lookup: Lookup) -> Iterable[int]:
    with suppress(InputError):
        return map(int, matching(where, lookup))
    return range(lookup.size)


def _empty(table: Table, column: int, rows: set[int] | None) -> list[int]:
    cells = enumerate(table.columns[column])
    return [row for row, cell in cells if not cell and (rows is None or row in rows)]


def _without_a_number(cells: Sequence[str]) -> list[int]:
    odd = (row for row, cell in enumerate(cells) if not (cell.isdigit() or isinstance(cell, Typed)))
    return [row for row in odd if not is_a_number(cells[row])]


def _filled(table: Table, rows: dict[int, Iterable[int]], kind: type[Blank]) -> Table:
    columns = list(table.columns)
    for column, own in rows.items():
        cells = columns[column] = list(columns[column])
        for row in own:
            cells[row] = kind.instead_of(cells[row])
    return replace(table, columns=columns)
