"""`--method tempering`, against brute force and the exact solvers."""

import random
from collections import Counter

import numpy as np
import pytest

import ksa
from benchmarks.support.kinds import SMALL, set_ups
from benchmarks.support.large_models import linked
from ksa.search.budget import Pace
from tests.reference.mixtures import random_mixture


def temper(instance, **options):
    return ksa.anneal(instance, "tempering", "cpu", **options)


def test_mixed_options_reach_the_optimum_of_brute_force():
    generator, ends = random.Random(1), Counter()
    for _ in range(300):
        case = random_mixture(generator)
        values = case.ranked_values()
        try:
            result = temper(ksa.Instance(**case.options), moves=20_000)
        except ksa.KsaError as error:
            is_refused = "has no feasible choice" in str(error)
            assert not (is_refused and values), case.options
            ends["lost" if values else "none"] += 1
            continue
        low, high = sorted([result.profit, result.bound])
        assert low <= values[0] <= high, case.options
        ends["met" if result.profit == values[0] else "missed"] += 1
    assert ends["met"] > 15 * (ends["lost"] + ends["missed"]), ends
    assert ends["none"] > 30, ends


# Users cite seeds, so these must never change.
SEEDED = {
    "conflicts and prerequisites": (12505, 822),
    "dense pairs": (48334, 1535),
    "few pairs of either sign": (35342, 1972),
    "set-union": (10888, 2169),
    "demands": (14011, 1008),
    "many demands": (12747, 838),
    "one of each": (544, 388),
    "groups that cross": (27972, 2168),
    "knapsacks": (31580, 1576),
    "knapsacks and rules": (11647, 329),
}


@pytest.mark.parametrize("kind", SMALL)
def test_a_seed_keeps_its_answer_however_the_work_is_shared(kind, monkeypatch):
    instance = SMALL[kind]()
    first = temper(instance, seed=7, moves=20_000, workers=1)
    monkeypatch.setattr(Pace, "next", lambda self, most: min(most, 37))
    second = temper(instance, seed=7, moves=20_000, workers=3)
    assert (first.items, first.knapsacks, first.moves) == (
        second.items,
        second.knapsacks,
        second.moves,
    )
    assert (first.profit, sum(first.items)) == SEEDED[kind]


def test_a_timed_run_is_repeated_by_its_chains_and_moves():
    instance = linked(2000)
    timed = temper(instance, time_limit=0.3)
    assert temper(instance, chains=timed.chains, moves=max(timed.moves, 1)).items == timed.items


@pytest.mark.parametrize(
    "kind", ["conflicts and prerequisites", "few pairs of either sign", "one of each"]
)
def test_it_finds_what_the_exact_solvers_prove(kind):
    assert temper(SMALL[kind](), moves=1_000_000).profit == ksa.solve(SMALL[kind]()).profit


@pytest.mark.parametrize("kind", ["dense pairs", "knapsacks"])
def test_the_answer_is_never_worse_than_its_start(kind):
    start = temper(SMALL[kind](), moves=300_000)
    assert temper(SMALL[kind](), moves=100, start=start).profit >= start.profit
    assert temper(SMALL[kind](), moves=100).profit < start.profit


def test_one_that_finds_nothing_says_so():
    instance = ksa.Instance(columns={"A": [3, 5, 7, 11]}, maximize="A", rules=["A = 13"])
    with pytest.raises(ksa.KsaError, match=r"no feasible choice .* within its moves"):
        temper(instance, moves=5000)


def test_ctrl_c_keeps_the_best():
    def interrupt(improvement):
        if improvement.moves:
            seen.append(improvement.profit)
            raise KeyboardInterrupt

    seen = []
    result = temper(linked(500), callback=interrupt)
    assert (result.stop, result.profit) == ("interrupted", seen[0])


def test_core_names_it_for_what_it_cannot_take():
    with pytest.raises(ksa.InputError, match="method='tempering'"):
        ksa.anneal(SMALL["dense pairs"](), "core")


@pytest.mark.parametrize("size", [0, 1])
def test_the_smallest_models(size):
    assert temper(ksa.Instance(np.full(size, 5), np.full(size, 2), 2)).profit == 5 * size


def test_solve_uses_it_where_cp_sat_cannot_load_the_model(monkeypatch):
    monkeypatch.setattr("ksa.engines.tempering.ALONE_WORK", 2 * 10**8)
    instance = linked(20_000)
    result = ksa.solve(instance, memory_limit=100)
    assert (result.engine, result.stop) == ("tempering", "memory limit")
    assert result.profit > 1.01 * temper(instance, moves=1).profit


def test_no_rival_puts_an_included_item_out_of_its_knapsack():
    instance = ksa.Instance(
        [1, 50, 60], [1, 1, 1], knapsacks=[2], rules=["include 0", "count <= 1"]
    )
    assert temper(instance, moves=5000).items == (0,)


def test_it_pays_for_set_ups_that_no_single_item_repays():
    result = temper(set_ups(20, 40), moves=20_000)
    assert result.profit > 0.99 * result.bound > 0
