"""These checks doubt a sum that ignores a column beside it, which gives its units or its signs."""

from collections.abc import Iterator, Sequence

import numpy as np

from ksa.model.model import Model
from ksa.model.sizes import Positions
from ksa.notation import vocabulary
from ksa.notation.doubts import Doubt
from ksa.notation.kinds import sides_in
from ksa.notation.unit_columns import holds_units, unit_columns_of, unit_in
from ksa.notation.words import any_among, words_of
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
from ksa.table import Table, Typed

_MOST_SHOWN = 4


def ignored_columns(model: Model, parts: Sequence[Rule | Total], lookup: Lookup) -> Iterator[Doubt]:
    """Checks the profit, the weight and each sum in a rule or goal, over the rows that count."""
    table, lookup = lookup.table, lookup.quiet()
    texts = [index for index, cells in enumerate(table.columns) if _may_be_short_words(cells)]
    signs = [index for index in texts if sides_in(table.columns[index])]
    if not signs and not any(holds_units(table.header[i], table.columns[i]) for i in texts):
        return
    is_open, named = model.ranges()[1] > 0, set(map(lookup.index_or_none, titles_in(tuple(parts))))
    apart = {lookup.index_or_none(title) for part in parts for title in _kept_apart_by(part)}
    for index, where in dict.fromkeys(_sums(parts, lookup)):
        rows = np.flatnonzero(is_open) if where is None else matching(where, lookup)
        for units in set(unit_columns_of(table, index)) - apart:
            yield from _mixed_units(table, index, units, rows[is_open[rows]])
        for sides in set(signs) - named:
            yield from _ignored_signs(table, index, sides)


def _may_be_short_words(cells: Sequence[str]) -> bool:
    first = next(filter(None, cells), "")
    return 0 < len(first) < 16 and not isinstance(first, Typed) and not first[0].isdigit()


def _kept_apart_by(part: Rule | Total) -> list[str]:
    """Gives the columns whose values a rule keeps from being added up together."""
    if not isinstance(part, Limit):
        return []
    return titles_in(part.total.amount) if part.kind == "distinct" else [part.per or ""]


def _sums(parts: Sequence[Rule | Total], lookup: Lookup) -> Iterator[tuple[int, Where | None]]:
    roles = lookup.table.roles
    yield from ((roles[role], None) for role in ("profit", "weight") if role in roles)
    for total in (total for part in parts for total in summed_in(part)):
        places = [lookup.index_or_none(title) for title in titles_in(total.amount)]
        if not _is_a_product(total):
            yield from ((index, total.where) for index in places if index is not None)


def _is_a_product(total: Total) -> bool:
    """Tells whether two columns are multiplied, as an amount and its exchange rate may be."""
    products = (one for one in within(total.amount) if isinstance(one, Operation))
    return any(one.operator == "*" and len(titles_in(one)) > 1 for one in products)


def _mixed_units(table: Table, index: int, units: int, rows: Positions) -> Iterator[Doubt]:
    cells, first_rows = table.columns[units], dict[str, int]()
    for row in rows.tolist():
        if cells[row]:
            first_rows.setdefault(cells[row], row)
    firsts = list({unit_in(cells[row]): row for row in reversed(first_rows.values())}.values())
    if len(firsts) > 1:
        firsts = sorted(firsts)[:_MOST_SHOWN]
        listed = " and ".join(f"{cells[row]} ({table.place([table.lines[row]])})" for row in firsts)
        title = table.header[units]
        rule = f"exclude where {title} is not {cells[firsts[0]]}"
        yield Doubt(
            f"the amounts in {table.header[index]!r} are added up as they stand, though the column "
            f"{title!r} has {listed}",
            f"convert them to one, or add the rule {rule!r}",
        )


def _ignored_signs(table: Table, index: int, sides: int) -> Iterator[Doubt]:
    title, other = table.header[index], table.header[sides]
    plus, minus = sides_in(table.columns[sides]) or ("", "")
    is_signed = any(cell.startswith(("-", "(")) for cell in table.columns[index])
    if not is_signed and any_among(words_of(title), vocabulary.WHOLE_LINE):
        yield Doubt(
            f"all of {title!r} counts as positive, though {other!r} has {plus} and {minus}",
            f"for signs, write '{title} where {other} is {plus} - {title} where {other} is "
            f"{minus}'",
        )
