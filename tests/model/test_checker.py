import itertools
import random
from decimal import Decimal

import numpy as np
import pytest

import ksa
from ksa.model import checker


@pytest.mark.parametrize("form", [bytes, np.array])
@pytest.mark.parametrize("unit", [1, Decimal("0.1"), 10**30])
def test_bytes_and_arrays_judge_every_choice_by_its_plain_sums(form, unit):
    generator = random.Random(0)
    for _ in range(10):
        profits, weights = ([unit * generator.randint(-2, 6) for _ in range(4)] for _ in range(2))
        model = ksa.Instance(profits, weights, 5 * unit).model
        for counts in itertools.product([0, 1, 2] if form is bytes else [-1, 0, 1, 2], repeat=4):
            profit, weight = (
                sum(number * count for number, count in zip(column, counts, strict=True))
                for column in (profits, weights)
            )
            verdict = checker.check(model, form(counts))
            assert (verdict.profit, verdict.uses[0].used) == (profit, weight)
            assert (not verdict.faults) == (set(counts) <= {0, 1} and weight <= 5 * unit)
