"""The engines for matching sums, for long lists and for small vans, against brute force."""

import random
from functools import cache

import numpy as np
import pytest

import ksa
from ksa.engines.branch_and_bound import BRANCH_AND_BOUND
from ksa.engines.knapsacks.bin_completion import BIN_COMPLETION
from ksa.engines.knapsacks.loads import LOADS
from ksa.engines.knapsacks.splitting import SPLITTING
from ksa.engines.matching.engine import MATCHING
from tests.engines.switches import use_only

pytestmark = pytest.mark.filterwarnings("ignore:after .* choices no other is allowed")


@cache
def subsets(size):
    return np.arange(1 << size)[:, None] >> np.arange(size) & 1


def some_rules(draw, columns, paid):
    """Their texts, and which subsets keep them."""
    size = len(columns["Group"])
    every, rules, keeps = subsets(size), [], []
    in_groups = np.stack([every @ np.equal(columns["Group"], g) for g in set(columns["Group"])], 1)
    count, (a, b) = every.sum(axis=1), draw.sample(range(size), 2)
    options = {
        f"count = {paid}": count == paid,
        f"count <= {paid}": count <= paid,
        f"count >= {paid}": count >= paid,
        "count per Group <= 1": (in_groups <= 1).all(axis=1),
        "count per Group = 1": (in_groups == 1).all(axis=1),
        "count per Group <= 2": (in_groups <= 2).all(axis=1),
        "Risk <= 9": every @ columns["Risk"] <= 9,
        "Risk >= 4": every @ columns["Risk"] >= 4,
        f"include {a}": every[:, a] == 1,
        f"exclude {b}": every[:, b] == 0,
        f"{a} requires {b}": every[:, a] <= every[:, b],
        f"{b} excludes {a}": every[:, a] + every[:, b] <= 1,
    }
    for text in draw.sample(list(options), draw.randint(0, 3)):
        rules.append(text), keeps.append(options[text])
    return rules, np.all([count >= 0, *keeps], axis=0)


