"""Every engine against brute force, on random tables and rules."""

import itertools
import random
import re
import sys

import numpy as np
import pytest

import ksa
from ksa.engines.branch_and_bound import BRANCH_AND_BOUND, LONG_NUMBERS
from ksa.engines.cp_sat import engine as cp_sat
from ksa.engines.groups.subsets import GROUP_SUBSETS
from ksa.engines.tempering import TEMPERING
from ksa.engines.trees.conflicts import CONFLICTS
from ksa.engines.trees.pairs import PAIRS, PAIRS_SCOUT
from ksa.kernels import _native
from tests.engines.switches import (
    shorten_cp_sats_first_attempt,
    shorten_the_trial,
    switch_off,
    use_only,
)
from tests.reference.rules import random_case

ENGINES = {
    "any": {"knapsack", "branch-and-bound"},
    "one row": {"knapsack", "subset-sum"},
    "groups": {"multiple-choice"},
    "knapsacks": {"multiple-knapsack"},
    "unlimited": {"branch-and-bound"},
}
CHOICES = np.array(list(itertools.product((0, 1), repeat=10)))


def counts_of(result, size):
    taken = dict(zip(result.items, result.counts or itertools.repeat(1), strict=False))
    return tuple(taken.get(item, 0) for item in range(size))


def assert_like_brute_force(case, ranks):
    instance, values = ksa.Instance(**case.options), case.ranked_values()
    if not values:
        with pytest.raises(ksa.InputError, match="no feasible choice") as refusal:
            ksa.solve(instance)
        named = re.findall("'(.*?)'", str(refusal.value))
        assert not case.choices(named), case.options
        smaller = itertools.combinations(case.tests, len(named) - 1)
        assert "unlimited" in case.options or all(map(case.choices, smaller)), case.options
        return None
    results = ksa.solve_top(instance, ranks)
    assert [(r.profit, r.status) for r in results] == [(v, "optimal") for v in values[:ranks]], (
        case.options
    )
    choices = {counts_of(result, len(instance)) for result in results}
    assert len(choices) == len(results)
    assert all(test(counts) for counts in choices for test in case.tests.values())
    return results[0].engine


@pytest.mark.parametrize("shape", ENGINES)
def test_the_native_engines(shape):
    generator = random.Random(shape)
    cases = (random_case(generator, shape) for _ in range(40 if shape == "unlimited" else 120))
    used = {assert_like_brute_force(case, generator.choice([1, 1, 6])) for case in cases}
    assert ENGINES[shape] <= used


@pytest.mark.parametrize("shape", ["any", "knapsacks", "unlimited"])
def test_the_cp_sat_engine_alone(monkeypatch, shape):
    use_only(monkeypatch, cp_sat.CP_SAT)
    generator = random.Random(shape)
    used = {
        assert_like_brute_force(random_case(generator, shape), 5)
        for _ in range(70 if shape == "any" else 25)
    }
    assert "cp-sat" in used


@pytest.mark.parametrize("spread", [0, 10, 100])
@pytest.mark.parametrize("sense", ["=", "<="])
def test_many_groups_against_a_dynamic_program(spread, sense):
    state = np.random.RandomState(spread)
    weights = state.randint(1, 101, (60, 6))
    profits = weights + 10 + state.randint(-spread, spread + 1, weights.shape)
    best = np.zeros(2501)
    for group in zip(profits, weights, strict=True):
        shifted = [np.append([-np.inf] * w, best[:-w] + p) for p, w in zip(*group, strict=True)]
        best = np.max(shifted + [best] * (sense == "<="), axis=0)
    groups = {"g": np.repeat(range(60), 6)}
    instance = ksa.Instance(
        profits.ravel(), weights.ravel(), 2500, columns=groups, rules=[f"count per g {sense} 1"]
    )
    result = ksa.solve(instance)
    assert (result.profit, result.status, result.engine) == (best[-1], "optimal", "multiple-choice")


def engine_for_some(generator, tests, profits, weights, room, columns):
    """Checks a few of the rules, each of which comes with the CHOICES that keep it."""
    rules = generator.sample(list(tests), generator.randint(1, 3))
    fits = np.all([CHOICES @ weights <= room, *(tests[rule] for rule in rules)], axis=0)
    instance = ksa.Instance(profits, weights, room, names=range(10), columns=columns, rules=rules)
    if not fits.any():
        with pytest.raises(ksa.InputError, match="no feasible choice"):
            ksa.solve(instance)
        return None
    result = ksa.solve(instance)
    assert (result.profit, result.status) == ((CHOICES @ profits)[fits].max(), "optimal")
    return result.engine


