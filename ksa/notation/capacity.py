"""This module reads a capacity or limit from an option, a rule or a cell, in its column's unit."""

import re
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ksa.errors import InputError
from ksa.model.decimals import Number, in_full, number_of, text_of
from ksa.notation.amounts import Amounts, Cells, parse_columns
from ksa.notation.doubts import Doubt, report
from ksa.notation.sizes.limits import THOUSANDS_OR_DECIMALS, limit_in, notation_of
from ksa.notation.sizes.scales import SCALES, places_of, unit_spelled
from ksa.notation.sizes.style import Notation, exact_number
from ksa.notation.sizes.terms import Size, Term, size_of
from ksa.notation.spelling import spelled, without_its_side
from ksa.notation.trailing_words import doubts_about_words
from ksa.notation.unit_columns import common_unit
from ksa.notation.units import COMMA_GROUPED, Unit, same_currency, unit_of, unit_of_title
from ksa.table import Percentage, Table, Typed

_FAR_TOO_LARGE = 10  # times the weight of all the items
_SPARE_PLACES = 6


class Stated(NamedTuple):
    """Holds a capacity as a file states it."""

    text: str
    place: str
    unit: Unit = Unit()  # from its label, or the next cell


class Weights(NamedTuple):
    """Holds the numbers that a limit applies to, which may be any column's or a formula's."""

    amounts: Amounts
    titled: Unit = Unit()  # the unit above the column; the numbers do not include its power
    are_fractions: bool = False  # which a workbook shows as percentages
    decimal_mark: str | None = None
    title: str = ""
    counts: str = ""  # words for what is counted, where each weight is 1
    is_averaged: bool = False  # so that its limit is for their mean, not their sum

    @property
    def notation(self) -> Notation:
        return notation_of(self.amounts, self.titled, self.title)

    @property
    def called(self) -> str:
        """Names these numbers in a message."""
        return f"the amounts in {self.title!r}" if self.title else "the amounts"


def titled_unit(table: Table, index: int) -> Unit:
    below = unit_of(table.units[index]) if table.units else Unit()
    unit = below if below.is_known and below.is_stated else unit_of_title(table.header[index])
    return unit if unit.is_stated else common_unit(table, index)


def weights_of(table: Table, index: int, amounts: Amounts, mark: str | None) -> Weights:
    are_fractions = bool(table.sheet) and Percentage in set(map(type, table.columns[index]))
    return Weights(
        amounts,
        titled_unit(table, index),
        are_fractions,
        mark or table.shown_mark,
        table.header[index],
    )


def limit_for(
    weights: Weights, given: object, decimal: str | None, name: str, is_quiet: bool = False
) -> Number:
    """Reads a limit that an option, a rule or a file gives. `name` is for messages."""
    if (exact := converted_size(weights, given, decimal, name, is_quiet)) is not None:
        return _with_an_end(exact, weights, name)
    if isinstance(given, str) and (parts := spelled(given.strip())) and parts.side:
        sign = "-" * (parts.side == weights.amounts.minus_side)
        if not weights.amounts.sides:
            raise InputError(f"{name} {given} has a mark that no amount has; write it with + or -")
        given = sign + without_its_side(given.strip())
    if isinstance(given, Stated):
        number, unit, doubts = _from_file(given, weights, decimal)
        what = f"{given.place}: {name} {given.text}"
    else:
        words = weights.title, weights.counts, weights.amounts.unit
        ignored = list(doubts_about_words(given, *words, name)) if isinstance(given, str) else []
        number, unit, doubts = _from_option(given, decimal, weights, name)
        doubts += ignored
        what = f"{name} {given if unit.is_stated else number}"
    number = _converted(number, unit, weights, what, doubts)
    report([] if is_quiet else doubts)
    return number


def size_given(given: object) -> Size | None:
    """Gives the terms of a limit, if it is a number or a size."""
    text = given.text if isinstance(given, Stated) else given
    if not isinstance(text, str):
        text = str(text) if isinstance(text, timedelta) else Typed(text_of(text))
    size = (Term(text),) if isinstance(text, Typed) else size_of(text.strip())
    if size and isinstance(given, Stated) and given.unit.is_stated and not size[0].unit:
        unit = "" if given.unit.power else unit_spelled(given.unit.name)
        return (size[0]._replace(unit=unit),) if unit else None
    return size


