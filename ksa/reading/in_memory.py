"""This module reads a table that Python holds. Each item keeps the position of its row."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import spread
from ksa.model.decimals import Column
from ksa.model.model import Model
from ksa.model.rules.conditions import Condition
from ksa.model.rules.protocol import Rule
from ksa.model.rules.sums import Constraint
from ksa.reading.columns import find_columns
from ksa.reading.items import Items, read_items
from ksa.reading.naming import name_column
from ksa.reading.options import NO_COLUMN, ReadOptions
from ksa.table import Table, Typed, Unused

LEFT_OUT = "the rows that are left out"

_FOR_FILES = "format", "encoding", "delimiter", "sheet", "header", "hidden", "caps"


def refuse_options_for_files(options: ReadOptions) -> None:
    for option in _FOR_FILES:
        if getattr(options, option) != getattr(ReadOptions, option):
            raise InputError(f"{option} is for files, and this table is in memory; drop it")


def read_in_memory(table: Table, where: str, options: ReadOptions) -> Items:
    """Reads the table as its CSV would be read."""
    refuse_options_for_files(options)
    if not table.header:
        raise InputError(f"{where} has no columns; give a table with a title for each")
    items = read_items(replace(table, header_line=-1), where, options)
    lines = items.table.lines
    return _with_every_position(items) if lines and lines[-1] >= len(lines) else items


def names_in(
    table: Table, index_columns: int, options: ReadOptions
) -> tuple[Table, Sequence[str] | None, bool]:
    """Names the items of a table that is taken as it stands.

    It gives the table with that role, the names, and whether a number in a rule is a position.
    A first column of distinct text has always named the items, and without one, positions have.
    """
    index: int | None = index_columns
    takes_positions = options.name_column == NO_COLUMN
    if options.name_column is not None:
        only_names = replace(options, quantity_column=NO_COLUMN)
        index = find_columns(table, "the table", only_names, ()).get("name")
    elif not _holds_distinct_text(table, index_columns):
        index, takes_positions = name_column(table, options), True
        if index is not None and len(set(table.columns[index])) < len(table.lines):
            index = None
    if index is None:
        return table, None, True
    return replace(table, roles={"name": index}), table.columns[index], takes_positions


def _holds_distinct_text(table: Table, index: int) -> bool:
    if index >= len(table.header) or index in table.link_columns:
        return False
    cells = table.columns[index]
    is_text = all(cell and not isinstance(cell, Typed) for cell in cells)
    return bool(cells) and is_text and len(set(cells)) == len(cells)


def _with_every_position(items: Items) -> Items:
    """Puts an item that is never chosen where a row was left out, so that `iloc` finds the rest."""
    table, model = items.table, items.model
    rows, size = np.array(table.lines), table.lines[-1] + 1
    absent = np.setdiff1d(np.arange(size), rows)

    def padded(cells: Sequence[str], filler: str) -> list[str]:
        by_line = dict(zip(table.lines, cells, strict=True))
        return [by_line.get(line, filler) for line in range(size)]

    blank, name = Unused.instead_of(""), table.roles.get("name")
    columns = [padded(cells, "" if i == name else blank) for i, cells in enumerate(table.columns)]
    capacities = (
        replace(one, column=spread(one.column, rows, size), size=size)
        for one in model.rules
        if isinstance(one, Constraint)
    )
    copies = None if model.copies is None else spread(Column(model.copies), rows, size).scaled
    rules: tuple[Rule, ...] = *capacities, Condition("exclude", LEFT_OUT, absent)
    bins = model.bins and replace(model.bins, sizes=(spread(model.bins.sizes[0], rows, size),))
    return items._replace(
        model=Model(spread(model.objective, rows, size), rules, copies, bins=bins),
        names=None if name is None else columns[name],
        table=replace(table, columns=columns, lines=range(size), absent=frozenset(absent.tolist())),
    )
