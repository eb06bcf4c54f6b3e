"""This module reads the file of `--pairs`.

That has rows of two names and an amount, or a square table of names.
"""

from collections.abc import Callable, Sequence
from itertools import dropwhile, zip_longest
from pathlib import Path

import numpy as np

from ksa.errors import InputError
from ksa.formats.files.delimited import text_rows
from ksa.formats.text import WORKBOOK_STARTS, decode, read_bytes
from ksa.model.decimals import Column, column_of
from ksa.model.pairs import GivenPairs
from ksa.model.sizes import Positions
from ksa.notation.amounts import Amounts, Cells, parse_columns
from ksa.notation.capacity import Stated, Weights
from ksa.notation.spelling import is_amount
from ksa.reading.header import content_of
from ksa.reading.options import ReadOptions
from ksa.rules.lookup import Lookup
from ksa.rules.pairs import Square, from_square
from ksa.table import Row, Typed

_FORMS = "give rows of two names and an amount, or a square table with names along both edges"
_NOTHING = ("", "-", "\u2013", "\u2014")  # in a square table
_SAMPLE_ROWS = 50


def read_pairs(path: Path, lookup: Lookup, weights: Weights, options: ReadOptions) -> GivenPairs:
    """Reads the pairs in a text table or a workbook. `weights` are the objective's numbers."""
    if not path.is_file():
        raise InputError(f"there is no file of pairs {path}; check the path")
    where, delimiter = str(path), ","
    if (data := read_bytes(path, where)).startswith(WORKBOOK_STARTS):
        from ksa.formats.files.workbook import only_sheet

        rows = only_sheet(data, where)
    else:
        text = decode(data, where, options.encoding)[0]
        found, delimiter = text_rows(text, where, ReadOptions(header=False), set())
        rows = list(found)
    rows = list(dropwhile(lambda row: sum(map(bool, row[1])) < 2, content_of(rows, [])))
    if not rows:
        raise InputError(f"{where} holds no pair; {_FORMS}")
    table = _PairTable(rows, where, lookup)
    first, second, cells = table.square() if (is_square := table.is_square()) else table.listed()
    marks = options.decimal, delimiter in ", ", weights.decimal_mark
    amounts = _amounts(cells, parse_columns([cells], *marks)[0][0], lookup, weights)
    if not is_square:
        return GivenPairs(first, second, amounts)
    try:
        return from_square(Square(first, second, amounts), lookup, weights.amounts.column)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _amounts(cells: Cells, amounts: Amounts, lookup: Lookup, weights: Weights) -> Column:
    """Gives the pairs' amounts in the objective's unit.

    One with a unit is read as a limit is, so that 2M is 2 under the title Value ($M).
    """
    if not (amounts.unit.is_stated or amounts.has_multipliers):
        return amounts.column
    values = {
        text: lookup.limit(Stated(text, cells.place(at)), weights, "the amount")
        for text, at in dict(zip(cells.texts, range(len(cells.texts)), strict=True)).items()
    }
    return column_of([values[text] for text in cells.texts], "the amounts")


class _PairTable:
    def __init__(self, rows: list[Row], where: str, lookup: Lookup) -> None:
        columns = zip_longest(*(cells for _, cells in rows), fillvalue="")
        self._columns = [column for column in columns if any(column)]
        self._lines, self._where, self._lookup = [line for line, _ in rows], where, lookup

    def is_square(self) -> bool:
        corner, *edge = (column[0] for column in self._columns)
        names = sum(map(self._lookup.has_item, edge))
        if len(edge) > 2:
            return names > max(2, len(edge) // 2)
        return names == 2 and not self._lookup.has_item(corner)

    def square(self) -> tuple[Positions, Positions, Cells]:
        edge, *columns = self._columns
        rows = self._items(edge[1:], self._lines[1:])
        across = self._items([column[0] for column in columns], self._lines[:1] * len(columns))
        cells = zip(*(column[1:] for column in columns), strict=True)
        texts = [Typed(0) if cell in _NOTHING else cell for row in cells for cell in row]

        def place(index: int) -> str:
            row, column = divmod(index, len(columns))
            return f"{self._place(self._lines[row + 1])}, under {columns[column][0]!r}"

        return rows.repeat(len(across)), np.tile(across, len(rows)), Cells(texts, place)

    def listed(self) -> tuple[Positions, Positions, Cells]:
        first_row = [column[0] for column in self._columns]
        has_header = not any(map(is_amount, first_row)) and not any(
            map(self._lookup.has_item, first_row)
        )
        columns, lines = [c[has_header:] for c in self._columns], self._lines[has_header:]
        if not lines:
            raise InputError(f"{self._where} holds no pair; {_FORMS}")

        def share(test: Callable[[str], bool], column: Sequence[str]) -> float:
            return sum(map(test, column[:_SAMPLE_ROWS])) / len(column[:_SAMPLE_ROWS])

        places = range(len(columns))
        named = [at for at in places if share(self._lookup.has_item, columns[at]) >= 0.5]
        if len(named) > 2:  # small amounts may be IDs too
            named = [at for at in named if share(is_amount, columns[at]) < 0.5] or named
        if len(named) < 2 or (len(named), len(columns)) == (3, 3):
            named = [0, 1]
        others = [at for at in places if at not in named]
        numeric = [at for at in others if share(is_amount, columns[at]) >= 0.5] or others
        if (len(named), len(numeric)) != (2, 1):
            raise InputError(f"{self._where} has {len(columns)} columns; {_FORMS}, and no more")
        first, second = (self._items(columns[at], lines) for at in named)
        return first, second, Cells(columns[numeric[0]], lambda row: self._place(lines[row]))

    def _items(self, names: Sequence[str], lines: Sequence[int]) -> Positions:
        found = {}
        for name in dict.fromkeys(names):
            try:
                found[name] = self._lookup.items.item(name)
            except InputError as error:
                raise InputError(f"{self._place(lines[names.index(name)])}: {error}") from None
        return np.array([found[name] for name in names], dtype=np.int64)

    def _place(self, line: int) -> str:
        return f"{self._where}, line {line}"
