"""This module makes random instances.

It has the paper's recipe, and the classes of D. Pisinger, "Where are the hard knapsack problems?"
(2005). NumPy promises that RandomState's stream never changes.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.instance import Instance

Values = NDArray[np.int64]
Draw = Callable[[int | Values, int | Values], Values]  # one number an item; both ends included
Recipe = Callable[[Draw, int], tuple[Values, Values]]  # (draw, range) -> (profits, weights)

CHU_BEASLEY = "chu-beasley"
PAPER_SIZES = {  # name: items, capacity. The name's number is the seed.
    "KP11": (100, 1100),
    "KP12": (200, 1500),
    "KP13": (300, 1700),
    "KP14": (500, 2000),
    "KP15": (800, 5000),
    "KP16": (1000, 10000),
}


def _profit_from_weight(profit: Callable[[Draw, int, Values], Values]) -> Recipe:
    def recipe(draw: Draw, span: int) -> tuple[Values, Values]:
        weights = draw(1, span)
        return profit(draw, span, weights), weights

    return recipe


def _paper(draw: Draw, span: int) -> tuple[Values, Values]:
    weights = draw(5, 20)
    return draw(50, 100), weights


def _inverse(draw: Draw, span: int) -> tuple[Values, Values]:
    profits = draw(1, span)
    return profits, profits + span // 10


def _similar(draw: Draw, span: int) -> tuple[Values, Values]:
    weights = draw(100_000, 100_100)
    return draw(1, 1000), weights


def _circle(draw: Draw, span: int, weights: Values) -> Values:
    """Gives the profit 2/3 sqrt(4 R^2 - (w - 2 R)^2) for each weight w, in whole numbers."""
    squares = (4 * weight * (4 * span - weight) for weight in weights.tolist())
    return np.array([math.isqrt(square) // 3 for square in squares], dtype=np.int64)


def _spanner(base: Recipe) -> Recipe:
    """Gives the recipe span(2, 10): every item is one of two small items, times 1 to 10."""

    def recipe(draw: Draw, span: int) -> tuple[Values, Values]:
        profits, weights = (-(-2 * values[:2] // 10) for values in base(draw, span))
        which, times = draw(0, len(profits) - 1), draw(1, 10)
        return profits[which] * times, weights[which] * times

    return recipe


_uncorrelated = _profit_from_weight(lambda draw, r, w: draw(1, r))
_weakly = _profit_from_weight(lambda draw, r, w: draw(np.maximum(1, w - r // 10), w + r // 10))
_strongly = _profit_from_weight(lambda draw, r, w: w + r // 10)

CLASSES: dict[str, Recipe] = {
    "paper": _paper,
    "uncorrelated": _uncorrelated,
    "weakly-correlated": _weakly,
    "strongly-correlated": _strongly,
    "inverse-strongly-correlated": _inverse,
    "almost-strongly-correlated": _profit_from_weight(
        lambda draw, r, w: w + r // 10 + draw(-(r // 500), r // 500)
    ),
    "subset-sum": _profit_from_weight(lambda draw, r, w: w),
    "similar-weights": _similar,
    "spanner-uncorrelated": _spanner(_uncorrelated),
    "spanner-weakly-correlated": _spanner(_weakly),
    "spanner-strongly-correlated": _spanner(_strongly),
    "multiple-strongly-correlated": _profit_from_weight(
        lambda draw, r, w: w + np.where(w % 6 == 0, 3 * r // 10, 2 * r // 10)
    ),
    "profit-ceiling": _profit_from_weight(lambda draw, r, w: 3 * -(-w // 3)),
    "circle": _profit_from_weight(_circle),
}


def generate(
    kind: str,
    items: int,
    span: int = 1000,
    seed: int = 0,
    share: float = 0.5,
    capacity: int | None = None,
) -> Instance:
    """Makes a random instance of a class.

    Its capacity, unless given, is `share` of the total weight.
    """
    if kind not in CLASSES:
        known = ", ".join([*CLASSES, CHU_BEASLEY])
        raise InputError(f"there is no class {kind!r}; use KP11 to KP16 or {known}")
    state = np.random.RandomState(seed)

    def draw(low: int | Values, high: int | Values) -> Values:
        return state.randint(low, high + 1, items, dtype=np.int64)

    profits, weights = CLASSES[kind](draw, span)
    if capacity is None:
        capacity = _share_of(weights, share)
    return Instance(profits, weights, capacity, name=f"{kind}-{items}-{span}-{seed}")


def chu_beasley(
    items: int, constraints: int = 5, tightness: float = 0.25, span: int = 1000, seed: int = 0
) -> Instance:
    """Makes a random instance with several constraints, after P. Chu and J. E. Beasley (1998).

    A profit is the item's mean weight, plus up to half the range. Each capacity is `tightness` of
    its row's sum.
    """
    state = np.random.RandomState(seed)
    weights = state.randint(0, span + 1, (constraints, items), dtype=np.int64)
    extra = state.randint(0, span // 2 + 1, items, dtype=np.int64)
    capacities = [_share_of(row, tightness) for row in weights]
    name = f"{CHU_BEASLEY}-{items}-{constraints}-{seed}"
    return Instance(weights.sum(axis=0) // constraints + extra, weights, capacities, name=name)


def _share_of(weights: Values, share: float) -> int:
    numerator, denominator = Fraction(str(share)).as_integer_ratio()
    return int(sum(weights.tolist()) * numerator // denominator)


def paper_instance(name: str) -> Instance:
    items, capacity = PAPER_SIZES[name]
    return generate("paper", items, seed=int(name[2:]), capacity=capacity)
