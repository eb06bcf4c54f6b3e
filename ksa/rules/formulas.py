"""This module works out an amount's numbers row by row, with the unit that its limit is read in."""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import filterfalse
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import added, multiplied, negated, repeated, spread
from ksa.model.decimals import Column, Number
from ksa.model.sizes import Positions
from ksa.notation.amounts import Amounts
from ksa.notation.capacity import Weights
from ksa.notation.doubts import Doubt
from ksa.notation.spelling import spelled
from ksa.notation.units import same_currency
from ksa.rules.dates import days_in
from ksa.rules.language.parts import (
    Amount,
    Constant,
    Count,
    Operation,
    Restricted,
    Title,
    titles_in,
)
from ksa.rules.lookup import Lookup


class _Value(NamedTuple):
    """Holds the numbers of a part of a formula. Within a formula, 5% is 0.05."""

    column: Column
    like: Weights | None = None  # a column whose unit it has
    is_a_share: bool = False  # all of its columns are in percent


def weights_of(amount: Amount, lookup: Lookup, rows: Positions | None = None) -> Weights:
    if isinstance(amount, Title) and not lookup.is_dated(amount.text):
        return lookup.weights(amount.text, rows)
    _check_multipliers((amount,), lookup)
    value = _value(amount, lookup, rows)
    if value.like is None:
        return _unitless(value.column, lookup)
    column = value.column
    if value.is_a_share and _is_in_percent(value.like):
        column = multiplied(column, repeated(100, len(column)))
    return value.like._replace(amounts=value.like.amounts._replace(column=column))


def alike(amounts: tuple[Amount, Amount], sides: Sequence[Weights], lookup: Lookup) -> list[Column]:
    """Gives the numbers of two amounts that are compared, once their units are checked."""
    _check_multipliers(amounts, lookup)
    for side, other in zip(sides, amounts[::-1], strict=True):
        if _is_in_percent(side) or side.are_fractions:
            _doubt_bare_numbers((other,), side, lookup)
    if all(map(_is_in_percent, sides)) or not any(map(_is_in_percent, sides)):
        _check_units(sides, lookup)
        return [side.amounts.column for side in sides]
    return [_as_a_fraction(side) for side in sides]


def number_in(text: str, lookup: Lookup, what: str) -> Number:
    """Reads a number that has no unit, but perhaps a %."""
    if text.isascii() and text.isdigit() and len(text) < 19:
        return int(text)
    unitless = _unitless(Column(np.zeros(0, dtype=np.int64)), lookup)
    if unitless.decimal_mark == "," and re.fullmatch(r"\D*[1-9]\d{0,2}\.\d{3}\D*", text):
        raise InputError(
            f"{what} {text} could be thousands or decimals; drop the point, or add a last 0"
        )
    return lookup.limit(text, unitless._replace(are_fractions=True), what)


def _unitless(column: Column, lookup: Lookup) -> Weights:
    mark = lookup.table.decimal_mark or lookup.table.shown_mark
    return Weights(Amounts(column), decimal_mark=mark)


def _value(amount: Amount, lookup: Lookup, rows: Positions | None) -> _Value:
    size = lookup.size if rows is None else len(rows)
    if isinstance(amount, Count):
        return _Value(repeated(1, size))
    if isinstance(amount, Constant):
        number = number_in(amount.text, lookup, "the number")
        return _Value(lookup.once(("constant", str(number), size), lambda: repeated(number, size)))
    if isinstance(amount, Title):
        return _column(amount, lookup, rows)
    if isinstance(amount, Restricted):
        return _restricted(amount, lookup, rows)
    values = [_value(part, lookup, rows) for part in amount.parts]
    if amount.operator == "-":
        return values[0]._replace(column=negated(values[0].column))
    columns, typed = [one.column for one in values], [one for one in values if one.like]
    wholes = [one.like for one in typed if one.like and not one.is_a_share]
    like, is_a_share = next(iter(wholes), typed[0].like if typed else None), not wholes
    if amount.operator == "+":
        if like and is_a_share:
            for part in amount.parts:
                _doubt_bare_numbers((part,), like, lookup)
        _check_units(wholes, lookup)
        return _Value(added(columns), like, is_a_share)
    if len(with_units := [one for one in wholes if any(_unit(one))]) > 1:
        _note_the_units(with_units, lookup)
        like = _unitless(columns[0], lookup)
    elif with_units:
        like = with_units[0]
    return _Value(reduce(multiplied, columns), like, is_a_share)


def _note_the_units(factors: Sequence[Weights], lookup: Lookup) -> None:
    for factor in factors:
        if factor.amounts.notation and factor.amounts.unit.name:
            problem = f"in a product, {factor.title!r} counts in {factor.amounts.unit.name}"
            lookup.doubt(Doubt(problem, "write its cells in the one unit that is meant"))


