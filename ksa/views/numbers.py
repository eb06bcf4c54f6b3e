"""This module writes sums as the user wrote the cells: with their currency, unit and separators."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ksa.errors import InputError
from ksa.instance import Instance
from ksa.model.decimals import Column, Number, in_full
from ksa.model.rules.sums import Constraint
from ksa.notation.sizes.style import exact_number
from ksa.notation.spelling import spelled
from ksa.rules.language.names import Titles
from ksa.table import Blank, Formatted, Percentage, Typed

SAMPLED_CELLS = 200
_DRESSED = re.compile(r"([^\d()+-]*?)(\d(?:[\d.,'\u2019\s]*\d)?)([^\d()+-]*[23]?)")
_IN_LAKHS = re.compile(r"\d,\d\d,\d{3}")

Writer = Callable[[Number], str]


class Figure(str):
    """Holds a number as it is shown, and the number itself for a workbook."""

    number: Number

    @classmethod
    def of(cls, number: Number, show: Writer = in_full) -> "Figure":
        figure = cls(show(number))
        figure.number = number
        return figure


@dataclass(frozen=True)
class Style:
    before: str = ""
    after: str = ""
    mark: str = "."
    separator: str = ""  # of thousands
    places: int = 0  # at least
    is_in_lakhs: bool = False  # as 12,34,567 is
    is_a_fraction: bool = False  # which is shown in percent

    def __call__(self, number: Number) -> str:
        if self.is_a_fraction:
            number = exact_number(Fraction(number) * 100)
        whole, _, rest = in_full(number).lstrip("-").partition(".")
        if self.separator:
            groups = r"(?:\d\d)*\d{3}" if self.is_in_lakhs else r"(?:\d{3})+"
            whole = re.sub(rf"(?<=\d)(?={groups}$)", self.separator, whole)
        rest = rest.ljust(self.places, "0")
        digits = whole + self.mark + rest if rest else whole
        return "-" * (number < 0) + self.before + digits + self.after


class Styles:
    """Finds the columns that the model adds up, and what writes the sums of each."""

    def __init__(self, instance: Instance) -> None:
        source, model = instance.source, instance.model
        self._table, self._lookup = source.table, source.wording and source.wording.lookup
        self._notations = {**(self._lookup.notations if self._lookup else {}), **source.notations}
        self._header = [*(source.table.header if source.table else ()), *self._notations]
        self._titles = Titles(dict.fromkeys(self._header))
        self._distinct_titles = list(dict.fromkeys(self._header))
        self._writers: dict[str, Writer] = {}
        table, wording = source.table, source.wording
        self.plain = Style(mark=(table and (table.decimal_mark or table.shown_mark)) or ".")
        roles = table.titles if table else {}
        self.goal = self.title((wording and wording.goal) or roles.get("profit") or "profit")
        self.weight = roles.get("weight") or "weight"
        self._amounts: dict[str, Column | Constraint] = {}
        for name, column in (self.goal, model.objective), *(goal[:2] for goal in model.then):
            self.add(name, column)
        if model.knapsacks:
            self.add(self.weight, model.knapsacks.weights)
        for rule in model.rules:
            if isinstance(rule, Constraint) and (rule.rule is None or not rule.is_count):
                self.add(rule.name, rule)

    @property
    def names(self) -> list[str]:
        """Names the amounts that are added up: first the goals, and then those with a limit."""
        return list(self._amounts)

    def amounts(self, name: str) -> Column | None:
        own = self._amounts.get(name)
        return own.full_column() if isinstance(own, Constraint) else own

    def title(self, name: str) -> str:
        """Spells an amount's name as the table does, if it is one of its titles."""
        places = self._titles.places(name) or self._titles.places(name.strip('"'))
        return self._distinct_titles[places[0]] if places else name

    def add(self, name: str, amounts: Column | Constraint) -> None:
        self._amounts.setdefault(self.title(name), amounts)

    def writer(self, name: str) -> Writer:
        """Gives what writes the sum that has this name, such as "Length where Side is left"."""
        if name not in self._writers:
            self._writers[name] = self._find(name)
        return self._writers[name]

    def _find(self, name: str) -> Writer:
        bare = re.split(r"(?i) (?:where|per|by) ", name.removeprefix("average "))[0]
        title = next((own for own in map(self.title, (name, bare)) if own in self._header), None)
        if title is None:
            terms = re.split(r" [-+] ", bare)
            writers = set(map(self.writer, terms)) if terms[1:] else set()
            return writers.pop() if len(writers) == 1 else self.plain
        if title in self._notations:
            return self._notations[title].show
        assert self._table is not None
        index = self._header.index(title)
        cells = self._table.columns[index][:SAMPLED_CELLS]
        if (amounts := self.amounts(title)) is not None:
            return style_of(cells, amounts, self.plain)
        rows = np.flatnonzero([bool(cell) for cell in cells])
        with suppress(InputError):  # no rule adds up all of it, so it may hold anything
            if self._lookup:
                read = self._lookup.quiet().weights_at(index, rows).amounts.column
                return style_of([cells[row] for row in rows], read, self.plain)
        return self.plain


