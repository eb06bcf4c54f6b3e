import itertools
import random
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

import ksa
from ksa.calls.short_call import short_result
from ksa.kernels import _native
from ksa.model import checker
from ksa.result import as_record
from ksa.search.budget import Budget
from tests.reference.questions import question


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


COLUMNS = {
    "Item": ["a", "b", "c", "d"],
    "Cost": [4, 6, Decimal("2.5"), 0],
    "Risk": [1, 5, 3, 2],
    "Team": ["x", "x", "y", "y"],
    "Plays": ["G", "G/F", "F", "C"],
}


@pytest.mark.parametrize(
    ("rule", "right", "wrong"),
    [
        ("Cost <= 10", "ab", "abc"),
        ("Cost <= 12.49", "ab", "abc"),
        ("Cost >= 6.5", "ac", "b"),
        ("Cost = 6.5", "ac", "ab"),
        ("Cost = 6.5", "acd", "a"),
        ("count per Team <= 1", "ac", "acd"),
        ("count per Team >= 1", "ac", "ab"),
        ("count per Team where Cost > 3 >= 0", "", None),
        ("Cost where Team is y <= 2", "abd", "c"),
        ("average Risk <= 3", "ab", "bc"),
        ("average Risk <= 3", "c", ""),
        ("average Risk by Cost >= 1", "a", "d"),
        ("average Risk per Team <= 2.5", "cd", "bcd"),
        ("share of Cost where Team is x >= 80%", "abc", "ac"),
        ("share of Cost where Team is x <= 80%", "abc", "d"),
        ("share of count per Team <= 50%", "ac", "abc"),
        ("Cost <= Risk", "cd", "a"),
        ("Cost per Team <= Risk + 1", "bc", "abc"),
        ("fill G, F by Plays", "ab", "ad"),
        ("fill G, F by Plays", "bc", "b"),
        ("fill G, F by Plays", "ac", "abc"),
        ("fill G, G by Plays", "ab", "ac"),
        ("include a", "a", "bcd"),
        ("include a or b", "b", "cd"),
        ("exclude where Team is y", "ab", "d"),
        ("a requires b", "b", "a"),
        ("a requires b and c", "abc", "ab"),
        ("a requires b or c", "ac", "ad"),
        ("a excludes c", "ab", "ac"),
    ],
)
def test_a_wrong_answer_of_every_kind_is_caught_and_named(rule, right, wrong):
    model = ksa.Instance(columns=COLUMNS, maximize="Risk", rules=[rule, "count <= 9"]).model

    def broken(chosen):
        verdict = checker.check(model, np.array([int(item in chosen) for item in "abcd"]))
        return [(fault.words, fault.is_of_a_rule) for fault in verdict.faults]

    assert broken(right) == []
    assert wrong is None or broken(wrong) == [(rule, True)]


@pytest.mark.parametrize(
    ("changes", "counts", "is_right"),
    [
        ({}, [1, 0], True),
        ({}, [2, 0], False),
        ({}, [-1, 1], False),
        ({"copies": np.array([2, 0])}, [2, 0], True),
        ({"copies": np.array([2, 0])}, [3, 0], False),
        ({"copies": np.array([2, 0])}, [0, 1], False),
        ({"copies": np.array([2, 0])}, [-1, 0], False),
        ({"fewest": np.array([1, 0])}, [0, 1], False),
        ({"fewest": np.array([-2, 0])}, [-2, 1], True),
        ({"fewest": np.array([-2, 0])}, [-3, 1], False),
        ({"fewest": np.array([-2, 0])}, [0, 2], False),
    ],
)
def test_the_copies_must_lie_within_their_range(changes, counts, is_right):
    model = replace(ksa.Instance([1, 1], [1, 1], 9).model, **changes)
    assert (not checker.check(model, np.array(counts)).faults) == is_right


def test_a_choice_without_its_loads_is_refused():
    model = ksa.Instance([1, 1], [4, 3], knapsacks=[5, 7]).model
    (fault,) = checker.check(model, np.array([1, 0])).faults
    assert (fault.words, fault.is_of_a_rule) == ("--knapsack 5 --knapsack 7", False)


def test_the_profit_counts_pairs_a_constant_and_a_target():
    model = ksa.Instance([3, 4, 5], [1, 1, 1], 9, quantities=[2] * 3, pairs=[(0, 1, -20)]).model
    counts = np.array([2, 1, 0])
    assert checker.check(model, counts).profit == 6 + 4 - 20
    assert checker.check(replace(model, constant=7), counts).profit == 6 + 4 - 20 + 7
    assert checker.check(replace(model, pairs=None, target=13), counts).profit == 3


def test_sums_of_huge_quantities_do_not_wrap_round():
    columns = {"Cost": [2**32, 2**32], "Team": ["x", "y"]}
    for rule in "Cost <= 5", "Cost per Team <= 5":
        options = {"columns": columns, "rules": [rule], "quantities": [2**32] * 2}
        assert checker.check(ksa.Instance([1, 1], **options).model, np.array([2**32, 0])).faults


def test_every_choice_of_a_question_is_judged_as_its_words_mean_before_and_after_lowering():
    for seed in range(150):
        asked = question(seed)
        model = ksa.Instance(
            columns=asked.columns, quantities=asked.quantities, **asked.options
        ).model
        allowed = dict(asked.choices())
        for counts in itertools.product(*(range(most + 1) for most in model.available())):
            for version in model, model.lowered():
                verdict = checker.check(version, np.array(counts))
                assert (not verdict.faults) == (counts in allowed), asked.options
                assert verdict.faults or verdict.profit == allowed[counts][0]


def test_a_result_that_fails_its_check_never_reaches_the_user(monkeypatch):
    def wrong(profits, weights, capacity, work, most_bytes, counts):
        counts[:] = chosen
        return optimum

    monkeypatch.setattr(_native, "solve_easy", wrong)
    for chosen, optimum in ([1, 1], 7), ([0, 1], 3):  # noqa: B007
        with pytest.raises(AssertionError, match="failed its own check"):
            ksa.solve(ksa.Instance([3, 4], [0.2, 0.2], 0.3))
    for found in ((0, 1), 7, 7, 4), ((1,), 3, 4, 2):
        monkeypatch.setattr(_native, "solve_few", lambda *_, found=found: found)
        with pytest.raises(AssertionError, match="failed its own check"):
            ksa.solve(ksa.Instance([3, 4], [2, 2], 3))


@pytest.mark.parametrize("seed", range(40))
def test_the_short_way_gives_the_general_ways_result(seed):
    state = np.random.RandomState(seed)
    size, most = state.randint(1, 200), 10 ** state.randint(1, 16)
    profits, weights = state.randint(1, most, (2, size), dtype=np.int64)
    names = [f"item {n}" for n in range(size)] if seed % 2 else None
    instance = ksa.Instance(profits, weights, int(weights.sum()) * seed // 36, names=names)
    short = as_record(short_result(instance, Budget()))
    general = as_record(ksa.solve(instance, callback=lambda improvement: None))
    for record in short, general:
        record["seconds"], record["improvements"] = 0, [one[1:] for one in record["improvements"]]
    assert short == general
