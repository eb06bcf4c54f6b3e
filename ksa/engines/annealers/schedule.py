"""This module defines cooling schedules, and their integer form for the kernels."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ksa.arguments import positive_number, whole_number
from ksa.errors import InputError

MOST_TEMPERATURES = 1_000_000
_LN2 = 0.6931471805599453


@dataclass(frozen=True)
class Schedule:
    """Describes the temperatures start, start * alpha, ... for as long as they are above `end`.

    They are in the instance's profit units.
    """

    start: float = 1000.0
    end: float = 1.0
    alpha: float = 0.95
    moves_per_temperature: int = 1

    def __post_init__(self) -> None:
        start = positive_number(self.start, "the start temperature")
        end = positive_number(self.end, "the end temperature")
        alpha = positive_number(self.alpha, "alpha")
        whole_number(self.moves_per_temperature, "moves per temperature", 1, 10**12)
        if alpha >= 1:
            raise InputError(f"alpha {alpha:g} never cools; use one between 0 and 1")
        if start <= end:
            raise InputError(f"the start temperature {start:g} is not above the end; raise it")
        if (math.log(end) - math.log(start)) / math.log(alpha) > MOST_TEMPERATURES or end < 1e-300:
            raise InputError(
                f"the schedule has over {MOST_TEMPERATURES:,} temperatures or ends below 1e-300; "
                "lower alpha or raise the end, and make more moves per temperature"
            )


def temperatures_of(schedule: Schedule) -> list[float]:
    temperatures, temperature = [], float(schedule.start)
    while temperature > schedule.end:
        temperatures.append(temperature)
        temperature *= float(schedule.alpha)
    return temperatures


def temperature_table(
    temperatures: list[float], unit: Fraction, most_loss: int
) -> NDArray[np.uint32]:
    """Gives rows of Temperature in kernels/common/draws.h, for profits counted in `unit`s.

    Only exactly rounded operations are used, so every machine builds the same table.
    """
    most_loss = max(most_loss, 1)
    exponent = unit.denominator.bit_length() - unit.numerator.bit_length()
    with np.errstate(over="ignore", under="ignore"):
        scaled = np.ldexp(np.array(temperatures) / float(unit * Fraction(2) ** exponent), exponent)
    # Any hotter accepts all but one move in 2**26, and could overflow a tolerance.
    fractions, exponents = np.frexp(np.minimum(scaled, most_loss * 2.0**26) * (32 * _LN2))
    shifts = exponents.astype(np.int64) - 32
    mantissas = np.where(shifts > -32, np.ldexp(fractions, 32), 0).astype(np.int64)
    down, up = np.clip(-shifts, 0, 31), np.maximum(shifts, 0)
    caps = np.minimum((most_loss >> up) + 1, 2**32 - 1)
    return np.stack([mantissas, down, up, caps], axis=1).astype(np.uint32)
