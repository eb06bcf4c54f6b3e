"""This module brings one column of sizes, and all the limits on it, to one exact unit."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ksa.errors import InputError
from ksa.model.arithmetic import multiplied, repeated
from ksa.model.decimals import Column, Number
from ksa.notation import vocabulary
from ksa.notation.capacity import Stated, Weights, limit_for, size_given
from ksa.notation.doubts import Doubt, report
from ksa.notation.sizes.limits import THOUSANDS_OR_DECIMALS, limit_in
from ksa.notation.sizes.scales import BASES, SCALES, places_of, ratio
from ksa.notation.sizes.style import Notation, exact_number
from ksa.notation.sizes.terms import MAJOR, Size, size_of
from ksa.notation.words import any_among, words_of

_SMALLER = {"h": ("min", "s"), "min": ("s",), "ft": ("in",)}
_DURATIONS = vocabulary.TIMES - {"length", "min"}
_SAMPLE_ROWS = 50


class Given(NamedTuple):
    """Holds a bin's size, a kerf or the like, as an option or a table of stock has it."""

    value: object  # a Fraction is in the column's own unit already
    name: str
    mark: str | None = None  # the decimal mark, if that is certain

    @property
    def what(self) -> str:
        if isinstance(own := self.value, Stated):
            return f"{own.place}: {self.name} {own.text}"
        return f"{self.name} {own}"


class Sized(NamedTuple):
    column: Column
    limits: list[Number]
    notation: Notation


def sized(weights: Weights, cells: Sequence[str], givens: Sequence[Given]) -> Sized:
    sizes = [None if isinstance(one.value, Fraction) else size_given(one.value) for one in givens]
    notation = _notation(weights, cells, list(filter(None, sizes)))
    pairs = zip(givens, sizes, strict=True)
    limits = [_exact(given, size, weights, notation) for given, size in pairs]
    for unit in _likely_units(notation, is_in_the_cells=bool(weights.amounts.unit.name)):
        factor = ratio(notation.unit, unit)
        if all(places_of(number * factor) is not None for number in (Fraction(1), *limits)):
            column = weights.amounts.column
            if factor != 1:
                column = multiplied(column, repeated(exact_number(factor), len(column)))
            numbers = [exact_number(limit * factor) for limit in limits]
            return Sized(column, numbers, notation._replace(unit=unit))
    endless = next(
        g for g, own in zip(givens, limits, strict=True) if places_of(own * factor) is None
    )
    raise InputError(f"{endless.what} is no finite decimal; round it")


def _likely_units(notation: Notation, is_in_the_cells: bool) -> list[str]:
    if not (unit := notation.unit):
        return [unit]
    base = BASES[kind := SCALES[unit].kind]
    if unit in ("ft", "yd"):
        return [unit] * (not is_in_the_cells) + ["in", base]
    return [base] if kind == "time" and is_in_the_cells else [unit, base]


def _notation(weights: Weights, cells: Sequence[str], sizes: list[Size]) -> Notation:
    """Gives the column's notation. Where that leaves the unit open, the limits settle it."""
    notation, title = weights.notation, weights.title
    terms = [term for size in sizes for term in size]
    units = {term.unit for term in terms} - {""}
    is_timed = any(unit == MAJOR or unit in _SMALLER["h"] or unit == "h" for unit in units)
    if notation.unit == "m" and (is_timed or any_among(words_of(title), _DURATIONS)):
        notation = notation._replace(unit="min", bare="min")
    is_bare = not (weights.amounts.unit.is_stated or weights.titled.is_stated)
    if not notation.unit and units and is_bare and not weights.amounts.has_multipliers:
        if len(units) > 1 or not units <= SCALES.keys():
            raise InputError(
                f"the sizes in {title!r} have no unit, and the limits leave open which is meant; "
                f"add it to each size or to the title, as in '{title} (mm)'"
            )
        (unit,) = units
        notation = notation._replace(unit=unit, bare=unit)
        problem = f"the sizes in {title!r} have no unit, and are read in {unit}"
        report([Doubt(problem, f"confirm it with the title '{title} ({unit})'")])
    if notation.unit and not notation.parts:
        notation = notation._replace(parts=_parts(notation.unit, cells))
    has_fractions = notation.has_fractions or any(
        isinstance(size[-1].amount, Fraction) for size in sizes
    )
    return notation._replace(has_fractions=has_fractions, mark=weights.decimal_mark or ".")


def _parts(unit: str, cells: Sequence[str]) -> tuple[tuple[str, str], ...]:
    written = (term.suffix for cell in cells[:_SAMPLE_ROWS] for term in size_of(cell) or ())
    if (suffix := next(filter(None, written), None)) is None:
        return ((unit, f" {unit}"),)
    space = " " * suffix.startswith(" ")
    return (unit, suffix), *((smaller, space + smaller) for smaller in _SMALLER.get(unit, ()))


def _exact(given: Given, size: Size | None, weights: Weights, notation: Notation) -> Fraction:
    if isinstance(given.value, Fraction):
        return given.value
    amounts = weights.amounts
    is_scaled = amounts.has_multipliers or weights.titled.power or weights.are_fractions
    is_money = size and size[0].unit and (amounts.unit.currency or weights.titled.currency)
    is_open = size and not size[0].unit and re.fullmatch(THOUSANDS_OR_DECIMALS, str(size[0].amount))
    if size is None or is_scaled or is_money or (is_open and not (amounts.notation or given.mark)):
        return Fraction(limit_for(weights, given.value, given.mark, given.name))
    marks, text = (given.mark, weights.decimal_mark), given.value
    if isinstance(text, str) and re.fullmatch(r"\d+,\d\d+", text) and "," not in marks:
        problem = f"{given.what} is read as one decimal number"
        report(
            [Doubt(problem, "write it with a point, or list several sizes in a table for --bins")]
        )
    exact, doubts = limit_in(size, notation, amounts.column, marks, given.what)
    report(doubts)
    return exact
