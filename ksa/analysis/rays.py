"""This module decides Farkas' alternative in exact integers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ksa.model.decimals import Integers


class Alternative(NamedTuple):
    """Holds either a ray or prices. Neither has a negative entry."""

    ray: Integers | None  # rows . ray <= 0, and gains . ray > 0
    prices: Integers | None  # prices . rows >= gains, times some positive number


def ray_or_prices(rows: Integers, gains: Integers, poll: Callable[[], None]) -> Alternative:
    """Runs the simplex method at the origin, with Bland's rule and Bareiss' exact divisions."""
    height, width = rows.shape
    # divisor * basic[r] = table[r] . nonbasic, and the last line is the gain.
    table, divisor = np.vstack([-rows.astype(object), gains.astype(object)]), 1
    basic, nonbasic = np.arange(width, width + height), np.arange(width)
    while len(rising := np.flatnonzero(table[-1] > 0)):
        column = rising[nonbasic[rising].argmin()]
        if not len(falling := np.flatnonzero(table[:-1, column] < 0)):
            values = np.zeros(width + height, dtype=object)
            values[basic], values[nonbasic[column]] = table[:-1, column], divisor
            return Alternative(values[:width], None)
        row = falling[basic[falling].argmin()]
        pivot = -table[row, column]
        for other in range(height + 1):
            poll()
            if other != row:
                factor = table[other, column]
                table[other] = (table[other] * pivot + table[row] * factor) // divisor
                table[other, column] = -factor
        table[row, column], divisor = -divisor, pivot
        basic[row], nonbasic[column] = nonbasic[column], basic[row]
    values = np.zeros(width + height, dtype=object)
    values[nonbasic] = -table[-1]
    return Alternative(None, values[width:])
