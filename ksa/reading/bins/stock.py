"""This module reads a table of stock: a kind of bin a row, with sizes, a quantity and a cost."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, NamedTuple

from ksa.errors import InputError
from ksa.model.bins.stock import MOST_KINDS
from ksa.model.decimals import Number
from ksa.model.sizes import whole_counts
from ksa.notation import vocabulary
from ksa.notation.amounts import Cells, parse_columns
from ksa.notation.capacity import Stated, titled_unit
from ksa.notation.doubts import Doubt, report
from ksa.notation.sizes.scales import unit_in_title, unit_spelled
from ksa.notation.sizes.terms import is_a_size
from ksa.notation.totals import is_total
from ksa.notation.units import Unit
from ksa.notation.words import any_among, in_brackets, words_of
from ksa.reading.bins.columns import holds_sizes
from ksa.reading.bins.sizes import Given
from ksa.reading.bins.titles import counts_pieces, is_a_cost, limited_by, size_rank
from ksa.reading.frames import is_a_table, table_of
from ksa.reading.header import content_of, holds_the_units
from ksa.rules.language.names import Titles
from ksa.table import Row, Table, Typed

WHERE = "the stock"
SHAPE = "give it a column for the size, and if you like Name, Quantity and Cost"


class Stock(NamedTuple):
    names: list[str]
    limits: dict[str, list[Given]]  # by the title of the items' column
    quantities: list[int | None]
    is_counted: bool  # so that it says how many there are
    costs: Sequence[Number] | None
    materials: list[list[str]]  # a column for each title of --by, or none


def stock_in_memory(given: Any) -> Table:
    """Takes a pandas table, a mapping of columns, or a mapping for each kind."""
    if isinstance(given, list | tuple) and given and all(isinstance(g, Mapping) for g in given):
        keys = dict.fromkeys(key for kind in given for key in kind)
        given = {key: [kind.get(key) for kind in given] for key in keys}
    if isinstance(given, str | PathLike):
        raise InputError("only ksa.load reads a file of bins; use that, or give a table here")
    if not is_a_table(given):
        raise InputError(
            "the bins are no table; give a pandas table, or a list such as "
            "[{'name': 'Van', 'size': 800, 'quantity': 2, 'cost': 90}]"
        )
    return table_of(given)[0]


def stock_of_rows(rows: Iterable[Row], **traits: Any) -> Table:
    """Takes the last row before the first number for the header."""
    rows = list(content_of(rows, []))
    first = next((at for at, (_, cells) in enumerate(rows) if any(map(is_a_size, cells))), 0)
    if not first:
        raise InputError(f"{WHERE} has no header above its sizes; {SHAPE}")
    has_units = first > 1 and holds_the_units(rows[first - 2][1], rows[first - 1][1])
    header, units = rows[first - 1 - has_units][1], rows[first - 1][1]
    traits["units"] = [*units, *[""] * len(header)] if has_units else ()
    rows = [row for row in rows[first:] if not row[1][0].startswith("```")]
    if line := next((line for line, cells in rows if any(cells[len(header) :])), None):
        raise InputError(
            f"{WHERE}, line {line}: the row has more cells than the header; "
            "put quotes around any cell that holds the delimiter"
        )
    columns = [[(cells[at:] or [""])[0] for _, cells in rows] for at in range(len(header))]
    return Table(header, columns, [line for line, _ in rows], **traits)


def read_stock(table: Table, titles: Sequence[str], size: str, by: Sequence[str]) -> Stock:
    """Reads the stock for items that have these titles, of which `size` is the likeliest limit."""
    table = _without_other_rows(table)
    if not 0 < len(table.lines) <= MOST_KINDS:
        raise InputError(f"{WHERE} has {len(table.lines):,} kinds; give from 1 to {MOST_KINDS:,}")
    header, apart = table.header, _columns_for(by, table)
    free = [at for at in range(len(header)) if at not in apart and any(table.columns[at])]
    numeric = [at for at in free if holds_sizes(table.columns[at])]
    limits = {at: titles[own] for at, own in limited_by(header, titles).items() if at in numeric}
    cost = _only([at for at in free if is_a_cost(header[at])], table, "cost")
    counts = [at for at in free if at != cost and _holds_counts(table, at) and at not in limits]
    quantity = _only(counts, table, "quantity")
    spare = [at for at in numeric if at not in (cost, quantity, *limits)]
    if not limits:
        sizes = [at for at in spare if size_rank(header[at])] or spare
        if len(sizes) != 1:
            raise InputError(f"{WHERE} has no column {size!r}; give the bins' sizes that title")
        limits[sizes[0]] = size
    texts = [at for at in free if at not in (cost, quantity, *limits)]
    name = min(texts, key=lambda at: at in numeric and not _is_a_name(header[at]), default=None)
    name = None if name in numeric and not _is_a_name(header[name or 0]) else name
    for at in (at for at in spare if at not in (name, *limits) and not _is_a_name(header[at])):
        problem = f"the plan takes no account of the column {header[at]!r}"
        report(
            [
                Doubt(
                    problem,
                    "call it Cost or Quantity, or for a limit as the items' column is called",
                )
            ],
            WHERE,
        )

    cells = [_cells(table, at) for at in (*limits, *([] if cost is None else [cost]))]
    amounts, mark = parse_columns(cells, table.decimal_mark, table.delimiter in ", ")
    materials = [table.columns[at] for at in apart]
    return Stock(
        _names(table, name, next(iter(limits)), materials),
        {title: _limits(table, at, mark or ".") for at, title in limits.items()},
        _quantities(table, quantity, mark),
        quantity is not None,
        None if cost is None else _checked_costs(amounts[-1].column.numbers(), cells[-1]),
        materials,
    )


def _without_other_rows(table: Table) -> Table:
    """Leaves out the totals, and the notes that stand alone in their rows."""
    rows = [list(filter(None, table.row(row))) for row in range(len(table.lines))]
    others = [
        at
        for at, cells in enumerate(rows)
        if cells and (is_total(cells[0]) or (len(cells) == 1 and not is_a_size(cells[0])))
    ]
    if others:
        place = table.place([table.lines[row] for row in others])
        report([Doubt("skipped as a total or a note", "mend it if it is a bin", place)], WHERE)
    return table.without(others)


def _columns_for(by: Sequence[str], table: Table) -> list[int]:
    found = {title: Titles(table.header).places(title) for title in by}
    if any(found.values()) and (lacking := [title for title in by if not found[title]]):
        raise InputError(
            f"{WHERE} has no column {lacking[0]!r}; give it one for each --by, or none"
        )
    return [places[0] for places in found.values() if places]


def _is_a_name(title: str) -> bool:
    return any_among(words_of(title), {*vocabulary.NAMES, *vocabulary.IDENTIFIERS})


def _holds_counts(table: Table, index: int) -> bool:
    cells = [cell for cell in table.columns[index] if cell.casefold() not in vocabulary.ANY_NUMBER]
    title = table.header[index]
    is_sure = words_of(title) != ["stock"] or holds_sizes(cells)  # that may name the kinds too
    return counts_pieces(title, vocabulary.STOCK_COUNTS) and is_sure


def _only(found: list[int], table: Table, role: str) -> int | None:
    if found[1:]:
        titles = " and ".join(repr(table.header[at]) for at in found)
        raise InputError(f"in {WHERE}, {titles} could each be the {role}; rename all but one")
    return found[0] if found else None


def _cells(table: Table, index: int, texts: Sequence[str] | None = None) -> Cells:
    def place(row: int) -> str:
        return f"{WHERE}, {table.place([table.lines[row]])}, {table.column_place(index)}"

    texts = table.columns[index] if texts is None else texts
    if "" in texts:
        cure = "put 0 there for what you own" if is_a_cost(table.header[index]) else "fill it in"
        raise InputError(f"{place(texts.index(''))}: an empty cell is no number; {cure}")
    return Cells(texts, place, title=table.header[index])


def _limits(table: Table, index: int, mark: str) -> list[Given]:
    cells, unit = _cells(table, index), unit_in_title(table.header[index])
    unit = unit or unit_spelled(table.units[index].strip("()[]") if table.units else "")
    titled = Unit(unit) if unit else titled_unit(table, index)
    rows = enumerate(cells.texts)
    return [Given(Stated(text, cells.place(row), titled), "the size", mark) for row, text in rows]


def _quantities(table: Table, index: int | None, mark: str | None) -> list[int | None]:
    if index is None:
        return [None] * len(table.lines)
    is_any = [cell.casefold() in vocabulary.ANY_NUMBER for cell in table.columns[index]]
    pairs = zip(is_any, table.columns[index], strict=True)
    cells = _cells(table, index, [Typed(0) if own else cell for own, cell in pairs])
    (amounts,), _ = parse_columns([cells], mark, point_is_usual=True)
    counts = whole_counts(amounts.column, cells.place).tolist()
    return [None if own else count for own, count in zip(is_any, counts, strict=True)]


def _checked_costs(costs: Sequence[Number], cells: Cells) -> Sequence[Number]:
    words = words_of(cells.title) + words_of(in_brackets(cells.title))
    is_a_rate = "/" in cells.title or not {"per", *vocabulary.RATES_ELSEWHERE}.isdisjoint(words)
    if is_a_rate and not any_among(words, vocabulary.WHOLE_BINS):
        raise InputError(f"in {WHERE}, {cells.title!r} is a rate; give the cost of a whole bin")
    if "total" in words:
        raise InputError(f"in {WHERE}, {cells.title!r} may be for all bins; give the cost of one")
    if min(costs) < 0:
        raise InputError(f"{cells.place(costs.index(min(costs)))}: a cost is below 0; mend it")
    return costs


def _names(table: Table, name: int | None, size: int, materials: list[list[str]]) -> list[str]:
    """Gives each kind a name of its own, if need be with its material, size or line."""
    blank = [""] * len(table.lines)
    sizes = table.columns[size]
    names = [
        own or text
        for own, text in zip(blank if name is None else table.columns[name], sizes, strict=True)
    ]
    for extras in *materials, sizes, [table.place([line]) for line in table.lines]:
        uses = Counter(names)
        names = [
            f"{own} ({extra})" if uses[own] > 1 and extra not in own else str(own)
            for own, extra in zip(names, extras, strict=True)
        ]
    return names