def test_a_few_of_each_group_equal_brute_force():
    generator, used = random.Random(7), []
    for _ in range(300):
        profits, weights = np.array([generator.choices(range(-9, 30), k=10) for _ in "pw"])
        team, kind = (np.array(generator.choices("ab"[:n] + "c", k=10)) for n in (2, 1))
        low, high, room = generator.randint(0, 2), generator.randint(1, 4), generator.randint(0, 90)
        each = np.array([CHOICES @ (team == name) for name in set(team)])
        one_team, one_kind = (CHOICES @ (labels == labels[0]) for labels in (team, kind))
        tests = {
            f"count per team <= {high}": (each <= high).all(axis=0),
            f"count per team >= {low}": (each >= low).all(axis=0),
            f"count where team is {team[0]} = {high}": one_team == high,
            f"count where kind is {kind[0]} <= {high}.5": one_kind <= high,
            f"count >= {high}": CHOICES.sum(axis=1) >= high,
            "include 3": CHOICES[:, 3] == 1,
            "exclude 4": CHOICES[:, 4] == 0,
        }
        columns = {"team": team, "kind": kind}
        used.append(engine_for_some(generator, tests, profits, weights, room, columns))
    assert used.count("multiple-choice") > 100


def test_a_budget_for_each_group_equals_brute_force():
    generator, used = random.Random(8), []
    for _ in range(400):
        lowest = generator.choice([0, 0, 0, -2])
        profits = np.array(generator.choices(range(-9, 30), k=10))
        weights, staff = (np.array(generator.choices(range(lowest, n), k=10)) for n in (30, 5))
        team = np.array(generator.choices("abc", k=10))
        cap, heads, room = (generator.randint(-1, most) for most in (60, 6, 90))
        loads, crews, counts = (
            np.array([CHOICES @ (values * (team == name)) for name in set(team)])
            for values in (weights, staff, 1)
        )
        tests = {
            f"weight per team <= {cap}": (loads <= cap).all(axis=0),
            f"weight per team >= {cap // 4}": (loads >= cap // 4).all(axis=0),
            f"staff per team <= {heads}": (crews <= heads).all(axis=0),
            f"staff per team = {heads}": (crews == heads).all(axis=0),
            "count per team <= 2": (counts <= 2).all(axis=0),
            "include 3": CHOICES[:, 3] == 1,
            "exclude 4": CHOICES[:, 4] == 0,
        }
        columns = {"team": team, "staff": staff}
        used.append(engine_for_some(generator, tests, profits, weights, room, columns))
    assert used.count("multiple-choice") > 80


@pytest.mark.parametrize("marks", [[10**6] * 3, range(1, 300)])
def test_no_budget_of_work_lets_one_group_fill_the_memory(marks):
    members = np.array([(1, 1, mark) for mark in marks])
    limits = np.array([(0, 2 * 10**6, 10**6)])
    assert not _native.Subsets(10**12).add(members, np.array([0, len(members)]), limits)


@pytest.mark.parametrize("copies", [1, 3])
def test_what_the_first_try_decides_loses_no_optimum(monkeypatch, copies):
    profits, weights = np.random.RandomState(copies).randint(-20, 99, (2, 80))
    rules = ["count per g <= 4", "count per g >= 1"]
    options = {"columns": {"g": np.arange(80) % 9}, "rules": rules, "quantities": [copies] * 80}
    instance = ksa.Instance(profits, weights, 700, **options)
    results = [ksa.solve(instance)]
    switch_off(monkeypatch, GROUP_SUBSETS)
    monkeypatch.setattr("ksa.search.scheduler.turn_length", lambda run: 1)
    for work in 0, 1, 10**5, 10**12:
        shorten_the_trial(monkeypatch, work)
        results.append(ksa.solve(instance))
    assert len({(result.profit, result.status) for result in results}) == 1
    assert {result.engine for result in results} >= {"cp-sat", "branch-and-bound"}


def test_many_items_fill_several_knapsacks_to_the_bound_of_one():
    profits, weights = np.random.RandomState(0).randint(10, 1000, (2, 3000))
    rooms = [90_001, 150_000, 70_707, 200_003]
    result = ksa.solve(ksa.Instance(profits, weights, knapsacks=rooms))
    assert result.profit == ksa.solve(ksa.Instance(profits, weights, sum(rooms))).profit
    assert sorted(item for load in result.knapsacks for item in load.items) == list(result.items)
    assert all(weights[list(k.items)].sum() == k.weight <= k.capacity for k in result.knapsacks)
    assert (result.engine, result.weight, result.capacity) == ("multiple-knapsack", None, None)


def conflicts(size, scale=1):
    """A hard instance for CP-SAT."""
    state = np.random.RandomState(size)
    rivals = [[other for other in state.choice(size, 6) if other != item] for item in range(size)]
    profits, weights = (
        [int(n) * scale + (scale > 1) for n in state.randint(50, 99, size)] for _ in "pw"
    )
    return ksa.Instance(
        profits, weights, 12 * size * scale, columns={"not": rivals}, conflicts_column="not"
    )


def test_the_cp_sat_engine_keeps_the_time_limit_and_hears_ctrl_c():
    def interrupt(improvement):
        raise KeyboardInterrupt

    stopped, interrupted = (
        ksa.solve(conflicts(900), 1.5),
        ksa.solve(conflicts(900), callback=interrupt),
    )
    assert (stopped.engine, stopped.stop, interrupted.stop) == (
        "cp-sat",
        "time limit",
        "interrupted",
    )
    assert interrupted.profit <= stopped.bound
    assert stopped.profit < stopped.bound


def test_numbers_too_long_for_the_cp_sat_engine_get_their_proof_elsewhere(monkeypatch):
    proven = ksa.solve(conflicts(30, 10**30))
    assert (proven.status, proven.engine) == ("optimal", "branch-and-bound")
    switch_off(monkeypatch, LONG_NUMBERS, BRANCH_AND_BOUND)
    result = ksa.solve(conflicts(30, 10**30))
    assert result.profit <= proven.profit <= result.bound
    assert (result.status, result.engine) == ("feasible", "cp-sat")
    assert "too long" in result.note
    assert result.profit // 10**30 >= 0.97 * ksa.solve(conflicts(30)).profit


def test_without_or_tools_the_message_says_so(monkeypatch):
    switch_off(monkeypatch, CONFLICTS)
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    with pytest.raises(ksa.MachineError, match="these rules need OR-Tools"):
        ksa.solve(conflicts(200))


def test_unlimited_copies_cover_a_need_or_grow_without_end():
    table = {"Price": [3, 5, 0], "Litres": [2, 4, 0]}
    cover = ksa.Instance(columns=table, minimize="Price", rules=["Litres >= 9"], unlimited=True)
    assert [result.profit for result in ksa.solve_top(cover, 3)] == [13, 13, 13]
    with pytest.raises(ksa.KsaError, match="objective has no limit") as refusal:
        ksa.solve(
            ksa.Instance(columns=table, maximize="Price", rules=["Litres >= 9"], unlimited=True)
        )
    assert not isinstance(refusal.value, ksa.InputError)


def test_an_annealer_keeps_a_rule_or_says_that_it_cannot():
    generator, answers = random.Random(0), 0
    for _ in range(90):
        case = random_case(generator, generator.choice(["any", "groups", "knapsacks"]))
        instance, stock = ksa.Instance(**case.options), case.stock
        with pytest.raises(ksa.InputError, match="cannot keep"):
            ksa.anneal(instance, "paper")
        rivals = [item for pair in instance.conditions["excludes"] for item in pair]
        if "knapsacks" in case.options or any(stock[item] > 1 for item in rivals):
            with pytest.raises(ksa.InputError, match="cannot keep"):
                ksa.anneal(instance, "core", "cpu", moves=10**5)
        elif not case.choices():
            with pytest.raises(ksa.KsaError, match="no feasible choice"):
                ksa.anneal(instance, "core", "cpu", moves=10**5)
        else:
            counts = counts_of(ksa.anneal(instance, "core", "cpu", moves=10**5), len(instance))
            assert counts in case.choices(), case.options
            answers += 1
    assert answers > 20


def test_without_a_time_limit_tempering_and_cp_sat_give_the_same_items_on_any_workers(monkeypatch):
    switch_off(monkeypatch, PAIRS, PAIRS_SCOUT)
    shorten_cp_sats_first_attempt(monkeypatch, 0.001)
    monkeypatch.setattr("ksa.search.scheduler.ALONE_SECONDS", 0)
    draw = random.Random(0).randint
    pairs = [(i, (i + step) % 60, -draw(20, 60)) for i in range(60) for step in (1, 4, 14)]
    instance = ksa.Instance([draw(30, 60) for _ in range(60)], pairs=pairs)
    results = [ksa.solve(instance, workers=workers) for workers in (1, 2, 2, 5)]
    assert {(result.items, result.status) for result in results} == {(results[0].items, "optimal")}
    assert any(step.moves for step in results[0].improvements)


def test_nothing_runs_beside_cp_sat_where_it_ends_without_a_proof(monkeypatch):
    use_only(monkeypatch, cp_sat.CP_SAT, TEMPERING)
    monkeypatch.setattr("ksa.search.scheduler.ALONE_SECONDS", 0)
    alone, beside = (ksa.solve(conflicts(100, 10**30), workers=workers) for workers in (1, 2))
    assert (beside.items, beside.status) == (alone.items, "feasible")
    assert not any(step.moves for step in beside.improvements)


def test_sparse_capacities_go_on_to_cp_sat():
    state, times = np.random.RandomState(5), np.arange(100)[:, None]
    starts, lengths = state.randint(0, 100, 150), state.randint(3, 25, 150)
    weights = state.randint(10, 100, 150) * ((starts <= times) & (times < starts + lengths))
    result = ksa.solve(ksa.Instance(state.randint(1, 100, 150), weights, [300] * 100))
    assert (result.profit, result.status, result.engine) == (3868, "optimal", "cp-sat")


@pytest.mark.parametrize("workers", [1, 2])
def test_cp_sat_gets_its_second_run_long_before_a_generous_time_limit(monkeypatch, workers):
    shorten_cp_sats_first_attempt(monkeypatch, 1e-6)
    pairs = [(i, (i + step) % 15, -3) for i in range(15) for step in (1, 2)]
    result = ksa.solve(ksa.Instance([4] * 15, pairs=pairs), time_limit=10**6, workers=workers)
    assert (result.profit, result.status) == (20, "optimal")