def converted_size(
    weights: Weights, given: object, decimal: str | None, name: str, is_quiet: bool = False
) -> Fraction | None:
    """Reads a limit that takes a conversion or has a fraction, and gives None for any other."""
    has_notation = weights.amounts.notation is not None and bool(weights.amounts.unit.name)
    if not (has_notation or isinstance(given, str | Stated | timedelta)) or not (
        size := size_given(given)
    ):
        return None
    notation, (first, *others) = weights.notation, size
    text = given.text if isinstance(given, Stated) else str(given).strip()
    if not (has_notation or others or isinstance(first.amount, Fraction)):
        kinds = {SCALES[unit].kind for unit in (first.unit, notation.unit) if unit}
        is_alike = len(kinds) == 1 or (first.unit == "m" and "time" in kinds)
        is_other = first.unit not in ("", notation.unit) and notation.unit and is_alike
        if not is_other and (isinstance(text, Typed) or spelled(text)):
            return None
    what = f"{given.place}: {name} {text}" if isinstance(given, Stated) else f"{name} {text}"
    marks = decimal, weights.decimal_mark
    exact, doubts = limit_in(size, notation, weights.amounts.column, marks, what)
    report([] if is_quiet else doubts)
    return exact


def _with_an_end(exact: Fraction, weights: Weights, name: str) -> Number:
    """Cuts an endless decimal so far behind the column's last place that no sum can tell."""
    if places_of(exact) is not None:
        return exact_number(exact)
    if weights.is_averaged:
        raise InputError(f"{name} is no finite decimal in the column's unit; write it in that unit")
    step = 10 ** (weights.amounts.column.places + _SPARE_PLACES)
    return exact_number(Fraction(int(exact * step) | 1, step))


def _parsed(text: str, place: str, mark: str | None) -> tuple[Number, Unit]:
    parts = spelled(text)
    if not isinstance(text, Typed) and (not parts or " " in parts.unit.name):
        raise InputError(
            f"{place}: {text[:30]!r} is not a finite number; give one, as in 1000 or 1.5k"
        )
    (amounts,), _ = parse_columns([Cells([text], lambda _: place)], mark, point_is_usual=True)
    return amounts.column.numbers()[0], amounts.unit


def _from_option(
    given: object, decimal: str | None, weights: Weights, name: str
) -> tuple[Number, Unit, list[Doubt]]:
    """Reads a typed limit. Any but a plain number follows --decimal, or else the file."""
    if not isinstance(given, str):
        return number_of(given, name), Unit(), []
    text, mark, file_mark = given.strip(), None, weights.decimal_mark
    doubts: list[Doubt] = []
    parts = spelled(text)
    if re.fullmatch(THOUSANDS_OR_DECIMALS, parts.digits if parts else text):
        mark = decimal
        if not mark and ("," in text or file_mark == ","):
            mark, doubts = _likely_mark(text, weights, name)
        if not mark and parts and parts.digits.endswith("00"):
            doubts = [Doubt(f"{name} {text} is read as decimals", "for thousands, drop the point")]
    elif re.fullmatch(r"\d+,\d+", text) and "," not in (decimal, file_mark):
        doubts = [
            Doubt(
                f"{name} {text} is read as one decimal number, not as two limits",
                f"write {text.replace(',', '.')} to confirm it, or give one number",
            )
        ]
    return *_parsed(text, name, mark), doubts


def _likely_mark(text: str, weights: Weights, name: str) -> tuple[str, list[Doubt]]:
    """Guesses the decimal mark of a limit such as 20,000, which need not be the file's."""
    parts, column, mark = spelled(text), weights.amounts.column, weights.decimal_mark
    assert parts
    small = abs(Decimal(parts.digits.replace(",", "."))).scaleb(parts.unit.power)
    sizes = abs(column.scaled[column.scaled != 0])
    is_too_small = len(sizes) > 0 and small < column.number(sizes.min())
    most = sizes.max(initial=0) if weights.is_averaged else sizes.sum()
    is_too_large = len(sizes) > 0 and 1000 * small > _FAR_TOO_LARGE * column.number(most)
    for_thousands = "." if "," in parts.digits else ","
    if mark == for_thousands and (is_too_small or not is_too_large):
        return mark, []
    if mark and mark != for_thousands and is_too_large and not is_too_small:
        return mark, []
    if not mark and for_thousands == "." and text.startswith(COMMA_GROUPED):
        return for_thousands, []
    if not mark and is_too_small and parts.unit.currency:  # money seldom has three decimals
        doubt = Doubt(f"{name} {text} is read as thousands", "write it without a separator")
        return for_thousands, [doubt]
    raise InputError(f"{name} {text} could be thousands or decimals; write it without a separator")


