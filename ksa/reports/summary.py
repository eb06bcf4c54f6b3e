"""This module gives descriptive statistics, which are exact wherever the inputs are."""

import math
import statistics
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ksa.model.decimals import Number


class Spread(NamedTuple):
    best: Number
    worst: Number
    mean: Fraction
    median: Fraction
    deviation: Fraction  # of the population, as in the paper


class Estimate(NamedTuple):
    value: float
    error: float  # one standard error

    def over(self, other: "Estimate") -> "Estimate":
        ratio = self.value / other.value
        return Estimate(
            ratio, ratio * math.hypot(self.error / self.value, other.error / other.value)
        )


def spread(profits: Sequence[Number], minimizes: bool = False) -> Spread:
    exact = list(map(Fraction, profits))
    variance = statistics.pvariance(exact)
    scale = variance.denominator * 10**12
    deviation = Fraction(math.isqrt(int(variance * scale * scale)), scale)
    best, worst = (min(profits), max(profits))[:: 1 if minimizes else -1]
    return Spread(best, worst, statistics.mean(exact), statistics.median(exact), deviation)


def mean_of(samples: Sequence[float]) -> Estimate:
    return Estimate(statistics.fmean(samples), statistics.stdev(samples) / math.sqrt(len(samples)))


def average(estimates: Sequence[Estimate]) -> Estimate:
    values, errors = zip(*estimates, strict=True)
    return Estimate(statistics.fmean(values), math.hypot(*errors) / len(errors))
