import random
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings

import ksa
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.one_sum import optimiser as exact
from ksa.engines.one_sum.knapsack import KNAPSACK
from ksa.engines.one_sum.optimiser import twins_of
from ksa.formats.benchmarks.generators import CLASSES, generate
from tests.engines.switches import skip_the_easy_ways, use_only
from tests.reference.exact import all_sums, assert_consistent, brute_force, dynamic_program
from tests.strategies import small_instances

CORE, BY_WEIGHT, HULLS, SUBSET_SUM, FIXED_COUNT = 1, 2, 4, 8, 16


def assert_solves(instance, optimum):
    result = ksa.solve(instance)
    assert_consistent(instance, result)
    assert (result.profit, result.status, result.stop) == (optimum, "optimal", "finished")


def by_methods(instance, methods, work=1):
    """Runs in growing turns, and gives the profit and the bound after each."""
    form = KnapsackForm(instance.model)
    items = form.knapsack.useful_items
    if items.break_item == len(items):
        return []
    solver, steps = exact.native_solver(items, items.bound(), 10**9, methods), []
    while solver.profit < solver.bound:
        assert solver.advance(work, 1, lambda: None)
        chosen = solver.chosen().view(bool)
        assert items.slack(chosen) >= 0
        assert items.profit(chosen) == solver.profit
        steps.append(
            (*(instance.model.value(form.gain(p)) for p in (solver.profit, solver.bound)),)
        )
        work *= 2
    return steps


