"""A float that was computed, as 0.1 + 0.2 is, has noise in its last digits, which ksa keeps."""

from decimal import Decimal

import numpy as np

from ksa.model.decimals import Column, Number

_FEWEST_PLACES, _SAMPLE_ROWS = 5, 100_000


def without_noise(number: Number) -> Decimal | None:
    """Gives the short decimal that a number seems to stand for, or None if it has no noise."""
    if isinstance(number, int) or not 1e-30 < abs(number) < 1e15:
        return None
    digits, value = (
        len(Decimal(f"{number:e}".partition("e")[0].rstrip("0")).as_tuple()[1]),
        float(number),
    )
    if digits >= 14 and f"{value:.13g}" == f"{value:.10g}":
        return Decimal(f"{value:.10g}")
    is_a_float32 = digits >= 10 and float(np.float32(value)) == value
    short = Decimal(str(np.float32(value)))
    return short if is_a_float32 and len(short.as_tuple().digits) <= 7 else None


def noisy_number_in(column: Column) -> Number | None:
    if column.places < _FEWEST_PLACES:
        return None
    numbers = map(column.number, dict.fromkeys(column.scaled[:_SAMPLE_ROWS].tolist()))
    return next((number for number in numbers if without_noise(number) is not None), None)
