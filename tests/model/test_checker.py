import itertools
import random
from decimal import Decimal

import numpy as np
import pytest

import ksa
from ksa.model import checker


@pytest.mark.parametrize("unit", [1, Decimal("0.1"), 10**30])
def test_every_choice_is_judged_by_its_plain_sums(unit):
    generator = random.Random(0)
    for _ in range(10):
        profits, weights = ([unit * generator.randint(-2, 6) for _ in range(4)] for _ in range(2))
        model = ksa.Instance(profits, weights, 5 * unit).model
        for counts in itertools.product([-1, 0, 1, 2], repeat=4):
            profit, weight = (
                sum(number * count for number, count in zip(column, counts, strict=True))
                for column in (profits, weights)
            )
            verdict = checker.check(model, np.array(counts))
            assert (verdict.profit, verdict.uses[0].used) == (profit, weight)
            assert (not verdict.faults) == (set(counts) <= {0, 1} and weight <= 5 * unit)


@pytest.mark.parametrize(
    ("loads", "fault"),
    [
        ([(0, 0, 1), (1, 0, 1), (1, 1, 1)], None),
        ([(0, 0, 1), (0, 0, 1), (1, 1, 1)], "its knapsack 1 holds 8 of 5"),
        ([(0, 0, 1), (1, 1, 1)], "it does not put each item into one knapsack"),
        ([(0, 0, 1), (2, 0, 1), (1, 1, 1)], "it does not put each item into one knapsack"),
        ([(0, 0, 3), (0, 0, -1), (1, 1, 1)], "it does not put each item into one knapsack"),
    ],
)
def test_each_copy_must_lie_in_a_knapsack_that_holds_it(loads, fault):
    model = ksa.Instance([1, 1], [4, 3], quantities=[2, 1], knapsacks=[5, 7]).model
    assert checker.check(model, np.array([2, 1]), np.array(loads)).fault == fault
