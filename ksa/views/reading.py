"""This view tells how a file is read, even one that lacks something to be solved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from ksa.errors import InputError
from ksa.formats.loading import Source, load_many
from ksa.instance import Instance
from ksa.model.bins.stock import Bins
from ksa.model.decimals import in_full
from ksa.notation.doubts import collected_doubts
from ksa.notation.kinds import Kind, profile_of
from ksa.notation.unit_columns import unit_columns_of
from ksa.reading.bins.options import BinOptions
from ksa.reading.options import ReadOptions
from ksa.rules.item_names import naming_columns
from ksa.rules.language.names import Titles
from ksa.rules.options import RuleOptions
from ksa.table import Table

_ROLES = {"profit": "profit", "weight": "weight", "quantity": "copies", "name": "name"}
_USES = {
    Kind.IDENTIFIER: "--name-column",
    Kind.NAME: "--name-column",
    Kind.AMOUNT: "--maximize, --weight-column or --rule",
    Kind.DATE: "--rule with 'where', and --dates",
    Kind.LIST: "--rule with 'has', or --requires-column",
}
_FIRST_CELLS, _ANY_COUNT = 3, "count >= 0"


class ColumnView(NamedTuple):
    title: str
    kind: str
    role: str
    option: str  # that changes the role


class RowView(NamedTuple):
    place: str
    start: str  # its first cells
    reason: str
    cure: str


class ReadingView(NamedTuple):
    name: str
    items: int
    header: str | None  # its place, and the options that change it; None for a file without a table
    columns: list[ColumnView]
    left_out: list[RowView]
    capacity: str | None
    doubts: list[str]
    obstacle: str | None  # the error with which `solve` would stop
    instance: Instance  # as far as it could be read


def readings_of(open_source: Callable[[], Source], options: ReadOptions) -> list[ReadingView]:
    """Reads with these options or, where that fails, with ones that ask less of the file."""
    obstacle = None
    for attempt in _attempts(options):
        try:
            with collected_doubts(are_held=True) as doubts:
                instances = load_many([open_source()], attempt)
        except InputError as error:
            obstacle = obstacle or error
            continue
        is_as_asked = (attempt.rules, attempt.totals) == (options.rules, options.totals)
        rest = doubts if is_as_asked else [], str(obstacle) if obstacle else None
        return [_view(instance, attempt, options, *rest) for instance in instances]
    assert obstacle
    raise obstacle


def _attempts(options: ReadOptions) -> Iterator[ReadOptions]:
    defaults: dict[str, Any] = {field.name: field.default for field in fields(RuleOptions)}
    no_rules = replace(options, **defaults)
    if options.places_all:
        yield from (options, replace(options, totals=options.totals or "skip"), no_rules)
        defaults |= {field.name: field.default for field in fields(BinOptions)}
        options = no_rules = replace(options, **defaults)
    capacity = 0 if options.capacity is None else options.capacity
    no_numbers = replace(no_rules, capacity=None, profit_column=None, weight_column=None)
    for attempt in (
        options,
        replace(options, capacity=capacity),
        replace(options, capacity=None, rules=[*options.rules, _ANY_COUNT]),
        replace(no_rules, capacity=capacity),
        replace(no_numbers, minimize="count", rules=[_ANY_COUNT], quantity_column="none"),
    ):
        yield attempt
        if options.totals is None:
            yield replace(attempt, totals="skip")


def _view(
    instance: Instance,
    attempt: ReadOptions,
    asked: ReadOptions,
    doubts: list[str],
    obstacle: str | None,
) -> ReadingView:
    table, limit = instance.source.table, instance.model.capacity
    is_real = limit is not None and attempt.capacity == asked.capacity
    capacity = f"{in_full(limit.limit)} for {limit.name}" if limit and is_real else None
    rest = capacity, doubts, obstacle, instance
    if table is None:
        return ReadingView(instance.name, len(instance), None, [], [], *rest)
    size, rows = len(instance) - len(table.skipped), list(_rows(table))
    columns = list(_columns(table, asked, instance.model.bins))
    return ReadingView(instance.name, size, _header(table), columns, rows, *rest)


def _header(table: Table) -> str:
    if table.line_word == "item":
        return "the items' keys"
    place = f"{table.place([table.header_line])} (or --no-header)" if table.header_line else "none"
    if table.sheet is not None:
        return f"{place}, in the sheet {table.sheet!r} (or --sheet)"
    return f"{place}, with cells parted by {table.delimiter!r} (or --delimiter)"


def _columns(table: Table, options: ReadOptions, bins: Bins | None) -> Iterator[ColumnView]:
    named, other_names = options.named.under(table.header), naming_columns(table)
    summed = [*table.roles.values(), *named.summed]
    for index, title in enumerate(table.header):
        kind = profile_of(table, index).kind
        if index in table.other_columns or (kind is Kind.EMPTY and not title):
            continue
        roles = [role for role, at in table.roles.items() if at == index]
        uses = [_ROLES[role] for role in roles]
        if bins and title in bins.titles:
            roles, uses = ["size"], ["size"]
        elif bins and any(map(Titles([title]).places, options.by)):
            uses.append("material")
        if index in table.link_columns:
            uses.append("links between items")
        elif index in named.every and "profit" not in roles:
            uses.append("in a rule or goal")
        if index in other_names and "name" not in roles and kind is not Kind.DATE:
            uses.append("another name")
        for at in dict.fromkeys(summed) if kind is Kind.UNIT else ():
            is_its_unit = at != table.roles.get("name") and index in unit_columns_of(table, at)
            uses += [f"unit of {table.header[at]}"] * is_its_unit
        option = ", ".join(f"--{role}-column" for role in roles)
        option = option or _USES.get(kind, "--rule with 'where' or 'per'")
        yield ColumnView(title, kind.value, ", ".join(uses) or "not used", option)


def _rows(table: Table) -> Iterator[RowView]:
    def view(line: int, cells: Sequence[str], reason: str, cure: str) -> RowView:
        start = ", ".join([cell for cell in cells if cell][:_FIRST_CELLS])
        return RowView(table.place([line]), start, reason, cure)

    rows = {row.line: view(*row[:4]) for row in table.left_out}
    for line, cells in (row for row in table.margin if row[0] not in rows):
        if cells[0].startswith("#"):
            rows[line] = view(line, cells, "it is a comment", "drop its # if it is an item")
        else:
            rows[line] = view(
                line, cells, "it is outside the table", "an item belongs below the header"
            )
    for row, line in enumerate(table.lines if table.skipped else ()):
        if line in table.skipped:
            rows[line] = view(line, table.row(row)[:1], "it has an empty cell", "drop --empty skip")
    return (rows[line] for line in sorted(rows))
