"""This module reads a limit that is a size, in the unit of the column that it limits."""

import re
from fractions import Fraction

from ksa.errors import InputError
from ksa.model.decimals import Column
from ksa.notation.amounts import Amounts, Cells, parse_columns
from ksa.notation.doubts import Doubt
from ksa.notation.sizes.columns import may_be_money
from ksa.notation.sizes.scales import (
    DECIMAL_BYTES,
    SCALES,
    mixes_decimal_bytes,
    ratio,
    unit_in_title,
    unit_spelled,
)
from ksa.notation.sizes.style import Notation
from ksa.notation.sizes.terms import MAJOR, MINOR, Size
from ksa.notation.units import Unit
from ksa.table import Typed

THOUSANDS_OR_DECIMALS = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"

Marks = tuple[str | None, str | None]  # the decimal mark that was given, and the file's


def notation_of(amounts: Amounts, titled: Unit, title: str) -> Notation:
    """Gives a column's notation, or else one that only has its unit, if that is one of a size."""
    if amounts.notation and amounts.notation.unit:
        return amounts.notation
    above = "" if titled.power else unit_spelled(titled.name) or unit_in_title(title)
    unit = above if amounts.unitless and above else unit_spelled(amounts.unit.name)
    if not (amounts.unit.is_stated or amounts.has_multipliers):
        unit = above
    unit *= not (amounts.has_multipliers or (unit in ("m", "mm") and may_be_money(title)))
    return (amounts.notation or Notation())._replace(unit=unit, bare=unit)


def limit_in(
    size: Size, notation: Notation, column: Column, marks: Marks, what: str
) -> tuple[Fraction, list[Doubt]]:
    """Gives a size in the column's unit. `what` names it for a message."""
    unit, units = notation.unit, {term.unit for term in size}
    if units == {""} and notation.bare is None and notation.is_a_clock:
        raise InputError(f"{what} could be hours, minutes or seconds; write it as in 1h 20m")
    if units == {""} and notation.bare is None:
        raise InputError(
            f"{notation.mixture}, so {what} has no unit that is sure; give it one, as in "
            f"{size[0].amount} {unit}, or use one unit in all"
        )
    kind = SCALES[unit].kind if unit else ""
    meant = {"": notation.bare or "", "m": "min" if kind == "time" else "m"}
    if MAJOR in units and kind == "time":
        meant |= _clock_units(notation, what)
    size = tuple(term._replace(unit=meant.get(term.unit, term.unit)) for term in size)
    for term in size:
        if term.unit != unit and (term.unit not in SCALES or SCALES[term.unit].kind != kind):
            theirs = f"are in {unit}" if unit else "have no unit"
            raise InputError(f"{what} does not go with sizes that {theirs}; write them alike")
    value = _value_of(size, _digits(size, marks, what), unit)
    if (
        notation.is_a_guess
        and MAJOR not in units
        and 0 < 60 * column.scaled.max(initial=0) <= (value * 10**column.places)
    ):
        raise InputError(
            f"beside {what}, a time such as 3:45 could be minutes or hours; write the limit in "
            "the same way, or add (m:ss) or (h:mm) to the column's title"
        )
    units = {term.unit for term in size} | {unit}
    is_new = mixes_decimal_bytes(units) and not notation.has_decimal_bytes
    return value, [Doubt(f"for {what}, {DECIMAL_BYTES[0]}", DECIMAL_BYTES[1])] * is_new


def _clock_units(notation: Notation, what: str) -> dict[str, str]:
    shown = [unit for unit, _ in notation.parts] if notation.is_a_clock else [notation.bare]
    if len(shown) == 3 or shown[0] not in ("h", "min"):
        raise InputError(f"{what} could be minutes or hours; write it as in 1:20:00 or 1h 20m")
    return {MAJOR: "h", MINOR: "min"} if shown[0] == "h" else {MAJOR: "min", MINOR: "s"}


def _digits(size: Size, marks: Marks, what: str) -> Fraction:
    text, (mark, file_mark) = size[-1].amount, marks
    if not isinstance(text, str):
        return Fraction(0)
    if isinstance(text, Typed) or not re.fullmatch(THOUSANDS_OR_DECIMALS, text):
        mark = None
    elif not mark and (file_mark == "." or (not file_mark and "." in text)):
        mark = "."
    elif not mark:
        raise InputError(f"{what} could be thousands or decimals; write it without a separator")
    (amounts,), _ = parse_columns([Cells([text], lambda _: what)], mark, point_is_usual=True)
    return Fraction(amounts.column[0])


def _value_of(size: Size, digits: Fraction, unit: str) -> Fraction:
    """Gives a size in a unit, or as it stands for no unit. Its last term may have these digits."""
    amounts = (digits if isinstance(term.amount, str) else term.amount for term in size)
    factors = (ratio(term.unit, unit) if unit else 1 for term in size)
    return sum((a * f for a, f in zip(amounts, factors, strict=True)), Fraction(0))
