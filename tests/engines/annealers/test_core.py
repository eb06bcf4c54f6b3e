import pytest
from hypothesis import assume, given, settings

import ksa
from ksa.engines.annealers.core import chains_per_core
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES
from ksa.formats.benchmarks.generators import CLASSES, generate
from ksa.kernels import _native
from tests.reference.exact import assert_consistent, brute_force, dynamic_program
from tests.strategies import small_instances


def core(instance, **options):
    return ksa.anneal(instance, "core", "cpu", **options)


def answer(result):
    history = [(step.moves, step.profit) for step in result.improvements]
    return result.profit, result.items, result.chains, result.moves, history


@pytest.fixture(scope="module")
def hard():
    return generate("circle", 1000, 10**5, seed=4)


@pytest.mark.parametrize("name", BUILTIN_NAMES)
def test_the_papers_instances_need_a_hundredth_of_its_moves(name):
    instance = ksa.load(name)
    profits = {core(instance, seed=seed, moves=1_400_000).profit for seed in range(10)}
    assert profits == {ksa.solve(instance).profit}


@pytest.mark.parametrize("kind", CLASSES)
def test_it_finds_the_optimum_of_each_class(kind):
    instance = generate(kind, 60, 300, seed=5)
    result = core(instance, moves=3_000_000)
    assert_consistent(instance, result)
    optimum = dynamic_program(instance.profits, instance.weights, instance.capacity)
    assert result.profit == optimum <= result.bound


@settings(max_examples=300)
@given(small_instances())
def test_awkward_numbers_get_a_feasible_answer_and_a_true_bound(numbers):
    optimum = brute_force(*numbers)
    assume(optimum is not None)
    instance = ksa.Instance(*numbers[:3], quantities=numbers[3])
    result = core(instance, moves=280_000, workers=1)
    assert_consistent(instance, result)
    assert result.profit <= optimum <= result.bound


@pytest.mark.parametrize("path", _native.paths())
@pytest.mark.parametrize("chains", [None, 5, 40_000])
def test_paths_and_workers_change_nothing(hard, monkeypatch, path, chains):
    expected = answer(core(hard, seed=9, chains=chains, moves=400_000, workers=1))
    monkeypatch.setenv("KSA_CPU_PATH", path)
    assert answer(core(hard, seed=9, chains=chains, moves=400_000, workers=3)) == expected


def test_a_cited_seed_keeps_its_answer():
    result = core(ksa.load("KP16"), seed=1, moves=200_000)
    assert [(step.moves, step.profit) for step in result.improvements] == [
        (0, 67210),
        (2048, 67218),
        (4096, 67229),
        (6144, 67230),
        (20480, 67231),
    ]


@pytest.mark.parametrize("chains", [None, 1 << 20])
def test_a_time_limited_run_reports_what_repeats_it(hard, chains):
    timed = core(hard, seed=2, chains=chains, time_limit=0.15)
    assert timed.stop == "time limit"
    assert answer(core(hard, seed=2, chains=timed.chains, moves=timed.moves)) == answer(timed)


def test_the_move_budget_is_never_exceeded(hard):
    assert [core(hard, moves=moves).moves for moves in (1, 128, 1000)] == [0, 128, 896]


@pytest.mark.parametrize(("profit_scale", "weight_scale"), [(1000, 1), (1, 1000)])
def test_units_change_nothing(hard, profit_scale, weight_scale):
    profits = [profit * profit_scale for profit in hard.profits]
    weights = [weight * weight_scale for weight in hard.weights]
    scaled = ksa.Instance(profits, weights, hard.capacity * weight_scale)
    assert core(scaled, moves=500_000).items == core(hard, moves=500_000).items


@pytest.mark.parametrize("kind", ["subset-sum", "strongly-correlated"])
def test_it_stops_as_optimal_at_its_bound(kind):
    result = core(generate(kind, 500, 10_000), time_limit=60)
    assert (result.status, result.stop) == ("optimal", "finished")
    assert result.moves < 10**7


def test_it_goes_on_from_a_start(hard):
    first = core(hard, moves=2_000_000)
    assert core(hard, moves=1).profit < first.profit
    assert core(hard, moves=1, start=first.items).items == first.items
    assert core(hard, moves=50_000, start=[]).profit > core(hard, moves=1).profit


def test_a_start_may_give_copies():
    instance = ksa.Instance([10, 7], [6, 5], 10 * 10**9 + 4, quantities=[10**9, 10**12])
    best = ksa.solve(instance)
    for start in best, dict(zip(best.items, best.counts, strict=True)):
        assert core(instance, moves=1, start=start).profit == best.profit


@pytest.mark.parametrize(
    ("start", "cause"),
    [(range(10), "539 of 269"), ([10], "does not exist"), ([0, 1, 1], "2 times")],
)
def test_a_bad_start_is_refused(start, cause):
    with pytest.raises(ksa.InputError, match=cause):
        core(ksa.load("KP1"), start=start)


def test_each_method_refuses_the_others_options():
    with pytest.raises(ksa.InputError, match="own temperatures"):
        core(ksa.load("KP1"), schedule=ksa.Schedule())
    with pytest.raises(ksa.InputError, match="fixed start"):
        ksa.anneal(ksa.load("KP1"), start=[0])


def test_a_callback_sees_each_improvement_and_ctrl_c_keeps_the_best(hard):
    seen = []

    def watch(improvement):
        seen.append(improvement)
        if len(seen) == 3:
            raise KeyboardInterrupt

    result = core(hard, callback=watch)
    assert (result.stop, result.profit) == ("interrupted", seen[-1].profit)
    assert list(result.improvements) == seen == sorted(seen)


@pytest.mark.parametrize("method", ["paper", "core"])
def test_an_item_that_cannot_fit_does_not_round_the_others_away(method):
    instance = ksa.Instance([6, 5, 5, 10**30], [6, 5, 5, 11], 10)
    assert ksa.anneal(instance, method, "cpu", moves=100_000).profit == 10


def test_large_rounds_share_cores():
    assert [chains_per_core(1 << power) for power in (0, 14, 15, 20, 30)] == [
        16,
        16,
        32,
        1024,
        1024,
    ]
