"""These functions add and multiply columns exactly, row by row."""

from collections.abc import Sequence

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import MOST_EXPONENT, Column, Integers, Number, integers, products

_MOST_BITS = 8 * MOST_EXPONENT


def repeated(number: Number, size: int) -> Column:
    numerator, denominator = number.as_integer_ratio()
    places = next(places for places in range(_MOST_BITS) if 10**places % denominator == 0)
    scaled = integers([numerator * 10**places // denominator])
    return Column(integers(np.repeat(scaled, size)), places)


def rescaled(column: Column, places: int) -> Integers:
    """Scales the column to so many places, which must be at least its own."""
    if places == column.places:
        return column.scaled
    return products(column.scaled, repeated(10 ** (places - column.places), len(column)).scaled)


def negated(column: Column) -> Column:
    return Column(-column.scaled, column.places)


def added(columns: Sequence[Column]) -> Column:
    places = max(column.places for column in columns)
    scaled = rescaled(columns[0], places)
    for column in columns[1:]:
        scaled = integers(scaled + rescaled(column, places))
    return Column(scaled, places)


def multiplied(first: Column, second: Column) -> Column:
    scaled, places = products(first.scaled, second.scaled), first.places + second.places
    if places > 2 * MOST_EXPONENT or int(abs(scaled).max(initial=0)).bit_length() > _MOST_BITS:
        raise InputError("a product has too many digits; use fewer factors, or round them")
    return Column(scaled, places)


def spread(column: Column, rows: Integers | None, size: int) -> Column:
    """Puts a column's numbers into these rows of a longer one, and 0 into the others."""
    if rows is None:
        return column
    scaled = np.zeros(size, dtype=column.scaled.dtype)
    scaled[rows] = column.scaled
    return Column(scaled, column.places)


def added_up(values: Integers, places: Integers, size: int) -> Integers:
    """Gives the sum of the values at each of so many places."""
    sums = np.zeros(size, dtype=values.dtype)
    np.add.at(sums, places, values)
    return sums
