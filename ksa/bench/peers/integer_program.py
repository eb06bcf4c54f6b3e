"""Any model as a textbook integer program, for a solver that knows only linear rows."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ksa.engines.forms.sparse import Longs, SparseForm

Floats = NDArray[np.float64]


class EqualRows(NamedTuple):
    """Some with the same number of terms."""

    variables: Longs
    weights: Floats
    least: Floats
    most: Floats


class IntegerProgram:
    """It is to be maximised."""

    def __init__(self) -> None:
        self._variables: list[Floats] = []
        self._size = 0
        self.rows: list[EqualRows] = []

    def add_variables(self, gains: ArrayLike, fewest: ArrayLike, most: ArrayLike) -> Longs:
        self._variables.append(np.array(np.broadcast_arrays(gains, fewest, most), dtype=float))
        first, self._size = self._size, self._size + self._variables[-1].shape[1]
        return np.arange(first, self._size)

    def variables(self) -> Floats:
        """Their gains, their least and their most."""
        return np.concatenate(self._variables, axis=1)

    def add_rows(self, terms: Longs, weights: ArrayLike, least: ArrayLike, most: ArrayLike) -> None:
        limits = (np.full(len(terms), limit, dtype=float) for limit in (least, most))
        self.rows.append(EqualRows(terms, np.full(terms.shape, weights, dtype=float), *limits))


def program_of(form: SparseForm) -> IntegerProgram:
    """Its first variables are those of forms/cp_sat_model.py: the copies, then each knapsack's."""
    program, none = IntegerProgram(), -math.inf
    items = program.add_variables(form.gains, form.fewest, form.most)
    if len(form.capacities):
        loads = np.stack([program.add_variables(0, 0, form.most) for _ in form.capacities])
        program.add_rows(loads, form.knapsack_weights, none, form.capacities)
        program.add_rows(np.vstack([items, loads]).T, [-1] + [1] * len(loads), 0, 0)
    for (start, end), limits in zip(pairwise(form.starts.tolist()), form.ranges, strict=True):
        (used,) = form.weights[start:end].nonzero()
        program.add_rows(items[form.items[None, start + used]], form.weights[start + used], *limits)

    first, second, amounts = form.pairs
    flags = _flags(program, form, np.concatenate([*form.needs.T, *form.rivals.T, first, second]))
    program.add_rows(flags[form.needs], [1, -1], none, 0)
    program.add_rows(flags[form.rivals], 1, none, 1)
    pairs = np.stack([program.add_variables(amounts, 0, 1), flags[first], flags[second]], axis=1)
    for side in 1, 2:
        program.add_rows(pairs[amounts > 0][:, [0, side]], [1, -1], none, 0)
    program.add_rows(pairs[amounts < 0], [-1, 1, 1], none, 1)
    return program


def _flags(program: IntegerProgram, form: SparseForm, linked: Longs) -> Longs:
    """For each item, the variable that says whether it is chosen at all."""
    flags, several = np.arange(len(form)), np.unique(linked[form.most[linked] > 1])
    flags[several] = program.add_variables(np.zeros(len(several)), 0, 1)
    both = np.stack([several, flags[several]], axis=1)
    program.add_rows(both, np.stack([np.ones(len(both)), -form.most[several]], 1), -math.inf, 0)
    program.add_rows(both, [1, -1], 0, math.inf)
    return flags
