"""Campaigns on models with pairs, rules between items and several knapsacks."""

import random
from pathlib import Path

import pytest

import ksa
from ksa.bench.jobs import NoAnswer
from ksa.bench.lineup import Limits, solver_named
from ksa.bench.peers import load_peer
from ksa.bench.store import read_records
from ksa.model.checker import check
from ksa.model.choices import choice_of
from tests.conftest import need
from tests.reference.rules import random_case

MINE = """
def first_fit(instance, seed, time_limit):
    weights, rooms = instance.knapsacks.weights, list(instance.knapsacks.capacities)
    assert (instance.pairs, instance.conditions["excludes"]) == (((0, 1, 4),), ((1, 2),))
    loads = [[] for _ in rooms]
    for item in range(2):
        knapsack = next(at for at, room in enumerate(rooms) if weights[item] <= room)
        rooms[knapsack] -= weights[item]
        loads[knapsack].append(item)
    yield loads

def one_heap(instance, seed, time_limit):
    return [[0, 1], []]

def no_split(instance, seed, time_limit):
    return [0, 1]
"""


def test_a_campaign_takes_the_whole_model(command, no_gpu):
    need("ortools"), need("highspy")
    Path("bags.txt").write_text("2\n3\n5\n4\n5 5\n4 7\n1 9\n")
    Path("mine.py").write_text(MINE)
    solvers = ["exact", "tempering", "greedy", "cp-sat", "highs", "core", "ortools-bb"]
    solvers += [f"{name}=mine.py:{name}" for name in ("first_fit", "one_heap", "no_split")]
    words = ["--rule", "0 with 1 adds 4", "--rule", "1 excludes 2", "--seeds", 1, "--moves", 10**4]
    words += ["--time-limit", 60, *(f"--solver={name}" for name in solvers)]
    assert command("bench", "bags.txt", *words, "--out", "runs").status == 0
    records = {record["solver"]: record for record in read_records(Path("runs"))}
    assert {name: record["failure"] for name, record in records.items() if record["failure"]} == {
        "core": "unsupported",
        "ortools-bb": "unsupported",
        "one_heap": "overweight",
        "no_split": "invalid",
    }
    for name in "exact", "tempering", "cp-sat", "highs", "first_fit":
        found = records[name]["profit"], [load["items"] for load in records[name]["knapsacks"]]
        assert found == (16, [[0], [1]])
    assert command("report", "runs").status == 0


def test_highs_searches_after_a_search_on_another_number_of_threads():
    need("highspy")
    instance = ksa.Instance([6, 5, 4], [3, 2, 2], 4)
    for threads in 2, 1, 3:
        prepare = load_peer(solver_named("highs", Limits(time_limit=10, threads=threads)))
        assert list(prepare(instance, 0, 10)().items) == [1, 2]


@pytest.mark.parametrize(("peer", "package"), [("cp-sat", "ortools"), ("highs", "highspy")])
def test_a_peers_model_is_the_users(peer, package):
    need(package)
    prepare, generator = load_peer(solver_named(peer, Limits(time_limit=10))), random.Random(0)
    for _ in range(120):
        case = random_case(generator, generator.choice(["any", "knapsacks", "unlimited"]))
        first, second = generator.sample(range(len(case.stock)), 2)
        case.options["pairs"] = [(first, second, generator.choice([-20, 20]))]
        instance, values = ksa.Instance(**case.options), case.ranked_values()
        try:
            answer = prepare(instance, 0, 10)()
        except (NoAnswer, ksa.InputError):
            assert not values, case.options
            continue
        verdict = check(instance.model, *choice_of(instance.model, answer.items))
        assert (verdict.profit, verdict.faults) == (values[0], []), case.options