def ledger(draw):
    size, most = draw.randint(6, 14), draw.choice([60, 2000, 10**6, 10**15])
    values = [draw.randint(-most // 4 * draw.randint(0, 1), most) for _ in range(size)]
    values = [value // 100 * 100 if draw.random() < 0.4 else value for value in values]
    groups = draw.randint(2, size)
    return {
        "Amount": draw.choices(values, k=size) if draw.random() < 0.3 else values,
        "Group": [draw.randrange(groups) for _ in range(size)],
        "Risk": [draw.randint(-2, 6) for _ in range(size)],
    }


def check_matching(seed):
    draw = random.Random(seed)
    columns, paid = ledger(draw), draw.randint(1, 6)
    rules, keeps = some_rules(draw, columns, paid)
    every, target = subsets(len(columns["Risk"])), sum(draw.sample(columns["Amount"], paid))
    sums, goal = (
        every @ columns["Amount"],
        draw.choice(["closest", "closest", "count", "count", "Risk"]),
    )
    if goal == "closest":
        target += draw.choice([0, 1, -7, 1000])
        options, values, best = {"closest": f"Amount = {target}"}, abs(sums - target), np.min
    else:
        way, best = draw.choice([("minimize", np.min), ("maximize", np.max)])
        options, values = {way: goal}, every @ columns.get(goal, np.ones(every.shape[1], int))
        rules, keeps = [*rules, f"Amount = {target}"], keeps & (sums == target)
    instance = ksa.Instance(columns=columns, rules=rules, **options)
    if not keeps.any():
        with pytest.raises(ksa.InputError, match="no feasible choice"):
            ksa.solve(instance)
        return None
    result = ksa.solve(instance)
    assert (result.profit, result.status) == (best(values[keeps]), "optimal")
    return result.engine


def test_matching():
    engines = list(map(check_matching, range(700)))
    assert engines.count("subset-sum") > 300


@pytest.fixture
def short_turns(monkeypatch):
    draw = random.Random(0).choice
    monkeypatch.setattr("ksa.search.scheduler.turn_length", lambda run: draw([1, 20, 400]))


def test_the_matcher_goes_on_where_it_paused(monkeypatch, short_turns):
    use_only(monkeypatch, MATCHING, BRANCH_AND_BOUND)
    assert list(map(check_matching, range(2000, 2400))).count("subset-sum") > 170


def test_matching_that_shares_its_turns_with_other_engines(monkeypatch):
    monkeypatch.setattr("ksa.engines.matching.engine.LEAD_WORK", 0)
    monkeypatch.setattr("ksa.search.scheduler.turn_length", lambda run: 50)
    engines = list(map(check_matching, range(1000, 1200)))
    assert len(set(engines) - {None}) > 2


@pytest.mark.parametrize("seed", range(6))
def test_the_fewest_of_many_invoices_equal_a_table_of_sums(seed):
    """Long enough a search to build its filters."""
    state = np.random.RandomState(seed)
    amounts = state.randint(10**5, 10**6, 40)
    target = int(amounts[: 6 + seed].sum())
    fewest = np.full(target + 1, 99, dtype=np.int8)
    fewest[0] = 0
    for amount in amounts:
        fewest[amount:] = np.minimum(fewest[amount:], fewest[:-amount] + 1)
    options = {"minimize": "count", "rules": [f"Amount = {target}", "count <= 20"]}
    result = ksa.solve(ksa.Instance(columns={"Amount": amounts}, **options))
    assert (result.profit, result.engine) == (fewest[target], "subset-sum")


def test_cents_that_no_invoices_have_are_refused_at_once():
    amounts = [*range(1000, 200_000, 700), 1033, 2041]
    rules = ["Amount = 900050", "count <= 20"]
    with pytest.raises(ksa.InputError, match="'Amount = 900050' cannot hold"):
        ksa.solve(ksa.Instance(columns={"Amount": amounts}, minimize="count", rules=rules), 60)


def check_list(seed):
    draw = random.Random(seed)
    columns = ledger(draw)
    size = len(columns["Risk"])
    columns["Points"] = [draw.randint(-3, draw.choice([3, 10**4, 10**12])) for _ in range(size)]
    rules, keeps = some_rules(draw, columns, draw.randint(2, 7))
    every, cap = subsets(size), sum(draw.sample(columns["Amount"], size // 2))
    keeps, values = keeps & (every @ columns["Amount"] <= cap), every @ columns["Points"]
    if not keeps.any():
        return None
    instance = ksa.Instance(columns=columns, maximize="Points", rules=[*rules, f"Amount <= {cap}"])
    wanted, differ, share = draw.choice([5, 40]), draw.choice([None, 1, 3]), draw.choice([0.4, 1])
    uses, results = (
        np.zeros(size, int),
        ksa.solve_top(instance, wanted, differ=differ, exposure=share),
    )
    for result in results:
        number = sum(1 << item for item in result.items)
        assert (keeps[number], result.profit, result.status) == (
            True,
            values[keeps].max(),
            "optimal",
        )
        keeps[number], uses = False, uses + every[number]
        keeps &= (every @ (1 - every[number]) >= (differ or 0)) & (
            every @ (uses >= share * wanted) == 0
        )
    assert len(results) == wanted or not keeps.any()
    return results[-1].engine


def test_lists():
    assert list(map(check_list, range(300))).count("enumeration") > 200


def test_a_list_among_more_ties_than_a_round_holds():
    instance = ksa.Instance([1] * 40, [1] * 40, 6)
    results = ksa.solve_top(instance, 60, differ=4)
    assert [result.profit for result in results] == [6] * 60
    for rank, result in enumerate(results):
        assert all(len({*result.items} - {*one.items}) >= 4 for one in results[:rank])


def best_packing(profits, weights, capacities, forced):
    """From which subsets fit into the first knapsacks."""
    every = subsets(len(profits))
    loads, numbers = every @ weights, np.arange(len(every))
    packable = numbers == 0
    for capacity in capacities:
        before = numbers[packable]
        for own in numbers[loads <= capacity]:
            packable[before | own] = True
    packable &= every[:, forced].all(axis=1)
    return (every @ profits)[packable].max() if packable.any() else None


def check_vans(seed):
    draw = random.Random(seed)
    size, most = draw.randint(4, 10), draw.choice([6, 100, 10**14])
    weights = [draw.randint(most // 5 * draw.randint(0, 1), most) for _ in range(size)]
    profits = [draw.choice([weight, draw.randint(-1, most)]) for weight in weights]
    capacities = [draw.randint(most // 2, 2 * most) for _ in range(draw.randint(2, 4))]
    capacities = capacities[:1] * len(capacities) if draw.random() < 0.5 else capacities
    forced = draw.sample(range(size), draw.choice([0, 1, 4]))
    instance = ksa.Instance(
        profits, weights, knapsacks=capacities, rules=[f"include {item}" for item in forced]
    )
    if (best := best_packing(profits, weights, capacities, forced)) is None:
        with pytest.raises(ksa.InputError, match="no feasible choice"):
            ksa.solve(instance)
    else:
        result = ksa.solve(instance)
        assert (result.profit, result.status, result.engine) == (
            best,
            "optimal",
            "multiple-knapsack",
        )


@pytest.mark.parametrize("engine", [LOADS, BIN_COMPLETION], ids=["loads", "bin completion"])
@pytest.mark.parametrize("first", [[], [SPLITTING]], ids=["alone", "after splitting"])
def test_vans(monkeypatch, short_turns, first, engine):
    use_only(monkeypatch, *first, engine)
    for seed in range(250):
        check_vans(seed)


@pytest.mark.parametrize("most", [3, 1000, 10**12])
def test_a_plain_subset_sum_is_filled_or_not_as_it_can_be(most):
    for seed in range(30):
        draw = random.Random(seed)
        weights = [2 * draw.randint(1, most) for _ in range(300)]
        reachable = sum(weights[:100]) - weights[7] + weights[200]
        if most < 10**12:  # else the proof is too long
            assert ksa.solve(ksa.Instance(weights, weights, reachable + 1)).profit == reachable
        else:
            weights[200], reachable = weights[7] + 2, sum(weights[:100]) + 2
        assert ksa.solve(ksa.Instance(weights, weights, reachable)).profit == reachable


@pytest.mark.parametrize("scale", [10**power for power in range(5, 17)])
def test_a_list_goes_on_among_far_smaller_items_once_the_large_are_used_up(scale):
    for seed in range(10):
        loss = random.Random(seed).randint(scale, 3 * scale)
        profits = [3 * loss, -loss, -1000, -3000, -4000, -1000]
        instance = ksa.Instance(profits, rules=["0 requires 1", "count = 2"])
        assert [one.profit for one in ksa.solve_top(instance, 2, exposure=0.5)] == [2 * loss, -2000]
