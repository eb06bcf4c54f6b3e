"""This module brings rows and gains within 64 bits, for the solvers that need that."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.errors import Infeasible, InputError
from ksa.lowering.program import ONE_ROW, LinearProgram, Rows
from ksa.model.decimals import Integers, integers, total
from ksa.model.sizes import Counts, Positions

SUM_BITS = 60
GAIN_BITS = 52  # so that a float holds every bound

Longs = NDArray[np.int64]


class TooLong(InputError):
    """No rounding can bring the model within 64 bits."""


class Short(NamedTuple):
    """Holds numbers that were divided by `unit` and then by 2**shift, and rounded up."""

    values: Longs
    unit: int
    shift: int


class ShortProgram(NamedTuple):
    """Whatever fits its rows fits the user's. Its gains, in `gain_unit`s, are never too low."""

    program: LinearProgram
    gain_unit: int
    has_exact_rows: bool
    has_exact_gains: bool


def shortened(program: LinearProgram, poll: Callable[[], None]) -> ShortProgram:
    shortener, gains = Shortener(program.most), short(program.gains, program.most, GAIN_BITS)
    rows = []
    for given in program.rows:
        for own in shortener.rows(given):
            poll()
            rows.append(own)
    program = replace(program, gains=gains.values, rows=rows)
    return ShortProgram(program, gains.unit << gains.shift, shortener.is_exact, not gains.shift)


class Shortener:
    """Shortens rows over variables with these upper bounds, and notes whether it had to round."""

    def __init__(self, most: Counts, repeats: int = 1) -> None:
        if most.sum(dtype=float) * repeats >= 2**SUM_BITS:
            raise TooLong("there are too many copies for CP-SAT; lower the quantities")
        self._most, self.is_exact = most, True

    def rows(self, rows: Rows) -> Iterator[Rows]:
        """Gives rows that have both ends of their range, and at least one term."""
        variables, weights, starts, least, most = rows[:5]
        reach = total(abs(weights), np.maximum(self._most[variables], 1))
        if reach >> SUM_BITS:
            for span in rows.spans():
                yield from self._long_row(variables[span], weights[span], least, most)
        elif len(starts):
            least, most = _within(reach, least, most)
            if len(variables):
                yield Rows(variables, weights.astype(np.int64, copy=False), starts, least, most)

    def _long_row(
        self, variables: Positions, weights: Integers, low: int | None, high: int | None
    ) -> Iterator[Rows]:
        most = self._most[variables]
        weights, unit = in_lowest_terms(weights * (most > 0))
        reach = total(abs(weights), most)
        low, high = _within(reach, low and -(-low // unit), high and high // unit)
        if (low, high) == (-reach, reach):
            return
        if shift := excess_bits(reach, SUM_BITS):
            if low > -reach and high < reach:
                raise TooLong("an exact sum has more than 18 digits, too many for CP-SAT; round it")
            if high == reach:
                weights, high = -weights, -low
            low, high, self.is_exact = -(1 << SUM_BITS), high >> shift, False
        yield Rows(variables, rounded_up(weights, shift), ONE_ROW, low, high)


def short(values: Integers, most: Counts, bits: int) -> Short:
    """Shortens one number for each variable, so that their largest sum has at most so many bits."""
    values, unit = in_lowest_terms(values * (most > 0))
    shift = excess_bits(total(abs(values), most), bits)
    return Short(rounded_up(values, shift), unit, shift)


def in_lowest_terms(values: Integers) -> tuple[Integers, int]:
    """Divides the values by their greatest common divisor, and gives that too."""
    unit = math.gcd(*values[:8].tolist())  # nearly always 1 already
    if unit != 1:
        unit = abs(int(np.gcd.reduce(values, initial=0))) or 1
    return (values, 1) if unit == 1 else (integers(values // unit), unit)


def excess_bits(reach: int, bits: int) -> int:
    """Gives the shift that brings a sum within so many bits, with room for rounding up."""
    return 0 if reach.bit_length() <= bits else reach.bit_length() - bits + 1


def rounded_up(values: Integers, shift: int) -> Longs:
    return np.asarray(-(-values >> shift) if shift else values, dtype=np.int64)


def _within(reach: int, low: int | None, high: int | None) -> tuple[int, int]:
    low = -reach if low is None else max(low, -reach)
    high = reach if high is None else min(high, reach)
    if low > high:
        raise Infeasible
    return low, high
