"""This module names the arrays that describe a choice, and limits the size of a model."""

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.model.decimals import Column, Place, in_full

MOST_ITEMS = 10_000_000
MOST_COPIES = 10**15
MOST_ROWS = 1000  # of weights; rules do not count

Counts = NDArray[np.int64]  # copies of each item
Positions = NDArray[np.int64]
Loads = NDArray[np.int64]  # rows of (knapsack, item, copies)
Mask = NDArray[np.bool_]


def check_size(items: int, where: str) -> None:
    if items > MOST_ITEMS:
        raise InputError(f"{where}: {items:,} items exceed the limit of {MOST_ITEMS:,}; use fewer")


def check_rows(rows: int, where: str) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"{where}: {rows:,} constraints exceed the limit of {MOST_ROWS:,}; use fewer"
        )


def whole_counts(column: Column, place: Place) -> Counts:
    scaled = column.scaled.astype(object) if column.places else column.scaled
    counts, remainders = scaled // 10**column.places, scaled % 10**column.places
    wrong = np.flatnonzero((remainders != 0) | (counts < 0) | (counts > MOST_COPIES))
    if len(wrong):
        value = in_full(column.number(scaled[wrong[0]]))
        raise InputError(
            f"{place(int(wrong[0]))}: {value} is no count; use a whole number from 0 to 10^15"
        )
    return np.asarray(counts, dtype=np.int64)
