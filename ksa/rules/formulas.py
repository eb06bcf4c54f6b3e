"""An amount's numbers, row by row, with the unit that its limit is read in."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import added, multiplied, negated, repeated
from ksa.model.decimals import Column, Number
from ksa.model.linear import Positions
from ksa.notation.amounts import Amounts
from ksa.notation.capacity import Weights
from ksa.notation.doubts import Doubt
from ksa.notation.spelling import spelled
from ksa.notation.units import same_currency
from ksa.rules.language.parts import Amount, Constant, Count, Operation, Title
from ksa.rules.lookup import Lookup


class _Value(NamedTuple):
    """Within a formula, 5% is 0.05."""

    column: Column
    like: Weights | None = None  # a column whose unit it has
    is_a_share: bool = False  # all of its columns are in percent


def weights_of(amount: Amount, lookup: Lookup, rows: Positions | None = None) -> Weights:
    if isinstance(amount, Title):
        return lookup.weights(amount.text, rows)
    value = _value(amount, lookup, rows)
    if value.like is None:
        return _unitless(value.column, lookup)
    column = value.column
    if value.is_a_share and _is_in_percent(value.like):
        column = multiplied(column, repeated(100, len(column)))
    return value.like._replace(amounts=value.like.amounts._replace(column=column))


def alike(sides: Sequence[Weights], lookup: Lookup) -> list[Column]:
    """The numbers of amounts that are compared."""
    if all(map(_is_in_percent, sides)) or not any(map(_is_in_percent, sides)):
        _check_units(sides, lookup)
        return [side.amounts.column for side in sides]
    return [_as_a_fraction(side) for side in sides]


def number_in(text: str, lookup: Lookup, what: str) -> Number:
    """One that has no unit, but perhaps a %."""
    plain = _unitless(Column(np.zeros(0, dtype=np.int64)), lookup)
    return lookup.limit(text, plain._replace(are_fractions=True), what)


def _unitless(column: Column, lookup: Lookup) -> Weights:
    mark = lookup.table.decimal_mark or lookup.table.shown_mark
    return Weights(Amounts(column), decimal_mark=mark)


def _value(amount: Amount, lookup: Lookup, rows: Positions | None) -> _Value:
    size = lookup.size if rows is None else len(rows)
    if isinstance(amount, Count):
        return _Value(repeated(1, size))
    if isinstance(amount, Constant):
        return _Value(repeated(number_in(amount.text, lookup, "the number"), size))
    if isinstance(amount, Title):
        return _column(amount, lookup, rows)
    values = [_value(part, lookup, rows) for part in amount.parts]
    if amount.operator == "-":
        return values[0]._replace(column=negated(values[0].column))
    columns, typed = [one.column for one in values], [one for one in values if one.like]
    wholes = [one.like for one in typed if one.like and not one.is_a_share]
    like, is_a_share = next(iter(wholes), typed[0].like if typed else None), not wholes
    if amount.operator == "+":
        for part in amount.parts if wholes else ():
            _check_constant(part, wholes[0], lookup)
        _check_units(wholes, lookup)
        return _Value(added(columns), like, is_a_share)
    if len(with_units := [one for one in wholes if any(_unit(one))]) > 1:
        like = _unitless(columns[0], lookup)
    elif with_units:
        like = with_units[0]
    return _Value(reduce(multiplied, columns), like, is_a_share)


def _column(title: Title, lookup: Lookup, rows: Positions | None) -> _Value:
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


def _check_constant(term: Amount, like: Weights, lookup: Lookup) -> None:
    """A number that is added keeps its value, so it must not need converting."""
    if isinstance(term, Operation) and term.operator == "-":
        (term,) = term.parts
    if isinstance(term, Constant) and (parts := spelled(term.text)) and parts.unit.is_stated:
        quiet = lookup.quiet()
        if quiet.limit(term.text, like, "the number") != number_in(term.text, quiet, "the number"):
            raise InputError(
                f"{term.text} is not in the unit of {like.title!r}; write it as its cells are"
            )


def _check_units(sides: Sequence[Weights], lookup: Lookup) -> None:
    sides = [side for side in sides if side.title]
    for other in sides[1:]:
        (name, currency, power), theirs = _unit(sides[0]), _unit(other)
        differ = power != theirs[2] or bool(name and theirs[0] and name != theirs[0])
        if differ or (currency and theirs[1] and not same_currency(currency, theirs[1])):
            problem = f"{sides[0].title!r} and {other.title!r} have different units"
            lookup.doubt(
                Doubt(f"{problem}, and nothing is converted", "add a factor if one is needed")
            )