def style_of(cells: Sequence[str], numbers: Column, plain: Style) -> Style:
    """Learns a style from the cells. What does not spell the number that was read is left out."""
    sample = {row: cell for row, cell in enumerate(cells) if cell}
    sample = {row: cell for row, cell in sample.items() if not isinstance(cell, Blank)}
    if any(isinstance(cell, Percentage) for cell in sample.values()):
        return replace(plain, after="%", is_a_fraction=True)
    if formatted := [cell for cell in sample.values() if isinstance(cell, Formatted)]:
        return (
            _of_a_format(formatted[0], plain) if len({c.label for c in formatted}) == 1 else plain
        )
    texts = {row: cell for row, cell in sample.items() if not isinstance(cell, Typed)}
    parts = {row: own for row, cell in texts.items() if (own := _parts_of(cell))}
    if not parts:
        return plain
    units = [found.unit for found in map(spelled, texts.values()) if found]
    if any(unit.power for unit in units):
        currency = next((unit.currency for unit in units if unit.currency), "")
        return _with_a_currency(currency, plain)  # the sums hold the multipliers in full
    row = max(parts, key=lambda row: len(parts[row][0]))
    before, digits, after = parts[row].groups()
    for mark in dict.fromkeys((plain.mark, ".", ",")):
        spelling = re.sub(rf"[^\d{mark}]", "", digits).replace(mark, ".")
        if spelling.count(".") < 2 and Decimal(spelling) == numbers[row]:
            break
    else:
        return plain
    bodies = [own[2] for own in parts.values()]
    separator = next(iter(re.findall(rf"[^\d{mark}]", "".join(bodies))), "")
    places = {len(body.partition(mark)[2]) for body in bodies}
    is_in_lakhs = any(map(_IN_LAKHS.search, bodies))
    before, after = (
        ("", "") if re.search(r"(?i)\b(cr|dr|db)\b", before + after) else (before, after)
    )
    least = places.pop() if len(places) == 1 else 0
    return Style(before.lstrip("'"), after, mark, separator, least, is_in_lakhs)


def _parts_of(cell: str) -> re.Match[str] | None:
    """Splits a cell around its digits, unless it has a sign or an exponent in any spelling."""
    parts, read = _DRESSED.fullmatch(cell), spelled(cell)
    return parts if parts and read and read.digits == parts[2] else None


def _of_a_format(cell: Formatted, plain: Style) -> Style:
    """Follows a workbook's format, except where that would hide a digit or a sign."""
    code = re.sub(r"\[[^$].*?\]|-[0-9A-Fa-f]+\]", "", cell.code.partition(";")[0])
    if not (digits := re.search(r"[#0,]*0(?:\.(0*))?", code)):
        return plain
    separator = ("," if plain.mark == "." else ".") * ("," in digits[0])
    style = replace(plain, separator=separator, places=len(digits[1] or ""))
    if not ((found := spelled(f"1 {cell.label}")) and found.unit.currency):
        return style
    if code.find(cell.label) > digits.start():
        return replace(style, after=f" {cell.label}")
    return replace(style, before=cell.label + " " * cell.label.isalpha())


def _with_a_currency(currency: str, plain: Style) -> Style:
    style = replace(plain, separator="," if plain.mark == "." else ".")
    if plain.mark == "," or currency.isalpha():
        return replace(style, after=f" {currency}" if currency else "")
    return replace(style, before=currency)


def difference(number: Number, other: Number) -> Number:
    """Subtracts exactly, which Decimal does not do beyond 28 digits."""
    if isinstance(number, int) and isinstance(other, int):
        return number - other
    places = max(len(in_full(own).partition(".")[2]) for own in (number, other))
    return Decimal(f"{int((Fraction(number) - Fraction(other)) * 10**places)}e-{places}")


def signed(number: Number, show: Writer) -> Figure:
    return Figure.of(number, lambda own: "+" * (own > 0) + show(own))


def in_percent(share: float) -> str:
    return f"{100 * share:{'.2g' if share < 0.1 else '.0f'}}%"


def in_seconds(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:.0f} s"
