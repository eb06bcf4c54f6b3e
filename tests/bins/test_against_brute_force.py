import math
from fractions import Fraction
from random import Random

import pytest

import ksa
from ksa.analysis.bins import knapsack_rules, packing
from ksa.engines.bins import engines
from ksa.engines.bins.relaxation import endings
from tests.reference import bins as reference

pytestmark = pytest.mark.filterwarnings("ignore::ksa.KsaWarning")

ENGINES = {engine.name: engine for engine in engines.BIN_ENGINES}


def solved(case, best):
    if best == math.inf:
        with pytest.raises(ksa.Infeasible):
            ksa.solve(case.instance(), 20)
        return None
    result = ksa.solve(case.instance(), 20)
    assert (result.profit, result.bound, result.status) == (best, best, "optimal")
    return result


def check_the_certificate(case, result):
    (kind,), (prices, most) = case.kinds, result.certificate
    kerf, trim = (Fraction(case.options.get(option, 0)) for option in ("kerf", "trim"))
    sizes, copies = [Fraction(size) + kerf for size in case.columns["Size"]], case.columns["Qty"]
    assert (
        reference.most_in_a_bin(prices, sizes, copies, Fraction(kind["Size"]) + kerf - trim) <= most
    )
    worth = sum(price * count for price, count in zip(prices, copies, strict=True))
    assert math.ceil(Fraction(worth, most)) * case.cost(kind) == result.bound


def check_packing(seed):
    case = reference.random_case(Random(seed), "pack")
    if result := solved(case, reference.least_cost(case)):
        assert reference.value_of_plan(case, result) == result.profit
        if result.certificate:
            check_the_certificate(case, result)


def check_split(seed, balance=None):
    case = reference.random_case(Random(seed), "split")
    case.options["balance"] = balance or case.options["balance"]
    if result := solved(case, reference.best_balance(case)):
        assert reference.value_of_plan(case, result) == result.profit
        groups = sum(load.times for load in result.bins)
        assert case.rules or groups == min(case.options["into"], sum(case.columns["Qty"]))


def check_knapsacks(seed):
    case = reference.random_case(Random(seed), "choose", most_pieces=7)
    for load in solved(case, reference.most_profit(case)).knapsacks:
        items = [item for item, n in zip(load.items, load.counts, strict=True) for _ in range(n)]
        assert not items or case.keeps_the_rules(items)


@pytest.mark.parametrize("first", range(0, 300, 100))
@pytest.mark.parametrize("check", [check_packing, check_split, check_knapsacks])
def test_mixed_options_get_the_true_optimum(check, first):
    for seed in range(first, first + 100):
        check(seed)


@pytest.fixture
def only(monkeypatch):
    def keep(name):
        monkeypatch.setattr(packing, "BIN_ENGINES", [engines.FIRST_FIT, ENGINES[name]])

    return keep


def test_the_exhaustive_search_alone_is_right(only):
    only("bin-completion")
    for seed in range(1000, 1150):
        check_packing(seed)
        check_split(seed)


def test_the_search_for_small_groups_alone_is_right(only):
    only("small-groups")
    for seed in range(4000, 4300):
        case = reference.random_case(Random(seed), "split")
        if case.options["into"] <= sum(case.columns["Qty"]) // 2 - 1:
            check_split(seed, "spread" if seed % 2 else "smallest")


def test_column_generation_alone_is_right(only, monkeypatch):
    """It knows only upper limits, and prices that are too close may leave it without a proof."""
    only("column-generation")
    monkeypatch.setattr(endings, "MOST_COMPLETED_PIECES", 0)
    proofs = 0
    for seed in range(2000, 2300):
        question = "split" if seed % 3 == 0 else "pack"
        case = reference.random_case(Random(seed), question)
        case.rules = [
            rule for rule in case.rules if rule[0].startswith("item") or "t per bin <" in rule[0]
        ]
        case.options |= {"balance": "largest"} if question == "split" else {}
        best = (reference.best_balance if question == "split" else reference.least_cost)(case)
        if best < math.inf:
            result = ksa.solve(case.instance(), 20)
            assert result.bound <= best <= result.profit == reference.value_of_plan(case, result)
            proofs += result.status == "optimal"
        else:
            proofs += 1
    assert proofs >= 295


def test_knapsacks_as_placements_alone_are_right(monkeypatch):
    monkeypatch.setattr(knapsack_rules, "KNAPSACK_ENGINES", ())
    for seed in range(3000, 3100):
        check_knapsacks(seed)
