"""A rule must not seem to hold only because the row that it is about was left out."""

from contextlib import suppress
from dataclasses import replace

from ksa.errors import InputError
from ksa.model.rules.conditions import Condition
from ksa.model.rules.protocol import Rule as TypedRule
from ksa.rules.item_names import was_left_out
from ksa.rules.language.parts import (
    Comparison,
    Fill,
    Junction,
    Limit,
    Match,
    Pick,
    Rule,
    Where,
    summed_in,
)
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import matching
from ksa.rules.spellings import key_of, likenesses
from ksa.rules.values import parts_of
from ksa.table import LeftOut, Table


def refuse_if_about_a_left_out_row(rule: Rule, lookup: Lookup) -> None:
    """Refuses a rule that picks such a row by a condition. Unknown names are refused elsewhere."""
    if not lookup.table.left_out or (isinstance(rule, Pick) and rule.kind == "exclude"):
        return
    conditions, stops = _conditions(rule), ("any rule", "include" * isinstance(rule, Pick))
    for row in (row for row in lookup.table.left_out if row.stops in stops):
        if any(_meets(where, row, lookup) for where in conditions) or _is_a_group(
            rule, row, lookup
        ):
            raise was_left_out(row, lookup.table)


def refuse_if_skipped(rule: TypedRule, lookup: Lookup) -> None:
    """Refuses to include a row that `--empty skip` bars, since a clash would not name it."""
    table = lookup.table
    if table.skipped and isinstance(rule, Condition) and rule.kind == "include":
        for row in (row for row in rule.items.tolist() if table.lines[row] in table.skipped):
            causes = "it has an empty cell, and --empty skip is given", "fill it in"
            raise was_left_out(LeftOut(table.lines[row], table.row(row), *causes), table)


def _conditions(rule: Rule) -> list[Where]:
    if isinstance(rule, Pick):
        return [rule.target] if isinstance(rule.target, Match | Comparison | Junction) else []
    if isinstance(rule, Fill):
        return [Match(rule.title, "has", rule.slots)]
    totals = [rule.total, *summed_in(rule)] if isinstance(rule, Limit) else []
    return [total.where for total in totals if total.where]


def _meets(where: Where, row: LeftOut, lookup: Lookup) -> bool:
    if isinstance(where, Junction):
        parts = (_meets(part, row, lookup) for part in where.parts)
        return all(parts) if where.word == "and" else any(parts)
    if isinstance(where, Comparison):
        with suppress(InputError):  # as where the row lacks that number
            return len(matching(where, Lookup(_alone(row, lookup.table), {}, None, "").quiet())) > 0
        return False
    if not (cell := _cell(where.title, row, lookup)):
        return False
    own, wanted = parts_of(cell), list(map(key_of, where.values))
    like = likenesses([*own, *wanted])
    return bool({like[key] for key in own} & {like[key] for key in wanted}) != where.is_negated


def _is_a_group(rule: Rule, row: LeftOut, lookup: Lookup) -> bool:
    """Tells whether the row is all there is of a group that a rule asks something of."""
    if not (isinstance(rule, Limit) and rule.per and (rule.sense != "<=" or rule.first_number)):
        return False
    cell = _cell(rule.per, row, lookup)
    return bool(cell) and not lookup.values(rule.per).equal_to(key_of(cell))


def _cell(title: str, row: LeftOut, lookup: Lookup) -> str:
    cells = (row.cells[at] for at in lookup.columns_of(title) if at < len(row.cells))
    return "\n".join(filter(None, cells))


def _alone(row: LeftOut, table: Table) -> Table:
    cells = [*row.cells, *[""] * len(table.header)][: len(table.header)]
    return replace(table, columns=[[cell] for cell in cells], lines=[row.line], absent=frozenset())
