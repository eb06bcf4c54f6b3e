"""The methods for large and for hard instances, against the dynamic program."""

import random
from fractions import Fraction

import numpy as np
import pytest

import ksa
from ksa.engines.one_sum import unsorted as unsorted_knapsack
from ksa.formats.benchmarks.generators import CLASSES, generate
from ksa.kernels import _native
from tests.engines.exact.test_knapsack import (
    BY_WEIGHT,
    CORE,
    FIXED_COUNT,
    HULLS,
    assert_solves,
    by_methods,
)
from tests.engines.switches import skip_the_easy_ways
from tests.reference.exact import all_sums, assert_consistent, dynamic_program


def optimum_of(instance):
    return dynamic_program(instance.profits, instance.weights, instance.capacity)


def clustered(generator, size, capacity, groups, noise, scale=1):
    """After Jooken, Leyman and De Causmaecker: halves, quarters and so on, and small items."""
    extra = generator.choice([0, 0.001, 0.01])
    bases = [int(capacity * (2**-group + extra)) for group in range(1, groups)] + [0]
    chosen = generator.choices(bases, k=size)
    profits, weights = ([base + generator.randint(1, noise) for base in chosen] for _ in range(2))
    return ksa.Instance([profit * scale for profit in profits], weights, capacity)


def assert_each_turn_holds(instance, optimum, methods, work=1):
    steps = by_methods(instance, methods, work)
    assert all(low <= optimum <= high for low, high in steps)


@pytest.mark.parametrize("scale", [1, 10**9 + 7])
def test_hulls_prove_clustered_weights(scale):
    generator = random.Random(scale)
    for _ in range(60):
        size, groups = generator.choice([20, 90, 200]), generator.randint(2, 9)
        instance = clustered(generator, size, 200_000, groups, generator.choice([3, 40]), scale)
        assert_each_turn_holds(instance, optimum_of(instance), HULLS)


@pytest.mark.parametrize("bits", [25, 40, 55])
def test_hulls_hold_where_floats_lose_digits(bits):
    generator = random.Random(bits)
    for _ in range(150):
        noise = 2 ** generator.randrange(1, bits - 8)
        instance = clustered(generator, 13, 2**bits, generator.randint(2, 5), noise)
        optimum = all_sums(instance.profits, instance.weights, instance.capacity)
        assert_each_turn_holds(instance, optimum, HULLS)


@pytest.mark.parametrize("scale", [1, 2**70 + 1])
def test_dominance_keeps_an_optimum_among_ties_and_exact_fits(scale):
    generator = random.Random(scale)
    for _ in range(400):
        kinds = [(w + generator.randint(0, 3), w) for w in generator.choices(range(8, 30), k=6)]
        profits, weights = zip(*generator.choices(kinds, k=generator.randint(4, 25)), strict=True)
        capacity = sum(generator.choices(weights, k=generator.randint(1, 4)))
        instance = ksa.Instance([p * scale + p % 2 for p in profits], weights, capacity)
        optimum = all_sums(instance.profits, weights, capacity)
        for methods in CORE, BY_WEIGHT, HULLS if scale == 1 else CORE | BY_WEIGHT:
            assert_each_turn_holds(instance, optimum, methods, _native.FIRST_WORK)


def test_heavy_items_that_exclude_each_other_need_few_states():
    instance = clustered(random.Random(1), 3000, 10**10, 2, 300)
    columns = [np.array(column) for column in (instance.profits, instance.weights)]
    limits, counts = (4 * _native.FIRST_WORK, 10**6), columns[0].copy()
    profit = _native.solve_easy(*columns, instance.capacity, *limits, counts)
    pairs = list(zip(instance.profits, instance.weights, strict=True))
    assert profit == max(instance.profits) + sum(p for p, weight in pairs if weight <= 300)


def test_a_window_proves_only_what_holds_for_the_items_outside_it():
    """A few items stray from the line, and may fill the room better than any in the window."""
    for seed in range(120):
        state = np.random.RandomState(seed)
        weights = state.randint(150, 200, 1200)
        profits = 3 * weights + state.choice([-400, 400]) + state.randint(-6, 7, 1200)
        strays = state.randint(1, 70, state.randint(3))
        weights[strays] = state.randint(5, 140, len(strays))
        profits[strays] = weights[strays] * np.median(profits / weights) * state.uniform(0.5, 1)
        instance = ksa.Instance(profits, weights, state.randint(5000, 40_000))
        result = ksa.solve(instance)
        assert (result.profit, result.status) == (optimum_of(instance), "optimal")


