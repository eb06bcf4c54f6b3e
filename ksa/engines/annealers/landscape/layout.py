"""This module orders the units in blocks, and holds what the builders of the arrays share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksa.kernels import _native
from ksa.lowering.shortening import Longs

BLOCK = _native.TEMPERING_BLOCK

Arrays = dict[str, NDArray[Any]]  # by their names in kernels/tempering/landscape.h
Floats = NDArray[np.float64]


class Layout:
    def __init__(self, order: Longs) -> None:
        self._order, self.ranks = order, np.argsort(order)
        self.size = max(1, -(-len(order) // BLOCK)) * BLOCK

    def of(self, values: NDArray[Any]) -> NDArray[Any]:
        """Puts one value for each unit into this order, with zeros to the end of the last block."""
        found = np.zeros(self.size, dtype=values.dtype)
        found[: len(values)] = values[self._order]
        return found

    def masks(self, flags: NDArray[np.bool_]) -> NDArray[np.uint32]:
        return np.packbits(self.of(flags), bitorder="little").view(np.uint32)


def starts_of(owners: Longs, count: int) -> NDArray[np.uint32]:
    """Gives the start of each owner's run, and then the end of the last."""
    return np.append(0, np.bincount(owners, minlength=count).cumsum()).astype(np.uint32)
