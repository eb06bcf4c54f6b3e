"""The searches for conflicts, prerequisites and pairs, on models that make them branch."""

import random
from itertools import combinations

import numpy as np
import pytest

import ksa
from ksa.engines import portfolio
from ksa.engines.trees import conflicts, needs, pairs
from ksa.search.budget import Budget
from ksa.search.scheduler import Scheduler
from ksa.search.state import Search
from tests.engines.alone import outcomes_alone
from tests.reference.assignments import SIGNS

SEEDS = 250


def random_model(generator, has_pairs):
    """Gives an instance, and the values of all its choices that keep the rules."""
    size, sometimes = generator.randint(9, 15), lambda: generator.random() < 0.25
    most, heaviest = generator.choice([9, 100, 10**13]), generator.choice([9, 100, 10**15])
    choices = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
    costs = [generator.randint(0, heaviest) for _ in range(size)]
    values = [generator.randint(-most // 4, most) for _ in costs]
    if heaviest <= most and generator.random() < 0.5:
        values = [cost + heaviest // 5 for cost in costs]
    columns = {"Value": values, "Cost": costs, "Risk": generator.choices(range(-4, 9), k=size)}
    limits = [("Cost", "<=", sum(costs) * generator.randint(2, 9) // 10)] * (not sometimes())
    for title in (title for title in ("Risk", "count", "Cost") if sometimes()):
        limit = sum(generator.sample(columns.get(title, [1] * size), generator.randint(1, 4)))
        limits.append((title, generator.choice(list(SIGNS)), limit))
    rules, holds = [], np.ones(len(choices), dtype=bool)
    for title, sign, limit in limits:
        rules.append(f"{title} {sign} {limit}")
        holds &= SIGNS[sign](choices @ np.array(columns.get(title, [1] * size)), limit)
    density = generator.choice([0, 0, 0.1] if has_pairs else [0.2, 0.3, 0.6])
    for a, b in combinations(range(size), 2):
        if generator.random() < density:
            rules.append(f"{a} excludes {b}")
            holds &= choices[:, a] + choices[:, b] < 2
    a, b = generator.sample(range(size), 2)
    for rule, test in (
        (f"{a} requires {b}", choices[:, a] <= choices[:, b]),
        (f"include {b}", choices[:, b] > 0),
    ):
        if sometimes():
            rules, holds = [*rules, rule], holds & test
    options = {"minimize" if sometimes() else "maximize": "Value", "rules": rules}
    totals = choices @ np.array(values)
    if has_pairs:
        least = generator.choice([0, -most // 3, -most])
        amounts = [
            [generator.randint(least, most) * (a < b) for b in range(size)] for a in range(size)
        ]
        options["pairs"] = amounts = np.array(amounts)
        totals = totals + ((choices @ amounts) * choices).sum(axis=1)
    return ksa.Instance(columns=columns, **options), totals[holds]


@pytest.mark.filterwarnings("ignore::ksa.KsaWarning")
@pytest.mark.parametrize("engine", [conflicts.CONFLICTS, pairs.PAIRS], ids=lambda one: one.name)
def test_it_proves_what_brute_force_finds(engine, monkeypatch):
    monkeypatch.setattr(conflicts, "FEWEST_RIVALS", 0)
    generator = random.Random(engine.name)
    cases = (random_model(generator, engine is pairs.PAIRS) for _ in range(SEEDS))
    assert outcomes_alone(engine, cases)["proven"] > SEEDS // 2


def with_conflicts(seed, size, density, capacity, is_correlated, rules=()):
    state = np.random.RandomState(seed)
    costs = state.randint(20, 101, size)
    columns = {"Value": costs + 10 if is_correlated else state.randint(1, 101, size), "Cost": costs}
    are_rivals = np.triu(state.rand(size, size) < density, 1)
    columns["Rivals"] = [np.flatnonzero(row).tolist() for row in are_rivals]
    rules = [f"Cost <= {capacity}", *rules]
    return ksa.Instance(columns=columns, maximize="Value", rules=rules, conflicts_column="Rivals")


def with_pairs(seed, size, density, least=1, rules=()):
    state = np.random.RandomState(seed)
    amounts = state.randint(least, 101, (size, size)) * (state.rand(size, size) < density)
    columns = {"Value": state.randint(1, 101, size), "Cost": state.randint(1, 51, size)}
    rules = [f"Cost <= {columns['Cost'].sum() // 2}", *rules]
    return ksa.Instance(columns=columns, maximize="Value", rules=rules, pairs=np.triu(amounts, 1))


MIDDLING = {
    "correlated conflicts": lambda seed: with_conflicts(seed, 45, 0.2, 400, True),
    "conflicts and a count": lambda seed: with_conflicts(seed, 50, 0.3, 900, False, ["count <= 7"]),
    "dense pairs": lambda seed: with_pairs(seed, 22, 1),
    "pairs of both signs": lambda seed: with_pairs(seed, 24, 0.5, -60, ["count >= 13"]),
}


@pytest.mark.parametrize("kind", MIDDLING)
def test_cp_sat_proves_the_same(kind, monkeypatch):
    instances = list(map(MIDDLING[kind], range(3)))
    own = list(map(ksa.solve, instances))
    assert {result.engine for result in own} <= {"conflicts", "pairs"}
    monkeypatch.setattr(portfolio, "ENGINES", [portfolio.CP_SAT])
    assert [ksa.solve(instance).profit for instance in instances] == [one.profit for one in own]


@pytest.mark.parametrize(
    "build",
    [lambda: with_conflicts(1, 230, 0.4, 1500, False), lambda: with_pairs(1, 44, 0.5, -100)],
)
def test_the_items_do_not_depend_on_the_workers(build):
    one, *others = (ksa.solve(build(), workers=workers) for workers in (1, 2, 3))
    assert one.status == "optimal"
    assert {other.items for other in others} == {one.items}


def test_conflicts_give_their_bound_beside_a_rule_that_is_too_hard(monkeypatch):
    monkeypatch.setattr(portfolio, "ENGINES", [conflicts.CONFLICTS])
    free = ksa.solve(with_conflicts(0, 200, 0.3, 450, False))
    model = with_conflicts(0, 200, 0.3, 450, False, ["Value - Cost = -7"]).model.lowered()
    Scheduler(search := Search(model, Budget()), [conflicts.CONFLICTS], most_work=1 << 26).run()
    assert (search.is_proven, search.bound) == (False, free.profit)


def test_the_public_instances_with_pairs_have_their_published_optima(data):
    optima = {"100_25_1": 18558, "100_25_2": 56525, "200_100_2": 303058, "300_50_3": 875788}
    for name, optimum in optima.items():
        result = ksa.solve(ksa.load(data / f"quadratic/jeu_{name}.txt"))
        assert (result.profit, result.status, result.engine) == (optimum, "optimal", "pairs")


def test_the_public_instances_with_conflicts_have_their_published_optima(data):
    for name, optimum in ("C3/BPPC_2_0_1.txt_0.5", 550), ("R10/BPPC_7_0_1.txt_0.1", 2443):
        result = ksa.solve(ksa.load(data / "conflicts" / name))
        assert (result.profit, result.status, result.engine) == (optimum, "optimal", "conflicts")


@pytest.mark.parametrize("seed", range(30))
def test_many_prerequisites_equal_brute_force(seed):
    """Items may both gain and weigh, and need each other in chains and in circles."""
    generator, size = random.Random(seed), 16
    most, heaviest = generator.choice([9, 10**13]), generator.choice([9, 10**16])
    values = [generator.randint(1, most) * (item < 9) for item in range(size)]
    costs = [generator.randint(1, heaviest) * (item > 5) for item in range(size)]
    needed = [
        generator.sample(range(7, size), 4 * (item < 8) + (item == 9)) for item in range(size)
    ]
    needed = [[other for other in row if other != item] for item, row in enumerate(needed)]
    needed[0] = list(range(7, 13))
    choices = (np.arange(2**size)[:, None] >> np.arange(size)) & 1
    holds = choices @ costs <= (capacity := sum(costs) * generator.randint(6, 9) // 10)
    for item, row in enumerate(needed):
        holds &= (choices[:, [item]] <= choices[:, row]).all(axis=1)
    instance = ksa.Instance(
        values, costs, capacity, columns={"Needs": needed}, requires_column="Needs"
    )
    Scheduler(search := Search(instance.model.lowered(), Budget()), [needs.NEEDS]).run()
    assert (search.gain, search.is_proven) == ((choices @ values)[holds].max(), True)
