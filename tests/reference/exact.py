"""Optima by the plainest means."""

from fractions import Fraction
from itertools import product

import numpy as np


def brute_force(profits, weights, capacity, quantities=None):
    """None if no choice is feasible."""

    def total(values, counts):
        return sum(
            Fraction(str(value)) * count for value, count in zip(values, counts, strict=True)
        )

    choices = product(*(range(count + 1) for count in quantities or [1] * len(profits)))
    limit = Fraction(str(capacity))
    return max((total(profits, c) for c in choices if total(weights, c) <= limit), default=None)


def dynamic_program(profits, weights, capacity):
    best = np.zeros(capacity + 1, dtype=np.int64)
    for profit, weight in zip(profits, weights, strict=True):
        if weight <= capacity:
            best[weight:] = np.maximum(best[weight:], best[: capacity + 1 - weight] + profit)
    return int(best[-1])


def all_sums(profits, weights, capacity):
    """For few items with numbers of any size."""
    sums = [(0, 0)]
    for profit, weight in zip(profits, weights, strict=True):
        sums += [(p + profit, w + weight) for p, w in sums if w + weight <= capacity]
    return max(sums)[0]


def assert_consistent(instance, result):
    counts = result.counts or [1] * len(result.items)
    chosen = list(zip(result.items, counts, strict=True))
    assert list(result.items) == sorted(set(result.items))
    assert Fraction(result.profit) == sum(Fraction(instance.profits[i]) * c for i, c in chosen)
    assert Fraction(result.weight) == sum(Fraction(instance.weights[i]) * c for i, c in chosen)
    assert result.weight <= instance.capacity
    assert result.profit <= result.bound
    assert (result.status == "optimal") == (result.profit == result.bound)