def test_profits_with_bonuses_or_curves_equal_the_dynamic_program():
    generator = random.Random(4)
    for _ in range(300):
        weights = [generator.randint(1, 3000) for _ in range(generator.choice([6, 30, 70]))]
        rate, bonus, power = generator.randint(0, 3), generator.randint(2, 900), generator.random()
        profits = generator.choice(
            [
                [rate * weight + bonus * generator.randint(0, 4) for weight in weights],
                [int(3000 * (weight / 3000) ** power) for weight in weights],
            ]
        )
        instance = ksa.Instance(profits, weights, generator.randint(1, sum(weights)))
        for methods in HULLS, HULLS | FIXED_COUNT, CORE | FIXED_COUNT:
            assert_each_turn_holds(instance, optimum_of(instance), methods)


@pytest.mark.parametrize("kind", ["circle", "multiple-strongly-correlated"])
def test_counting_proves_what_states_alone_cannot(kind):
    assert ksa.solve(generate(kind, 3000, 10**7), memory_limit=200).status == "optimal"


@pytest.mark.parametrize("kind", sorted(CLASSES.keys() - {"similar-weights"}))
def test_instances_that_are_never_sorted_equal_the_dynamic_program(kind):
    generator = random.Random(kind)
    for seed in range(12):
        share = generator.choice([0.001, 0.1, 0.5, 0.99])
        drawn = generate(kind, generator.randint(201, 700), generator.choice([5, 200]), seed, share)
        profits, weights = list(drawn.profits), list(drawn.weights)
        profits[:3], weights[:3] = [0, 10**6, 10**9], [1, drawn.capacity + 1, 10**7]
        instance = ksa.Instance(profits, weights, drawn.capacity)
        assert_solves(instance, optimum_of(instance))


@pytest.mark.parametrize("bits", [4, 30, 53, 59])
def test_the_order_of_ratios_is_exact_and_stable(bits):
    generator = random.Random(bits)
    for size in 1, 200, 3000:
        base = generator.getrandbits(bits) + 1
        profits, weights = ([base + generator.randrange(300) for _ in range(size)] for _ in "pw")
        order = _native.ratio_order(np.array(profits), np.array(weights)).tolist()
        assert order == sorted(range(size), key=lambda i: -Fraction(profits[i], weights[i]))


def test_the_workers_do_not_change_the_items():
    generator = random.Random(6)
    instances = [clustered(generator, 500, 10**10, 12, 200) for _ in range(2)]
    for instance in *instances, generate("strongly-correlated", 60, 10**8, 1):
        first, *others = (ksa.solve(instance, workers=workers) for workers in (1, 2, 5))
        assert first.status == "optimal"
        assert all(other.items == first.items for other in others)


def test_memory_may_run_out_at_any_step():
    instance = clustered(random.Random(1), 300, 10**9, 11, 100)
    optimum = ksa.solve(instance).profit
    results = [ksa.solve(instance, memory_limit=0.05 * 1.15**step) for step in range(45)]
    assert all(result.profit <= optimum <= result.bound for result in results)
    assert {result.stop for result in results} == {"finished", "memory limit"}


@pytest.mark.parametrize("copies", [None, 3])
def test_with_no_time_to_order_the_items_one_pass_gives_an_answer_and_a_bound(copies, monkeypatch):
    drawn = generate("circle", 900, 300, 2)
    stock = copies and [copies] * len(drawn)
    instance = ksa.Instance(drawn.profits, drawn.weights, drawn.capacity, quantities=stock)
    optimum = ksa.solve(instance).profit
    monkeypatch.setattr(unsorted_knapsack, "FEW_ITEMS", 0)
    skip_the_easy_ways(monkeypatch)
    monkeypatch.setattr(_native, "ratio_order", lambda *columns: pytest.fail("it sorted"))
    results = [ksa.anneal(instance, method, "cpu", time_limit=1e-9) for method in ("paper", "core")]
    for result in *results, ksa.solve(instance, time_limit=1e-9):
        assert_consistent(instance, result)
        assert result.profit <= optimum <= result.bound
        assert (result.stop, result.gap < 0.01) == ("time limit", True)
