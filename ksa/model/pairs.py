"""A pair is an amount that counts where both of two items are chosen."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.model.arithmetic import rescaled
from ksa.model.decimals import Column, Integers, in_full, integers

Indices = NDArray[np.int64]


class Pairs(NamedTuple):
    """Holds each pair once, sorted, with `first` below `second`, in the objective's scale."""

    first: Indices
    second: Indices
    amounts: Integers

    def are_chosen(self, counts: Indices) -> NDArray[np.bool_]:
        is_chosen = counts > 0
        return np.asarray(is_chosen[self.first] & is_chosen[self.second])

    def total(self, counts: Indices) -> int:
        return int(self.amounts.dot(self.are_chosen(counts)))

    def most(self, sign: int = 1) -> int:
        """Sums the amounts that have this sign."""
        return int(self.amounts.dot(sign * self.amounts > 0))


class GivenPairs(NamedTuple):
    """Holds pairs as the user gave them: in any order, and perhaps repeated."""

    first: Indices
    second: Indices
    amounts: Column


def merged(
    objective: Column, parts: list[GivenPairs], label: Callable[[int], str]
) -> tuple[Column, Pairs | None]:
    """Gives the objective and the pairs on one scale."""
    places = max(objective.places, *(part.amounts.places for part in parts))
    one, other = (np.concatenate([part[side] for part in parts]) for side in (0, 1))
    amounts = integers(np.concatenate([rescaled(part.amounts, places) for part in parts]))
    first, second = np.minimum(one, other), np.maximum(one, other)
    if (is_alone := first == second).any():
        raise InputError(f"{label(first[is_alone][0])} is paired with itself; name two items")
    order = np.argsort(first * len(objective) + second, kind="stable")
    first, second, amounts = first[order], second[order], amounts[order]
    repeats = np.flatnonzero((first[1:] == first[:-1]) & (second[1:] == second[:-1]))
    for at in repeats[amounts[repeats] != amounts[repeats + 1]][:1]:
        a, b = map(in_full, Column(amounts[at : at + 2], places))
        raise InputError(
            f"the pair of {label(first[at])} and {label(second[at])} adds both {a} and {b}; "
            "give it once, with all that it adds"
        )
    is_kept = amounts != 0
    is_kept[repeats] = False
    if not is_kept.any():
        return objective, None
    pairs = Pairs(first[is_kept], second[is_kept], amounts[is_kept])
    return Column(rescaled(objective, places), places), pairs
