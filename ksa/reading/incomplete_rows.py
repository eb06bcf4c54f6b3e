"""This module settles the rows that lack a number, as a rule or `--empty` says."""

from dataclasses import replace

from ksa.reading.asides import Asides
from ksa.reading.columns import NUMERIC
from ksa.reading.naming import name_column
from ksa.reading.options import ReadOptions
from ksa.rules.language.names import Titles
from ksa.table import Table


def items_with_numbers(table: Table, asides: Asides, where: str, options: ReadOptions) -> Table:
    """Gives the table without its asides, with its name column, and with empty cells settled.

    A heading that turns out to be an item is taken out of `asides`.
    """
    items = table.without(asides.rows)
    roles = dict(items.roles)
    if options.name_column is None and (index := name_column(items, options)) is not None:
        roles["name"] = index
    if not (options.empty or options.rules):
        return replace(items, roles=roles)

    from ksa.rules.empty_cells import excluded_rows, without_empty_cells
    from ksa.rules.lookup import Lookup

    def lookup_in(table: Table) -> Lookup:
        names = table.column("name") if "name" in roles else None
        return Lookup(replace(table, decimal_mark=options.decimal), {}, names, where).quiet()

    table = replace(table, roles=roles)
    if lines := set(asides.headings):
        wider = table.without([row for row in asides.rows if table.lines[row] not in lines])
        excluded = {wider.lines[row] for row in excluded_rows(options, lookup_in(wider))}
        for row in [row for row in asides.rows if table.lines[row] in lines]:
            if table.lines[row] in excluded or (options.empty and _is_an_item(table, row)):
                asides.rows.remove(row)
                lines.remove(table.lines[row])
        asides.headings = sorted(lines)
    used = {roles[role] for role in NUMERIC if role in roles}
    used.update(at for title in options.bin_column for at in Titles(table.header).places(title))
    items = without_empty_cells(table.without(asides.rows), used, options, lookup_in)
    if options.has_rules:  # which may name a skipped row, so it stays and is barred
        return items
    skipped = [row for row, line in enumerate(items.lines) if line in items.skipped]
    return replace(items.without(skipped), skipped=frozenset())


def _is_an_item(table: Table, row: int) -> bool:
    """Tells whether a row that looks like a heading is an item without its numbers.

    A heading stands alone in its row. So does a name, where the table has one column more.
    """
    cells, used = table.row(row), set(table.roles.values())
    has_only_those = all(index in used for index, title in enumerate(table.header) if title)
    is_bare = has_only_those and len(used) <= 2
    return list(cells) != list(table.header) and (sum(map(bool, cells)) > 1 or is_bare)