def _from_file(
    stated: Stated, weights: Weights, decimal: str | None
) -> tuple[Number, Unit, list[Doubt]]:
    mark, doubts = decimal or weights.decimal_mark, []
    parts, column = spelled(stated.text), weights.amounts.column
    is_open = parts and not isinstance(stated.text, Typed) and not mark
    if is_open and parts and re.fullmatch(THOUSANDS_OR_DECIMALS, parts.digits):
        as_decimals = Decimal(parts.digits.replace(",", ".")).scaleb(parts.unit.power)
        if len(column) and as_decimals < column.number(column.scaled.min()):  # nothing would fit
            mark = "." if "," in parts.digits else ","
            problem = f"{stated.place}: the capacity {stated.text} is read as thousands"
            doubts = [Doubt(problem, f"confirm it with --decimal {mark} or give --capacity")]
    number, unit = _parsed(stated.text, stated.place, mark)
    if stated.unit.power and not unit.power:
        number, unit = _shifted(number, stated.unit.power), unit._replace(power=stated.unit.power)
    name, currency = unit.name or stated.unit.name, unit.currency or stated.unit.currency
    return number, unit._replace(name=name, currency=currency), doubts


def _converted(
    number: Number, unit: Unit, weights: Weights, what: str, doubts: list[Doubt]
) -> Number:
    cells, titled = weights.amounts, weights.titled
    names = (titled.name, cells.unit.name) if cells.unitless else (cells.unit.name, titled.name)
    name = names[0] or names[1] or "%" * weights.are_fractions
    currency = cells.unit.currency or titled.currency
    scale = 0 if cells.has_multipliers else titled.power
    if name == "m" and unit.power == 6 and not unit.name:  # metres or millions, both alike
        return _shifted(number, -6)
    if unit.name in ("m", "b", "mm") and unit.name != name:
        if not (name or currency or scale or cells.has_multipliers):
            raise InputError(f"{what} could end in a unit or a multiplier; write it out in digits")
        if not name:
            unit = unit.as_multiplier()
            number = _shifted(number, unit.power)
    if unit.name != name and unit.name and (name or currency or unit.name == "%"):
        theirs = f"in {name or currency}" if name or currency else "no percentages"
        raise InputError(
            f"{what} is in {unit.name}, but {weights.called} are {theirs}; use their unit"
        )
    if unit.name and not name and cells.has_multipliers:
        raise InputError(
            f"{what} is in {unit.name}, but {weights.called} have no unit; write them alike"
        )
    if unit.currency and (name or currency) and not same_currency(unit.currency, currency):
        problem = f"{what} is not converted, though {weights.called} are in {currency or name}"
        doubts.append(Doubt(problem, "give it in their unit"))

    if unit.name == "%" and weights.are_fractions:
        return _shifted(number, -2)
    if unit.power and scale:
        return _shifted(number, -scale)
    return _checked_scale(number, unit, weights, what, doubts)


def _checked_scale(
    number: Number, unit: Unit, weights: Weights, what: str, doubts: list[Doubt]
) -> Number:
    """Doubts an absurd limit where only it, or only its column, has a multiplier or a %."""
    cells, column = weights.amounts, weights.amounts.column
    scaled_cells = cells.has_multipliers or weights.are_fractions or cells.unit.name in ("%", "m")
    scaled_cells |= not cells.unit.is_known  # it may be a multiplier
    if not len(column) or (scaled_cells or bool(weights.titled.power)) == bool(
        unit.power or unit.name
    ):
        return number
    most = column.scaled.max() if weights.is_averaged else column.scaled.sum()
    lightest, total = column.number(column.scaled.min()), column.number(most)
    cure = f"write it as {weights.called} are written"
    if 0 < number < lightest and cells.unit.power:
        number = _shifted(number, cells.unit.power)
        doubts.append(Doubt(f"{what} is read as {in_full(number)}, on the column's scale", cure))
    elif 0 < number < lightest:
        doubts.append(Doubt(f"{what} is below the smallest amount, {in_full(lightest)}", cure))
    elif 0 < _FAR_TOO_LARGE * total < number:
        above = "the largest amount" if weights.is_averaged else "all amounts together"
        doubts.append(Doubt(f"{what} is far above {above}, {in_full(total)}", cure))
    return number


def _shifted(number: Number, power: int) -> Number:
    sign, digits, exponent = Decimal(number).as_tuple()
    text = in_full(Decimal((sign, digits, int(exponent) + power)))
    return number_of(text.rstrip("0").rstrip(".") if "." in text else text, "the limit")
