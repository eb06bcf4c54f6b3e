import csv
import time
from collections import Counter
from decimal import Decimal, localcontext
from itertools import product
from random import Random
from threading import Event, Timer
from types import SimpleNamespace

import numpy as np
import pytest

import ksa
from benchmarks.bins import arc_flow
from benchmarks.bins.everyday import workshop
from ksa.analysis.bins import packing
from ksa.engines import portfolio
from ksa.engines.bins import engines
from ksa.engines.bins.bounds import Offers, least_counted_cost
from ksa.engines.bins.form.problem import Prices
from ksa.engines.bins.relaxation import endings, learning, tree
from ksa.engines.bins.relaxation.master import Master
from ksa.model.bins.plan import Plan, whole
from ksa.search.budget import Budget
from tests.conftest import need
from tests.reference.bins import most_in_a_bin


def hard_split():
    return ksa.Instance(weights=np.random.default_rng(0).integers(10**13, 10**14, 90), into=7)


def first_fit_decreasing(sizes, room):
    rooms = np.full(len(sizes), room)
    for size in sorted(sizes, reverse=True):
        rooms[(rooms >= size).argmax()] -= size
    return np.count_nonzero(rooms < room)


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_an_arc_flow_models_and_its_certificate_holds(seed):
    need("ortools")
    random = Random(seed)
    sizes = [random.randint(*random.choice([(15, 40), (20, 70)])) for _ in range(40)]
    result = ksa.solve(ksa.Instance(weights=sizes, bin=100))
    flow = arc_flow.solve(sizes, 100, len(sizes), 20, 1)
    assert (result.profit, result.status) == (flow.bins, "optimal")
    prices, most = result.certificate
    assert most_in_a_bin(prices, sizes, [1] * len(sizes), 100) <= most
    assert -(-sum(prices) // most) == result.profit


def exact_loads(random):
    """Cuts full bins into pieces, and may then move a unit between two, which can spoil them."""
    room, sizes = random.choice([20, 40, 200]), []
    for _ in range(4):
        cuts = sorted(random.sample(range(1, room), random.choice([1, 2, 2, 3])))
        sizes += np.diff([0, *cuts, room]).tolist()
    small, large = random.sample(range(len(sizes)), 2)
    moved = min(random.randint(0, 2), sizes[small] - 1, room - sizes[large])
    sizes[small], sizes[large] = sizes[small] - moved, sizes[large] + moved
    return ksa.Instance(weights=sizes, bin=room)


@pytest.mark.parametrize("name", ["exact-fits", "column-generation", "cp-sat"])
def test_forced_loads_and_covers_lose_no_plan(monkeypatch, name):
    """The greedy plan is withheld and the first bounds are weak, so that these must decide."""

    def weak_start(part, types, budget):
        ones = np.ones(part.loose.pieces, dtype=np.int64)
        pieces = np.repeat(np.arange(len(part.loose.demands)), part.loose.demands)
        part.keep(Plan(0 * ones, ones, np.arange(len(ones) + 1), pieces, ones))
        part.tighten(
            int(part.loose.demands @ part.loose.sizes[:, 0] // part.loose.capacities[0, 0])
        )

    def no_completion(*_):
        yield 0
        return False

    instances = [exact_loads(Random(seed)) for seed in range(250)]
    # Here a piece has only one pair of partners, and yet needs three others.
    sizes = [21, 5, 14, 12, 5, 23, 10, 20, 2, 8, 13, 6, 21]
    instances.append(ksa.Instance(weights=sizes + [40] * 3, bin=40))
    own = {engine.name: engine for engine in engines.BIN_ENGINES}
    monkeypatch.setattr(packing, "BIN_ENGINES", [engines.FIRST_FIT, own["bin-completion"]])
    truths = [ksa.solve(instance).profit for instance in instances]
    if name == "cp-sat":
        need("ortools")
        monkeypatch.setattr(endings, "LEARNING_WORK", 0)
        own[name] = own["column-generation"]
    monkeypatch.setattr(packing, "BIN_ENGINES", [engines.FIRST_FIT, own[name]])
    monkeypatch.setattr(engines, "first_plan", weak_start)
    monkeypatch.setattr(tree, "by_completion", no_completion)
    settled = Counter()
    for instance, truth in zip(instances, truths, strict=True):
        result = ksa.solve(instance)
        assert result.bound <= truth <= result.profit
        settled[truth] += result.profit == 4 or result.bound > 4
    assert min(settled[4], settled[5]) > 10


def test_a_bound_holds_whatever_the_linear_solver_says(monkeypatch):
    random = np.random.default_rng(0)

    def solve(self, real=Master.solve):
        if solution := (yield from real(self)):
            noise = random.uniform(0.9, 1.2, len(solution.prices))
            return solution._replace(prices=solution.prices * noise, value=solution.value * 1.1)
        return None

    truth = ksa.solve(workshop(1), 5)
    monkeypatch.setattr(Master, "solve", solve)
    assert ksa.solve(workshop(1), 0.3).bound <= truth.profit


def test_published_optima_are_proven(data):
    with (data / "bins" / "best-known.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    easy = "ani", "falkenauer", "scholl", "schwerin", "waescher", "machines"
    for row in [row for row in rows if row["file"].startswith(easy)][::8]:
        result = ksa.solve(ksa.load(data / "bins" / row["file"]), 30)
        assert (result.profit, result.status) == (int(row["best_known"]), "optimal"), row["file"]


def test_a_long_list_is_never_worse_than_first_fit_decreasing():
    sizes = np.random.default_rng(0).integers(10**5, 6 * 10**5, 20_000)
    result = ksa.solve(ksa.Instance(weights=sizes, bin=10**6), 0.2)
    assert -(-sizes.sum() // 10**6) <= result.bound <= result.profit
    assert result.profit <= first_fit_decreasing(sizes, 10**6)


def test_quantities_reach_a_trillion():
    copies = [97 * 10**9, 610 * 10**9, 195 * 10**9, 98 * 10**9]
    result = ksa.solve(ksa.Instance(weights=[45, 36, 31, 14], quantities=copies, bin=100))
    assert (result.status, len(result.bins) < 12) == ("optimal", True)
    tiny = ksa.solve(ksa.Instance(weights=[1], quantities=[10**12], into=3))
    assert (tiny.profit, len(tiny.bins[0].items) > 10**11) == (333_333_333_334, True)


@pytest.mark.parametrize("weights", [[100, 1, 1, 1], [0, 0, 0, 0], [5, 0, 0, 0]])
@pytest.mark.parametrize("balance", ["largest", "smallest", "spread"])
def test_no_group_stays_empty_while_another_holds_two(weights, balance):
    for into in 3, 4, 6:
        result = ksa.solve(ksa.Instance(weights=weights, into=into, balance=balance))
        assert sum(load.times for load in result.bins) == min(into, 4)


def test_offcuts_are_gathered_into_one_that_is_worth_keeping():
    def lefts(**options):
        result = ksa.solve(ksa.Instance(weights=[50, 44, 40, 10, 10], bin=100, **options))
        return sorted(load.left for load in result.bins)

    assert (lefts(), lefts(keep=45)) == ([6, 40], [0, 46])


def test_a_search_stops_at_its_limit_or_its_event_with_its_best():
    seen, event = [], Event()
    result = ksa.solve(hard_split(), 0.2, callback=seen.append)
    assert (result.stop, result.status, seen[-1].profit) == (
        "time limit",
        "feasible",
        result.profit,
    )
    assert result.bound >= sum(hard_split().weights) / 7
    Timer(0.2, event.set).start()
    started = time.perf_counter()
    assert ksa.solve(hard_split(), stop=event).stop == "interrupted"
    assert time.perf_counter() - started < 10


def test_the_memory_limit_is_heeded():
    instance = ksa.Instance(weights=np.arange(1, 10**6), bin=10**7)
    with pytest.raises(ksa.KsaError, match="memory limit"):
        ksa.solve(instance, memory_limit=20)


def test_the_plan_does_not_depend_on_the_workers():
    instance = ksa.Instance(weights=np.random.default_rng(3).integers(250, 500, 90), bin=1000)
    assert ksa.solve(instance, workers=1).bins == ksa.solve(instance, workers=2).bins


def test_sizes_with_more_digits_than_the_kernels_take_get_no_false_answer():
    third, tiny = Decimal("0." + "3" * 30), Decimal("1e-30")
    with localcontext() as context:
        context.prec = 60
        cases = ([third] * 3, 1), ([third, third, third + tiny], 1), ([third + tiny] * 3, 2)
    for weights, bins in cases:
        result = ksa.solve(ksa.Instance(weights=weights, bin=1))
        assert result.bound <= bins == result.profit


def test_vans_get_a_bound_that_their_summed_room_cannot_give():
    random = np.random.default_rng(0)
    weights = random.integers(260, 500, 120)
    profits = weights + random.integers(0, 20, 120)
    result = ksa.solve(
        ksa.Instance(profits, weights, knapsacks=[1000] * 38),
        stop=(stop := Event()),
        callback=lambda own: own.profit > 38_000 and stop.set(),
    )
    assert result.bound < 0.999 * ksa.solve(ksa.Instance(profits, weights, 38_000)).profit


def test_a_cover_is_exact_on_sizes_of_seventeen_digits(monkeypatch):
    monkeypatch.setattr(packing, "BIN_ENGINES", [engines.FIRST_FIT, engines.BIN_ENGINES[-1]])
    random = Random(0)
    for _ in range(40):
        room = random.randrange(2**53, 2**54)
        cuts = (sorted(random.randrange(room) for _ in range(count)) for count in (4, 5))
        sizes = [size for own in cuts for size in np.diff([0, *own, room]).tolist()]
        assert ksa.solve(ksa.Instance(weights=sizes, bin=room), 10).bound == 2


def test_a_knapsack_that_holds_thousands_of_items_gets_a_good_start_under_rules():
    weights = np.arange(1, 30_001)
    options = {"knapsacks": [int(weights.sum()) - 5, 10], "rules": ["count per knapsack <= 29999"]}
    assert (
        ksa.solve(ksa.Instance(weights[::-1], weights, **options), 3).profit > 0.99 * weights.sum()
    )


def test_a_rule_limits_the_copies_of_a_weightless_item_beside_a_rule_for_each_knapsack():
    rules = "count per knapsack where weight >= 3 <= 1", "count <= 4"
    instance = ksa.Instance([1, 5, 6], [0, 3, 4], knapsacks=[5, 7], unlimited=True, rules=rules)
    assert ksa.solve(instance).profit == 14


def test_a_start_cannot_leave_a_group_empty():
    instance = ksa.Instance(weights=[5, 3, 1, 1], into=3, rules=["count per group >= 2"])
    with pytest.raises(ksa.Infeasible):
        ksa.solve(instance, start=[[0, 2], [1, 3]])


def test_the_tree_proves_of_vans_what_the_other_engines_do(monkeypatch):
    """Its counts of the items that stay behind are fractional in most of these."""
    instances, random = [], np.random.default_rng(1)
    for case in range(25):
        weights = random.integers(20, 45, 13)
        profits = weights + 15 if case % 2 else random.integers(1, 99, 13)
        options = {
            "knapsacks": [100, 100, int(random.integers(70, 110))],
            "rules": ["include 0"][: case % 3],
        }
        instances.append(ksa.Instance(profits, weights, quantities=[2, 2] + [1] * 11, **options))
    vans = portfolio.VAN_LOADS, portfolio.VAN_COLUMNS
    monkeypatch.setattr(portfolio, "ENGINES", [own for own in portfolio.ENGINES if own not in vans])
    truths = [ksa.solve(instance).profit for instance in instances]
    monkeypatch.setattr(portfolio, "ENGINES", vans[1:])
    results = [ksa.solve(instance, 20) for instance in instances]
    assert [(own.profit, own.bound) for own in results] == list(zip(truths, truths, strict=True))


def test_the_count_of_the_items_that_stay_behind_closes_a_gap():
    weights = np.random.default_rng(100).integers(200, 340, 100)
    result = ksa.solve(ksa.Instance(weights + 34, weights, knapsacks=[1000] * 24), 20)
    assert (result.status, result.engine) == ("optimal", "column-generation")


def test_a_lower_limit_that_the_last_greedy_load_misses_is_mended(monkeypatch):
    for_rules = [own for own in engines.BIN_ENGINES if "rule for each bin" in own.needs]
    monkeypatch.setattr(packing, "BIN_ENGINES", [engines.FIRST_FIT, *for_rules])
    sizes = np.random.default_rng(2).integers(20, 100, 200)
    result = ksa.solve(ksa.Instance(weights=sizes, bin=250, rules=["weight per bin >= 230"]), 20)
    assert (result.profit, result.status) == (-(-sizes.sum() // 250), "optimal")


def test_a_bound_under_a_count_is_the_least_that_its_rate_allows():
    random = np.random.default_rng(0)
    for _ in range(200):
        covers, costs, most = random.integers(0, (9, 9, 3), (5, 3)).T
        costs[0], ends = 0, tuple(sorted(random.integers(0, 7, 2).tolist()))
        uses = (own for own in product(*map(range, most + 1)) if ends[0] <= sum(own[1:]) <= ends[1])
        least = min((20 * 0.75 + (costs - 0.75 * covers) @ own for own in uses), default=np.inf)
        assert least_counted_cost(20, covers, Offers(costs, 0 * most, most), 1, ends, 0.75) == least


def test_cp_sat_may_hold_a_piece_without_a_price_in_vain():
    """Each full load has the small piece, and the prices leave nothing to spare."""
    need("ortools")
    problem = SimpleNamespace(demands=whole([2, 1]))
    loads = Plan(whole([0]), whole([1]), whole([0, 2]), whole([0, 1]), whole([1, 1]))

    def outcome(bins):
        prices = Prices(whole([5, 0]), whole([5]))
        found.append((yield from learning.by_cp_sat(problem, prices, bins, loads, Budget())))

    found = []
    list(outcome(2))
    ((is_settled, plan),) = found
    assert (is_settled, plan.counts(2).tolist(), plan.times.sum()) == (True, [2, 1], 2)


def test_a_file_of_bins_that_also_makes_a_knapsack_stays_one_and_says_so(data):
    path = data / "bins" / "vector" / "panigrahy" / "class3_500_3_2.vbp"
    with pytest.warns(ksa.KsaWarning, match="format='vector'"):
        assert ksa.load(path).bins is None
    assert len(ksa.load(path, format="vector").bins.sizes) == 3