def out_of_reach():
    """Nearly subset sums of 52-bit numbers, which no solver settles."""
    generator = random.Random(1)
    weights = [generator.getrandbits(52) for _ in range(120)]
    return ksa.Instance([w + generator.randrange(9) for w in weights], weights, sum(weights) // 2)


@settings(max_examples=1000)
@given(small_instances())
def test_awkward_numbers_equal_brute_force(numbers):
    instance, optimum = ksa.Instance(*numbers[:3], quantities=numbers[3]), brute_force(*numbers)
    if optimum is None:
        with pytest.raises(ksa.InputError, match="no feasible choice"):
            ksa.solve(instance)
    else:
        assert_solves(instance, optimum)


@pytest.mark.parametrize("kind", CLASSES)
def test_each_class_equals_the_dynamic_program_by_each_method(kind):
    generator = random.Random(kind)
    for seed in range(40):
        size = generator.choice([5, 12] if kind == "similar-weights" else [5, 20, 60, 150])
        span, share = generator.choice([3, 30, 1000]), generator.choice([0.02, 0.3, 0.5, 0.95])
        instance = generate(kind, size, span, seed, share)
        optimum = dynamic_program(instance.profits, instance.weights, instance.capacity)
        assert_solves(instance, optimum)
        for methods in CORE, CORE | FIXED_COUNT, BY_WEIGHT, BY_WEIGHT | SUBSET_SUM, HULLS:
            assert all(low <= optimum <= high for low, high in by_methods(instance, methods))


@pytest.mark.parametrize("bits", [30, 55, 58, 62, 100, 118])
def test_long_numbers_equal_all_sums_by_each_method(bits):
    generator = random.Random(bits)
    for _ in range(60):
        weights = [generator.getrandbits(bits - generator.randrange(6)) + 1 for _ in range(11)]
        noise, bonus = (
            generator.choice([1, 3, 2 ** (bits - 4)]),
            generator.choice([0, 2**bits >> 3]),
        )
        profits = [weight + bonus + generator.randrange(noise) for weight in weights]
        capacity = sum(generator.sample(weights, 5)) - generator.randrange(2)
        instance, optimum = (
            ksa.Instance(profits, weights, capacity),
            all_sums(profits, weights, capacity),
        )
        assert_solves(instance, optimum)
        for methods in CORE, BY_WEIGHT:
            assert all(low <= optimum <= high for low, high in by_methods(instance, methods))


def test_subset_sums_that_miss_the_capacity_are_proven():
    generator = random.Random(3)
    for _ in range(30):
        weights = [7 * generator.randint(50, 900) for _ in range(80)] + [generator.randint(1, 3)]
        capacity = sum(weights) // 14 * 7 + 5
        optimum = dynamic_program(weights, weights, capacity)
        assert optimum < capacity
        assert_solves(ksa.Instance(weights, weights, capacity), optimum)


@pytest.mark.parametrize("kind", CLASSES)
def test_the_annealers_turns_keep_the_answer_right(kind, monkeypatch):
    skip_the_easy_ways(monkeypatch)
    monkeypatch.setattr(exact, "ANNEALING_FROM", 0)
    monkeypatch.setattr(exact, "FIRST_WORK", 700)
    instance = generate(kind, 40, 20_000, seed=1, share=0.3)
    assert_solves(instance, dynamic_program(instance.profits, instance.weights, instance.capacity))


def test_identical_items_are_merged_without_loss(monkeypatch):
    def watched(items):
        merges.append(twins_of(items))
        return merges[-1]

    generator, merges = random.Random(2), []
    monkeypatch.setattr(exact, "twins_of", watched)
    skip_the_easy_ways(monkeypatch)
    monkeypatch.setattr(exact, "FIRST_WORK", 2)
    monkeypatch.setattr(exact, "WORK_PER_ITEM", 0)
    for _ in range(100):
        weights = generator.choices(range(20, 60, 7), k=4)
        kinds = [(weight + generator.randint(0, 9), weight) for weight in weights]
        profits, weights = zip(*generator.choices(kinds, k=150), strict=True)
        capacity = generator.choice([70, 500, sum(weights) - 90]) + generator.randrange(30)
        optimum = dynamic_program(profits, weights, capacity)
        assert_solves(ksa.Instance(profits, weights, capacity), optimum)
    assert sum(twins is not None for twins in merges) > 30


def test_many_items_of_few_ratios_are_merged_without_loss():
    generator = random.Random(3)
    for _ in range(150):
        spans = [(generator.randint(20, 60), generator.randint(20, 60)) for _ in range(2)]
        times = generator.sample(range(1, 8), generator.randint(1, 4))
        kinds = [(k * profit, k * weight) for profit, weight in spans for k in times]
        profits, weights = zip(*generator.choices(kinds, k=400), strict=True)
        capacity = generator.choice([min(weights), 300, 3000]) + generator.randrange(60)
        optimum = dynamic_program(profits, weights, capacity)
        assert_solves(ksa.Instance(profits, weights, capacity), optimum)


@pytest.mark.parametrize("is_alone", [True, False])
def test_numbers_beyond_128_bits_are_never_overweight_or_falsely_proven(monkeypatch, is_alone):
    if is_alone:
        use_only(monkeypatch, KNAPSACK)
    generator = random.Random(5)
    statuses = set()
    for _ in range(60):
        profits, weights = (
            [generator.randint(1, 9) * 10 ** generator.choice([0, 45]) for _ in range(8)]
            for _ in range(2)
        )
        instance = ksa.Instance(profits, weights, sum(generator.sample(weights, 4)))
        result = ksa.solve(instance)
        assert_consistent(instance, result)
        assert result.profit <= all_sums(profits, weights, instance.capacity) <= result.bound
        assert (result.status == "feasible") == ("37 digits" in (result.note or ""))
        statuses.add(result.status)
    assert statuses == ({"optimal", "feasible"} if is_alone else {"optimal"})


def test_tenths_are_exact():
    for column in [0.1, 0.2], np.array([0.1, 0.2]), np.float32([0.1, 0.2]):
        result = ksa.solve(ksa.Instance([1, 1], column, 0.3))
        assert (result.items, result.weight) == ((0, 1), Decimal("0.3"))


def test_large_quantities_do_not_blow_up():
    instance = ksa.Instance([10, 7, 1], [6, 5, 1], 10**12 + 3, quantities=[10**11, 10**15, 2])
    result = ksa.solve(instance)
    # All of the best item, then the second, leaves room 3: for both of the third.
    assert (result.counts, result.status) == ((10**11, 8 * 10**10, 2), "optimal")


@pytest.mark.parametrize(
    ("limits", "stop"), [({"time_limit": 0.1}, "time limit"), ({"memory_limit": 2}, "memory limit")]
)
def test_a_limit_gives_the_best_so_far(limits, stop):
    result = ksa.solve(instance := out_of_reach(), **limits)
    assert_consistent(instance, result)
    assert (result.status, result.stop) == ("feasible", stop)
    assert 0 < result.gap < 1e-4


def test_ctrl_c_gives_the_best_so_far():
    seen = []

    def watch(improvement):
        seen.append(improvement.profit)
        if len(seen) == 3:
            raise KeyboardInterrupt

    result = ksa.solve(instance := out_of_reach(), callback=watch)
    assert_consistent(instance, result)
    assert (result.stop, result.profit) == ("interrupted", seen[-1])


@pytest.mark.parametrize("limit", [0, -1, float("nan"), "soon"])
def test_an_impossible_limit_is_refused(limit):
    for name in "time_limit", "memory_limit":
        with pytest.raises(ksa.InputError, match="above 0"):
            ksa.solve(ksa.load("KP1"), **{name: limit})
