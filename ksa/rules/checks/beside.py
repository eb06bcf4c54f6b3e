"""These checks doubt a sum that ignores what its table says of its units, signs or dates."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ksa.model.model import Model
from ksa.model.sizes import Positions
from ksa.notation import vocabulary
from ksa.notation.doubts import Doubt
from ksa.notation.kinds import holds_compact_dates, holds_dates, sides_in
from ksa.notation.spelling import spelled
from ksa.notation.unit_columns import holds_units, is_in, unit_columns_of, unit_in
from ksa.notation.words import any_among, words_of
from ksa.rules.language.parsing import parse_target
from ksa.rules.language.parts import (
    Limit,
    Operation,
    Rule,
    Total,
    Where,
    summed_in,
    titles_in,
    within,
)
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import matching
from ksa.table import Table

_MOST_SHOWN = 4


class _Sum(NamedTuple):
    column: int
    where: Where | None
    limit: str | None  # as the user wrote it


def ignored_columns(
    model: Model,
    parts: Sequence[Rule | Total],
    lookup: Lookup,
    capacity: object = None,
    closest: str | None = None,
) -> Iterator[Doubt]:
    """Checks the profit, the weight and each sum in a rule or goal, over the rows that count."""
    table, lookup = lookup.table, lookup.quiet()
    yield from _compact_dates(parts, lookup)
    texts = [index for index, cells in enumerate(table.columns) if _may_be_short_words(cells)]
    signs = [index for index in texts if sides_in(table.columns[index])]
    if not signs and not any(holds_units(table.header[i], table.columns[i]) for i in texts):
        return
    is_open, named = model.ranges()[1] > 0, set(map(lookup.index_or_none, titles_in(tuple(parts))))
    apart = {lookup.index_or_none(title) for part in parts for title in _kept_apart_by(part)}
    sums = list(dict.fromkeys(_sums(parts, lookup, capacity, closest)))
    limited = {(index, where) for index, where, limit in sums if limit}
    for index, where, limit in sums:
        if holds_dates(table.columns[index]) or (limit is None and (index, where) in limited):
            continue
        rows = np.flatnonzero(is_open) if where is None else matching(where, lookup)
        rows = rows[is_open[rows]]
        for units in unit_columns_of(table, index):
            if doubt := _other_unit_than(limit, table, index, units, rows):
                yield doubt
            elif units not in apart:
                yield from _mixed_units(table, index, units, rows)
        for sides in set(signs) - named - {index}:
            yield from _ignored_signs(table, index, sides)


def _compact_dates(parts: Sequence[Rule | Total], lookup: Lookup) -> Iterator[Doubt]:
    """Doubts arithmetic on dates such as 20310430. Only a plain comparison of them is right."""
    formulas = tuple(one for one in within(tuple(parts)) if isinstance(one, Operation))
    amounts = tuple(total.amount for part in parts for total in summed_in(part))
    for index in dict.fromkeys(map(lookup.index_or_none, set(titles_in(formulas + amounts)))):
        if index is not None and holds_compact_dates(lookup.table.columns[index]):
            problem = f"{lookup.table.header[index]!r} seems to hold dates, but counts as numbers"
            yield Doubt(problem, "if it does, write them as in 2031-04-30")


def _may_be_short_words(cells: Sequence[str]) -> bool:
    first = next(filter(None, cells), "")
    return first in ("1", "-1") or (0 < len(first) < 16 and not first[0].isdigit())


def _kept_apart_by(part: Rule | Total) -> list[str]:
    """Gives the columns whose values a rule keeps from being added up together."""
    if not isinstance(part, Limit):
        return []
    return titles_in(part.total.amount) if part.kind == "distinct" else [part.per or ""]


def _sums(
    parts: Sequence[Rule | Total], lookup: Lookup, capacity: object, closest: str | None
) -> Iterator[_Sum]:
    for role, limit in ("profit", None), ("weight", capacity):
        if role in lookup.table.roles:
            yield _Sum(lookup.table.roles[role], None, limit if isinstance(limit, str) else None)
    limits = [(part, part.number if isinstance(part, Limit) else None) for part in parts]
    limits += [parse_target(closest, lookup)] if closest else []
    for part, limit in limits:
        for total in (total for total in summed_in(part) if not _is_a_product(total)):
            places = [lookup.index_or_none(title) for title in titles_in(total.amount)]
            yield from (_Sum(index, total.where, limit) for index in places if index is not None)


def _is_a_product(total: Total) -> bool:
    """Tells whether two columns are multiplied, as an amount and its exchange rate may be."""
    products = (one for one in within(total.amount) if isinstance(one, Operation))
    return any(one.operator == "*" and len(titles_in(one)) > 1 for one in products)


def _first_of_each_unit(cells: Sequence[str], rows: Positions) -> list[int]:
    first_rows: dict[str, int] = {}
    for row in rows.tolist():
        if cells[row]:
            first_rows.setdefault(cells[row], row)
    return sorted({unit_in(cells[row]): row for row in reversed(first_rows.values())}.values())


def _other_unit_than(
    limit: str | None, table: Table, index: int, units: int, rows: Positions
) -> Doubt | None:
    """Doubts a limit that states its unit, if a row that may be chosen has another."""
    parts, cells, title = spelled(limit or ""), table.columns[units], table.header[units]
    if not parts or not parts.unit.is_known or not (parts.unit.name or parts.unit.currency):
        return None
    others = [row for row in _first_of_each_unit(cells, rows) if not is_in(cells[row], parts.unit)]
    if not others or len(set(map(unit_in, set(cells) - {""}))) == 1:  # then the limit was checked
        return None
    own = next((cell for cell in dict.fromkeys(cells) if cell and is_in(cell, parts.unit)), None)
    return Doubt(
        f"the amounts in {table.header[index]!r} are held against {limit} as they stand, though "
        f"the column {title!r} has {cells[others[0]]} ({table.place([table.lines[others[0]]])})",
        "convert them" + f", or choose only by 'exclude where {title} is not {own}'" * bool(own),
    )


def _mixed_units(table: Table, index: int, units: int, rows: Positions) -> Iterator[Doubt]:
    cells = table.columns[units]
    if len(firsts := _first_of_each_unit(cells, rows)[:_MOST_SHOWN]) > 1:
        listed = " and ".join(f"{cells[row]} ({table.place([table.lines[row]])})" for row in firsts)
        title = table.header[units]
        rule = f"exclude where {title} is not {cells[firsts[0]]}"
        yield Doubt(
            f"the amounts in {table.header[index]!r} are added up as they stand, though the column "
            f"{title!r} has {listed}",
            f"convert them to one, or add the rule {rule!r}",
        )


def _ignored_signs(table: Table, index: int, sides: int) -> Iterator[Doubt]:
    title, other, marks = table.header[index], table.header[sides], table.columns[sides]
    plus, minus = sides_in(marks) or ("", "")
    if not any_among(words_of(title), vocabulary.WHOLE_LINE):
        return
    if minus == "-" and not plus and "sign" not in words_of(other):  # a dash often means nothing
        return
    for side in plus, minus:
        cells = [
            cell for cell, mark in zip(table.columns[index], marks, strict=True) if mark == side
        ]
        if 2 * sum(cell.startswith(("-", "(")) for cell in cells) > len(cells):
            return
    name = other or "Side"
    positive = plus if set(marks) == {plus, minus} and plus else f"not {minus}"
    cure = f"write '{title} where {name} is {positive} - {title} where {name} is {minus}'"
    column, values = repr(other) if other else f"column {sides + 1}", filter(None, (plus, minus))
    yield Doubt(
        f"{title!r} counts without signs, though {column} has {' and '.join(values)}",
        f"for signs, {cure}" if other else f"for signs, give it the title Side and {cure}",
    )