def _restricted(amount: Restricted, lookup: Lookup, rows: Positions | None) -> _Value:
    from ksa.rules.selecting import matching  # conditions and formulas can hold each other

    rows = np.arange(lookup.size) if rows is None else rows
    meets = np.zeros(lookup.size, dtype=bool)
    meets[matching(amount.where, lookup)] = True
    (places,) = meets[rows].nonzero()
    value = _value(amount.amount, lookup, rows[places])
    return value._replace(column=spread(value.column, places, len(rows)))


def _column(title: Title, lookup: Lookup, rows: Positions | None) -> _Value:
    if lookup.is_dated(title.text):
        return _Value(days_in(title.text, lookup, rows))
    weights = lookup.weights(title.text, rows)
    if title.may_be_a_number:
        problem = f"{title.text} in a formula is read as the column with that title"
        lookup.doubt(Doubt(problem, "put it in double quotes, or for the number add e0"))
    if weights.titled.name == "%" and not (_is_in_percent(weights) or weights.are_fractions):
        problem = f"{weights.title!r} is taken as its cells have it, so 5 is 5 and not 5%"
        lookup.doubt(Doubt(problem, "if it is 5%, write the % in each cell, or multiply by 0.01"))
    is_a_share = _is_in_percent(weights) or weights.are_fractions
    return _Value(_as_a_fraction(weights), weights, is_a_share)


def _is_in_percent(weights: Weights) -> bool:
    return weights.amounts.unit.name == "%" and not weights.are_fractions


def _as_a_fraction(weights: Weights) -> Column:
    column = weights.amounts.column
    return Column(column.scaled, column.places + 2 * _is_in_percent(weights))


def _unit(weights: Weights) -> tuple[str, str, int]:
    cells, titled = weights.amounts, weights.titled
    name = cells.unit.name or titled.name * titled.is_known
    return name, cells.unit.currency or titled.currency, titled.power * (not cells.has_multipliers)


def _check_multipliers(amounts: tuple[Amount, ...], lookup: Lookup) -> None:
    """Refuses a number with a multiplier where it may not be on the scale of the columns.

    A formula converts nothing, so 2M beside a column in millions would be far off.
    """
    for text in set(_constants(amounts)):
        if (parts := spelled(text)) and (parts.unit.power or parts.unit.as_multiplier().power):
            titles = filterfalse(lookup.is_dated, _summed_titles(amounts))
            for weights in map(lookup.quiet().weights, titles):
                if _unit(weights)[2] or not parts.unit.power:
                    raise InputError(
                        f"{text} may not be on the scale of {weights.title!r}; "
                        "write it in digits, as that column's cells would have it"
                    )


def _doubt_bare_numbers(amounts: tuple[Amount, ...], share: Weights, lookup: Lookup) -> None:
    """Doubts a number without a % beside a share, such as the 5 in 'Yield - 5'.

    A 1 is a whole, as in '1 - Discount'.
    """
    for text in () if titles_in(amounts) else _constants(amounts):
        if "%" not in text and not -1 <= number_in(text, lookup.quiet(), "the number") <= 1:
            problem = f"{share.title!r} is in percent, so beside it {text} is {text} times 100%"
            lookup.doubt(Doubt(problem, f"if {text}% is meant, write that"))


def _constants(amounts: tuple[Amount, ...]) -> list[str]:
    return [part.text for part in _summed(amounts) if isinstance(part, Constant)]


def _summed_titles(amounts: tuple[Amount, ...]) -> list[str]:
    return [part.text for part in _summed(amounts) if isinstance(part, Title)]


def _summed(amounts: Sequence[Amount]) -> Iterator[Amount]:
    """Yields the columns and numbers in some amounts, but not those in their conditions."""
    for amount in amounts:
        if isinstance(amount, Operation):
            yield from _summed(amount.parts)
        else:
            yield from _summed([amount.amount]) if isinstance(amount, Restricted) else [amount]


def _check_units(sides: Sequence[Weights], lookup: Lookup) -> None:
    sides = [side for side in sides if side.title]
    for other in sides[1:]:
        (name, currency, power), theirs = _unit(sides[0]), _unit(other)
        differ = power != theirs[2] or bool(name and theirs[0] and name != theirs[0])
        if differ and (sides[0].amounts.notation or other.amounts.notation):
            raise InputError(
                f"{sides[0].title!r} is read in {name} and {other.title!r} in {theirs[0]}; "
                "write the cells of both in one unit"
            )
        if differ or (currency and theirs[1] and not same_currency(currency, theirs[1])):
            problem = f"{sides[0].title!r} and {other.title!r} have different units"
            lookup.doubt(
                Doubt(f"{problem}, and nothing is converted", "add a factor if one is needed")
            )
