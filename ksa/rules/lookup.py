"""This module finds what a rule's words stand for in a table: columns, values and items."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from typing import Any, TypeVar

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, Number, in_full
from ksa.model.sizes import Mask, Positions
from ksa.notation.amounts import (
    Amounts,
    Cells,
    RowDoubt,
    doubts_about,
    has_sides,
    parse_columns,
    refuse_empty,
)
from ksa.notation.capacity import Weights, limit_for, weights_of
from ksa.notation.doubts import Doubt, report
from ksa.notation.kinds import holds_dates
from ksa.notation.sizes.style import Notation
from ksa.rules.item_names import ItemNames, unknown
from ksa.rules.language.names import Among, Names, Scope, Titles
from ksa.rules.spellings import key_of
from ksa.rules.values import Values
from ksa.table import Table, Typed, Uncalculated, Unused

Fact = TypeVar("Fact")


class Lookup(Names):
    """Finds a table's columns, values and items by their names, and works out each only once.

    `known` are columns that are already numbers; a title of the table's own comes first.
    """

    def __init__(
        self,
        table: Table,
        known: Mapping[str, Column],
        names: Sequence[str] | None,
        where: str,
        takes_positions: bool | None = None,
    ) -> None:
        self.table, self.known, self.where = table, known, where
        self.size, self._is_quiet = len(table.lines), False
        if takes_positions is None:  # under a header, a number is more likely one of the cells
            takes_positions = names is None and table.header_line is None
        self.items = ItemNames(table, names, takes_positions)
        self.notes: list[str] = []  # for whoever reads the answer
        self.notations: dict[str, Notation] = {}  # of the columns that were converted, by title
        self._header = [*table.header, *known]
        self._titles = Titles(self._header)
        self._facts: dict[object, Any] = {}

    def quiet(self) -> "Lookup":
        """Gives a lookup that reports no doubts, for a second look after they were reported."""
        twin = copy(self)
        twin._is_quiet = True
        return twin

    @property
    def note(self) -> str | None:
        return "; ".join(dict.fromkeys(self.notes)) or None

    def once(self, key: object, work_out: Callable[[], Fact]) -> Fact:
        if key not in self._facts:
            self._facts[key] = work_out()
        fact: Fact = self._facts[key]
        return fact

    def knows(self, scope: Scope, key: str, as_a_start: bool = False) -> bool:
        if scope is Among.TITLES:
            return self._titles.has(key, as_a_start)
        if scope is Among.ITEMS:
            return self.items.has(key, as_a_start)
        assert isinstance(scope, str)
        return self.has_title(scope) and self.values(scope).known.has(key, as_a_start)

    def index(self, given: str) -> int:
        """Gives a column's place among the table's and the known ones, or raises InputError."""
        first, *others = self._places(given)
        if others:
            raise InputError(f"two columns are called {given!r}; rename one")
        return first

    def index_or_none(self, given: str) -> int | None:
        """Gives the place of a title among the table's own columns, if it is one of them."""
        return next((at for at in self._titles.places(given) if at < len(self.table.header)), None)

    def title(self, given: str) -> str:
        """Gives a column's title as the table spells it, or raises InputError."""
        return self._header[self._places(given)[0]]

    def _places(self, given: str) -> list[int]:
        if places := self._titles.places(given):
            return [at for at in places if at < len(self.table.header)] or places
        if not given.isdigit() and self.has_item(given):
            raise InputError(
                f"{given!r} is an item, not a column; use 'count where COLUMN is {given}'"
            )
        if not self.table.header:
            known = " or ".join(map(repr, list(self.known)[:4]))
            raise InputError(
                f"there is no column {given!r}; use {known}, or in Python give columns="
            )
        titles = [*filter(None, self.table.header)] or list(self.known)
        titles += ["count"] * (key_of(given) != "amount")  # which only looks like it
        raise unknown(f"there is no column {given!r}", given, titles)

    def is_dated(self, given: str) -> bool:
        index, columns = self._places(given)[0], self.table.columns
        return index < len(columns) and self.once(
            ("dated", index), lambda: holds_dates(columns[index])
        )

    def weights(self, given: str, rows: Positions | None = None) -> Weights:
        """Gives the column's numbers in these rows, with their unit."""
        if (index := self.index(given)) < len(self.table.header):
            return self.weights_at(index, rows)
        column = self.known[title := self._header[index]]
        own = column if rows is None else Column(column.scaled[rows], column.places)
        return Weights(Amounts(own), title=title)

    def weights_at(self, index: int, rows: Positions | None = None) -> Weights:
        if rows is None or (len(rows) == self.size and (rows == np.arange(self.size)).all()):
            weights, doubts = self.once(("weights", index), lambda: self._read(index, None))
        else:
            weights, doubts = self._read(index, rows)
        if notation := weights.amounts.notation:
            self.notations.setdefault(weights.title, notation)
        if index not in self.table.roles.values() and not self._is_quiet:  # those had their checks
            report(doubts, self.where)
        return weights

    def _read(self, index: int, rows: Positions | None) -> tuple[Weights, list[Doubt]]:
        table = self.table
        title, whole, lines = table.header[index], table.columns[index], table.lines
        texts = whole if rows is None else [whole[row] for row in rows.tolist()]
        lines = lines if rows is None else [lines[row] for row in rows.tolist()]
        place = table.column_place(index)
        cells = Cells(texts, lambda row: f"{self.where}, {table.place([lines[row]])}, {place}")
        refuse_empty(cells)
        marks = table.decimal_mark, table.delimiter in ", ", table.shown_mark
        marked = self.once(("sides", index), lambda: whole if has_sides(whole) else ())
        (amounts,), mark = parse_columns([cells._replace(whole=marked, title=title)], *marks)
        found = *doubts_about(amounts, title, texts), *self._uncalculated(title, texts)
        doubts = [
            Doubt(problem, cure, table.place([lines[row] for row in own]) if own else "")
            for own, problem, cure in found
        ]
        return weights_of(table, index, amounts, mark), doubts

    def _uncalculated(self, title: str, texts: Sequence[str]) -> Iterator[RowDoubt]:
        cells = enumerate(texts if self.table.sheet else ())
        if zeros := [row for row, text in cells if isinstance(text, Uncalculated)]:
            yield (
                zeros,
                f"a formula in {title!r} is read as 0",
                "recalculate the workbook, and save",
            )

    def limit(self, text: object, weights: Weights, what: str) -> Number:
        return limit_for(weights, text, None, what, self._is_quiet)

    def texts(self, given: str) -> Sequence[str]:
        if (index := self.index(given)) < len(self.table.header):
            return self.table.columns[index]
        return [Typed(in_full(number)) for number in self.known[self._header[index]]]

    def columns_of(self, given: str) -> list[int]:
        """Gives all the table's columns with a title, since trackers repeat it to export a list."""
        places = [at for at in self._places(given) if at < len(self.table.header)]
        return sorted({*places, *(self.table.repeats_of(places[0]) if places else ())})

    def lists(self, given: str) -> Sequence[str]:
        """Gives a column's cells. Those under a repeated title become the lines of one."""
        if len(places := self.columns_of(given)) < 2:
            return self.texts(given)
        columns, title = [self.table.columns[at] for at in places], self.title(given)
        if (last := self.table.header[places[-1]]).casefold() != title.casefold():
            if isinstance(next(filter(None, columns[0]), ""), Typed):
                return self.texts(given)
            problem = f"{last!r} is read as more of {title!r}, as pandas numbers a repeated title"
            self.doubt(Doubt(problem, "if it is another column, rename it"))
        return ["\n".join(filter(None, cells)) for cells in zip(*columns, strict=True)]

    def values(self, given: str) -> Values:
        return self.once(("values", key_of(given)), lambda: Values(self.lists(given)))

    def is_used(self, given: str) -> Mask:
        """Tells for each row whether the column's cell means anything."""

        def work_out() -> Mask:
            return np.array([not isinstance(cell, Unused) for cell in self.texts(given)], bool)

        return self.once(("used", key_of(given)), work_out)

    def present(self, rows: Positions) -> Positions:
        """Drops the rows that were left out, and that only keep the others' positions."""
        if not (absent := self.table.absent):
            return rows
        return np.compress([self.table.lines[row] not in absent for row in rows.tolist()], rows)

    def doubt(self, doubt: Doubt) -> None:
        report([] if self._is_quiet else [doubt])

    def report(self, doubt: Doubt, rows: Sequence[int]) -> None:
        lines = [self.table.lines[row] for row in rows[:20]]
        if lines and not self._is_quiet:
            report([doubt._replace(place=self.table.place(lines))], self.where)

    def place(self, row: int) -> str:
        return f"{self.where}, {self.table.place([self.table.lines[row]])}"
