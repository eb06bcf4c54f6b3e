"""What a rule's words stand for in a table: its columns, their values, and the items' names."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, Number, plain
from ksa.model.linear import Groups, Positions
from ksa.notation.amounts import Amounts, Cells, parse_columns
from ksa.notation.capacity import Weights, limit_for, weights_of
from ksa.notation.doubts import Doubt, report
from ksa.table import Table, Typed, Uncalculated

_MOST_COMPARED = 5000


def key_of(text: str) -> str:
    """Letter case, spacing and a number's closing zeros do not count."""
    text = " ".join(unicodedata.normalize("NFC", text).casefold().split())
    return re.sub(r"^(-?\d+)\.0+$", r"\1", text) if text.endswith("0") else text


class Lookup:
    """`known` are columns that are already numbers; a title of the table's own comes first."""

    def __init__(
        self, table: Table, known: Mapping[str, Column], names: Sequence[str] | None, where: str
    ) -> None:
        self._table, self._known, self._names, self._where = table, known, names, where
        self.size = len(table.lines)

    def title(self, given: str) -> str:
        """As the table spells it."""
        for titles in self._table.header, list(self._known):
            if len(found := [title for title in titles if key_of(title) == key_of(given)]) > 1:
                raise InputError(f"two columns are called {given!r}; rename one")
            if found:
                return found[0]
        if self._names is not None and key_of(given) in self._by_name:
            raise InputError(
                f"{given!r} is an item, not a column; use 'count where COLUMN is {given}'"
            )
        if not self._table.header:
            known = " or ".join(map(repr, list(self._known)[:4]))
            raise InputError(
                f"there is no column {given!r}; use {known}, or in Python give columns="
            )
        titles = [*filter(None, self._table.header)] or list(self._known)
        raise _unknown(f"there is no column {given!r}", given, [*titles, "count"])

    def weights(self, given: str, rows: Positions | None = None) -> Weights:
        """The column's numbers in these rows, with their unit."""
        title, table = self.title(given), self._table
        if title not in table.header:
            column = self._known[title]
            return Weights(
                Amounts(column if rows is None else Column(column.scaled[rows], column.places))
            )
        return self.weights_at(table.header.index(title), rows)

    def weights_at(self, index: int, rows: Positions | None = None) -> Weights:
        table = self._table
        title, texts, lines = table.header[index], table.columns[index], np.asarray(table.lines)
        if rows is not None:
            texts, lines = [texts[row] for row in rows.tolist()], lines[rows]
        place = f"column {index + 1} ({title})"
        cells = Cells(texts, lambda row: f"{self._where}, {table.place([lines[row]])}, {place}")
        (amounts,), mark = parse_columns([cells], table.decimal_mark, table.delimiter in ", ")
        if index not in table.roles.values():  # those have had their checks
            report(self._doubts(title, amounts, texts, lines), self._where)
        return weights_of(table, index, amounts, mark)

    def limit(self, text: object, weights: Weights, what: str) -> Number:
        return limit_for(weights, text, None, what)

    def texts(self, given: str) -> Sequence[str]:
        if (title := self.title(given)) in self._table.header:
            return self._table.columns[self._table.header.index(title)]
        return [Typed(plain(number)) for number in self._known[title]]

    def matching(self, title: str, value: str) -> Positions:
        texts, wanted = self.texts(title), key_of(value)
        same = {text for text in set(texts) if key_of(text) == wanted}
        if not same:
            raise _unknown(f"no item has {value!r} as its {self.title(title)}", value, texts)
        return np.flatnonzero([text in same for text in texts])

    def grouped(self, title: str, rows: Positions) -> tuple[Positions, Groups]:
        """The rows that have a value, group by group, in the order of first appearance."""
        texts = self.texts(title)
        texts = [texts[row] for row in rows.tolist()]
        numbers: dict[str, int] = {"": -1}
        labels: list[str] = []
        by_text = {}
        for text in dict.fromkeys(texts):
            by_text[text] = numbers.setdefault(key_of(text), len(labels))
            if by_text[text] == len(labels):
                labels.append(text)
        if not labels:
            raise InputError(f"no item has a {self.title(title)}; fill in that column")
        codes = np.fromiter(map(by_text.__getitem__, texts), np.int64, len(texts))
        if (empty := rows[codes < 0]).size:
            place = self._table.place([self._table.lines[row] for row in empty[:13].tolist()])
            problem = f"no {self.title(title)}, so its 'per' rule does not count them"
            report([Doubt(problem, "fill it in if it should", place)], self._where)
        order = np.argsort(codes, kind="stable")[len(empty) :]
        return rows[order], Groups(labels, codes[order].searchsorted(np.arange(len(labels))))

    def item(self, name: str) -> int:
        """Outside a table with a header, items without names go by their positions, from 0."""
        if self._names is None:
            is_position = name.isascii() and name.isdigit() and int(name[:12]) < self.size
            if is_position and self._table.header_line is None:  # else it may be one of its numbers
                return int(name)
            raise InputError(
                f"the items have no names, so {name!r} is unknown; give --name-column, or names="
            )
        found = self._by_name.get(key_of(name), [])
        if not found:
            raise _unknown(f"there is no item {name!r}", name, self._names)
        if len(found) > 1:
            place = self._table.place([self._table.lines[row] for row in found])
            raise InputError(
                f"{len(found)} items are called {name!r} ({place}); give each its own name"
            )
        return found[0]

    def items_in(self, cell: str) -> list[int]:
        """A list apart by ; or , or as JSON has it. A name may hold a comma itself."""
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

    def place(self, row: int) -> str:
        return f"{self._where}, {self._table.place([self._table.lines[row]])}"

    @cached_property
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
            for row, text in enumerate(texts if self._table.sheet else ())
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
                yield Doubt(problem, cure, self._table.place(lines[list(rows)].tolist()))


def _unknown(problem: str, given: str, known: Iterable[str]) -> InputError:
    if re.search(r"(?i)^not\s|\s(or|and)\s|,", given):
        return InputError(
            f"{problem}; a rule takes one name or value, with no 'or', 'and' or 'not'"
        )
    spellings = {key_of(text): text for text in list(dict.fromkeys(known))[:_MOST_COMPARED] if text}
    if near := get_close_matches(key_of(given)[:100], spellings, 1):
        return InputError(f"{problem}; did you mean {spellings[near[0]]!r}?")
    listed = ", ".join(repr(text[:30]) for text in list(spellings.values())[:8])
    return InputError(
        f"{problem}; use one such as {listed}" if listed else f"{problem}; drop the rule"
    )
