"""This module finds what a rule's words stand for in a table: columns, values and items."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from ksa.caching import cached
from ksa.errors import InputError
from ksa.model.decimals import Column, Number, in_full
from ksa.model.sizes import Positions
from ksa.notation.amounts import Amounts, Cells, parse_columns, refuse_empty
from ksa.notation.capacity import Weights, limit_for, weights_of
from ksa.notation.doubts import Doubt, report
from ksa.rules.language.names import Names
from ksa.rules.spellings import key_of, listed_in
from ksa.table import Table, Typed, Uncalculated

_MOST_COMPARED = 5000


class Lookup(Names):
    """Finds a table's columns, values and items by their names.

    `known` are columns that are already numbers; a title of the table's own comes first.
    """

    def __init__(
        self,
        table: Table,
        known: Mapping[str, Column],
        names: Sequence[str] | None,
        where: str,
        is_quiet: bool = False,
    ) -> None:
        self.table, self.known, self._names, self._where = table, known, names, where
        self.size, self._is_quiet = len(table.lines), is_quiet
        self._values: dict[str, set[str]] = {}
        super().__init__([*table.header, *known])

    def quiet(self) -> "Lookup":
        """Gives a lookup that reports no doubts, for a second look after they were reported."""
        return Lookup(self.table, self.known, self._names, self._where, is_quiet=True)

    def title(self, given: str) -> str:
        """Gives a column's title as the table spells it, or raises InputError."""
        for titles in self.table.header, list(self.known):
            if len(found := [title for title in titles if key_of(title) == key_of(given)]) > 1:
                raise InputError(f"two columns are called {given!r}; rename one")
            if found:
                return found[0]
        if self._names is not None and key_of(given) in self._by_name:
            raise InputError(
                f"{given!r} is an item, not a column; use 'count where COLUMN is {given}'"
            )
        if not self.table.header:
            known = " or ".join(map(repr, list(self.known)[:4]))
            raise InputError(
                f"there is no column {given!r}; use {known}, or in Python give columns="
            )
        titles = [*filter(None, self.table.header)] or list(self.known)
        raise unknown(f"there is no column {given!r}", given, [*titles, "count"])

    def weights(self, given: str, rows: Positions | None = None) -> Weights:
        """Gives the column's numbers in these rows, with their unit."""
        title, table = self.title(given), self.table
        if title not in table.header:
            column = self.known[title]
            return Weights(
                Amounts(column if rows is None else Column(column.scaled[rows], column.places)),
                title=title,
            )
        return self.weights_at(table.header.index(title), rows)

    def weights_at(self, index: int, rows: Positions | None = None) -> Weights:
        table = self.table
        title, texts, lines = table.header[index], table.columns[index], np.asarray(table.lines)
        if rows is not None:
            texts, lines = [texts[row] for row in rows.tolist()], lines[rows]
        place = table.column_place(index)
        cells = Cells(texts, lambda row: f"{self._where}, {table.place([lines[row]])}, {place}")
        refuse_empty(cells)
        marks = table.decimal_mark, table.delimiter in ", ", table.shown_mark
        (amounts,), mark = parse_columns([cells], *marks)
        if index not in table.roles.values() and not self._is_quiet:  # those have had their checks
            report(self._doubts(title, amounts, texts, lines), self._where)
        return weights_of(table, index, amounts, mark)

    def limit(self, text: object, weights: Weights, what: str) -> Number:
        return limit_for(weights, text, None, what, self._is_quiet)

    def texts(self, given: str) -> Sequence[str]:
        if (title := self.title(given)) in self.table.header:
            return self.table.columns[self.table.header.index(title)]
        return [Typed(in_full(number)) for number in self.known[title]]

    def has_value(self, title: str, text: str) -> bool:
        """Tells whether the column has this value, as a whole cell or in a cell's list."""
        if title not in self._values:
            keys = set(map(key_of, set(self.texts(title)))) if self.has_title(title) else set()
            self._values[title] = keys.union(*map(listed_in, keys))
        return bool(text) and key_of(text) in self._values[title]

    def doubt(self, doubt: Doubt) -> None:
        report([] if self._is_quiet else [doubt])

    def report(self, doubt: Doubt, rows: Sequence[int]) -> None:
        lines = [self.table.lines[row] for row in rows]
        if lines and not self._is_quiet:
            report([doubt._replace(place=self.table.place(lines))], self._where)

    def item(self, name: str) -> int:
        """Gives the position of the item with this name, or raises InputError.

        Outside a table with a header, items without names go by their positions, from 0.
        """
        if self._names is None:
            if self.has_item(name) and self.table.header_line is None:  # else it may be a cell
                return int(name)
            raise InputError(
                f"the items have no names, so {name!r} is unknown; "
                + (self._other_names(name) or "give --name-column, or names=")
            )
        found = self._by_name.get(key_of(name), [])
        if not found:
            problem = f"there is no item {name!r}"
            if "name" in self.table.roles:
                problem += f" in the column {self.table.titles['name']!r}"
            if cure := self._other_names(name):
                raise InputError(f"{problem}; {cure}")
            raise unknown(problem, name, self._names, self._choice_of_names)
        if len(found) > 1:
            place = self.table.place([self.table.lines[row] for row in found])
            raise InputError(
                f"{len(found)} items are called {name!r} ({place}); give each its own name"
                + self._choice_of_names
            )
        return found[0]

    @property
    def _choice_of_names(self) -> str:
        return ", or choose other names with --name-column" * ("name" in self.table.roles)

    def _other_names(self, name: str) -> str | None:
        """Gives the cure for an unknown name, if another column has that name once."""
        table, wanted = self.table, key_of(name)
        for title, cells in zip(table.header, table.columns, strict=True):
            is_there = title and sum(key_of(cell) == wanted for cell in cells) == 1
            if is_there and len(set(cells)) > len(cells) // 2:
                return f"it is in {title!r}, so give --name-column {title!r}"
        return None

    def items_in(self, cell: str) -> list[int]:
        """Gives the items that a cell lists, apart by ; or , or as JSON has it.

        A name may hold a comma itself.
        """
        if self._names is not None and key_of(cell) in self._by_name:
            return [self.item(cell)]
        if cell.startswith("[") and cell.endswith("]"):
            cell = cell[1:-1]
        elif ";" in cell:
            return [item for part in cell.split(";") for item in self.items_in(part.strip())]
        names = (
            quoted or bare.strip() for quoted, bare in re.findall(r'\s*"([^"]*)"|([^,]+)', cell)
        )
        return [self.item(name) for name in names if name not in ("", "-")]

    def label(self, item: int) -> str:
        return repr(self._names[item]) if self._names else f"item {item}"

    def has_item(self, name: str) -> bool:
        if self._names is None:
            return name.isascii() and name.isdigit() and int(name[:12]) < self.size
        return key_of(name) in self._by_name

    def place(self, row: int) -> str:
        return f"{self._where}, {self.table.place([self.table.lines[row]])}"

    @cached
    def _by_name(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, name in enumerate(self._names or ()):
            if name:
                positions.setdefault(key_of(name), []).append(position)
        return positions

    def _doubts(
        self, title: str, amounts: Amounts, texts: Sequence[str], lines: Positions
    ) -> Iterable[Doubt]:
        zeros = [
            row
            for row, text in enumerate(texts if self.table.sheet else ())
            if isinstance(text, Uncalculated)
        ]
        for rows, problem, cure in (
            (
                amounts.unitless,
                f"read as {amounts.unit.name}, like the rest of {title!r}",
                "add the unit",
            ),
            (zeros, f"a formula in {title!r} is read as 0", "recalculate the workbook, and save"),
        ):
            if rows:
                yield Doubt(problem, cure, self.table.place(lines[list(rows)].tolist()))


def unknown(problem: str, given: str, known: Collection[str], more: str = "") -> InputError:
    if "," in given and not any("," in text for text in known):
        return InputError(f"{problem}; part several by 'or' or 'and', not by commas{more}")
    spellings = {key_of(text): text for text in list(dict.fromkeys(known))[:_MOST_COMPARED] if text}
    with_a_unit = [key for key in spellings if re.split(r" ?[(\[]", key)[0] == key_of(given)]
    if near := with_a_unit or get_close_matches(key_of(given)[:100], spellings, 1):
        otherwise = more.replace(", or", " If not,")
        return InputError(f"{problem}; did you mean {spellings[near[0]]!r}?{otherwise}")
    listed = ", ".join(repr(text[:30]) for text in list(spellings.values())[:8])
    return InputError(
        f"{problem}; use one such as {listed}{more}" if listed else f"{problem}; drop the rule"
    )
