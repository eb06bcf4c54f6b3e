"""This module writes a program's rows out in full, for the kernels that hold a matrix."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ksa.errors import Infeasible
from ksa.lowering.program import Layout, LinearProgram, Rows, rows_of
from ksa.model.decimals import Integers
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Mask


class Row(NamedTuple):
    """Holds a weight for every variable. Their sum is at most, or exactly, the capacity."""

    weights: Integers
    capacity: int
    is_equality: bool = False

    def as_inequalities(self) -> Iterator["Row"]:
        yield Row(self.weights, self.capacity)
        if self.is_equality:
            yield Row(-self.weights, -self.capacity)

    def admits(self, chosen: Mask) -> bool:
        used = int(self.weights.dot(chosen))
        return used == self.capacity if self.is_equality else used <= self.capacity


def dense_rows(program: LinearProgram) -> Iterator[Row]:
    for rows in program.rows:
        yield from written_out(rows, len(program))


def row_of(constraint: Constraint) -> Row:
    """Gives the one row of a constraint that has no groups."""
    (row,) = written_out(rows_of(constraint, constraint.positions), constraint.size)
    return row


def program_of(gains: Integers, rows: Iterable[Row]) -> LinearProgram:
    """Makes a program of 0/1 variables."""
    size, one = len(gains), np.zeros(1, dtype=np.int64)
    every, (fewest, most) = np.arange(size), np.repeat([[0], [1]], size, axis=1)
    own = [
        Rows(every, w, one, room if is_equality else None, room) for w, room, is_equality in rows
    ]
    return LinearProgram(gains, fewest, most, own, Layout(size))


def written_out(rows: Rows, size: int) -> Iterator[Row]:
    least, most, origin = rows.least, rows.most, rows.origin
    if least is not None and most is not None and least > most:
        raise Infeasible  # the limit has more decimals than any sum
    is_whole = isinstance(origin, Constraint) and origin.items is None and len(rows.weights) == size
    for span in [slice(None)] if is_whole else rows.spans():
        weights = rows.weights
        if not is_whole:
            weights = np.zeros(size, dtype=weights.dtype)
            weights[rows.variables[span]] = rows.weights[span]
        if most is not None:
            yield Row(weights, most, least == most)
        if least is not None and least != most:
            yield Row(-weights, -least)
