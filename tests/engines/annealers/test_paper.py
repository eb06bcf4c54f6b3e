import signal
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ksa
from ksa.devices.cpu import Cpu, PaperOnCpu
from ksa.engines.annealers.paper import paper_job
from ksa.engines.forms.knapsack import KnapsackForm
from tests.devices.cases import random_items
from tests.reference import paper
from tests.reference.exact import all_sums, assert_consistent

OPTIMA = [295, 1024, 35, 23, Decimal("481.069368"), 52, 107, 9767, 130, 1025]


def answer(result):
    return result.profit, result.items


@pytest.mark.parametrize(("number", "optimum"), list(enumerate(OPTIMA, start=1)))
def test_the_full_parallel_run_finds_the_papers_optimum(number, optimum):
    result = ksa.anneal(ksa.load(f"KP{number}"))
    assert (result.profit, result.chains, result.moves) == (optimum, 1024 * 1024, 141_557_760)


@pytest.mark.parametrize(
    ("name", "optimum", "share", "mean", "deviation"),
    [  # from an independent implementation, over 4,194,304 chains
        ("KP1", 295, 0.9325, 294.890, 0.548),
        ("KP2", 1024, 0.6621, 1021.973, 2.838),
        ("KP7", 107, 0.1255, 101.267, 4.918),
        ("KP10", 1025, 0.6592, 1022.955, 2.844),
    ],
)
def test_single_chains_have_the_known_distribution(name, optimum, share, mean, deviation):
    job, _ = paper_job(KnapsackForm(ksa.load(name).model), ksa.Schedule(), seed=0)
    chains, count = job.on_cpu(Cpu().path), 200_000
    profits = np.array([chains.run(number, 1, 135, 1)[0] for number in range(count)])
    assert (profits == optimum).mean() == pytest.approx(
        share, abs=4 * (share * (1 - share) / count) ** 0.5
    )
    assert profits.mean() == pytest.approx(mean, abs=4 * deviation / count**0.5)
    assert profits.std() == pytest.approx(deviation, rel=0.04)


@given(
    items=st.lists(st.tuples(st.integers(0, 40), st.integers(1, 30)), max_size=40),
    capacity=st.integers(0, 200),
    scale=st.sampled_from([1, 10, 2**33 + 1]),
    start=st.sampled_from([0.002, 3.0, 1000.0, 1e30]),
    seed=st.integers(0, 2**64 - 1),
    chains=st.integers(1, 20),
)
def test_profit_and_items_equal_the_reference(items, capacity, scale, start, seed, chains):
    profits = [profit * scale + profit % 2 for profit, _ in items]
    weights = [weight * scale for _, weight in items]
    cooling = {"start": start, "end": start / 1000, "alpha": 0.8, "moves_per_temperature": 2}
    instance = ksa.Instance(profits, weights, capacity * scale)
    result = ksa.anneal(
        instance, device="cpu", seed=seed, chains=chains, schedule=ksa.Schedule(**cooling)
    )
    schedule = list(paper.temperatures(**cooling))
    profit, _, chosen = paper.anneal(
        profits, weights, capacity * scale, schedule, seed, range(chains)
    )
    assert answer(result) == (profit, chosen)


def test_temperatures_are_in_the_instances_own_units():
    profits, weights, capacity = random_items(200, 32)
    whole = ksa.Instance(profits, weights, capacity)
    hundredths = ksa.Instance([Decimal(profit) / 100 for profit in profits], weights, capacity)
    expected = ksa.anneal(whole, chains=20).items
    assert ksa.anneal(hundredths, chains=20, schedule=ksa.Schedule(10, 0.01)).items == expected
    assert ksa.anneal(hundredths, chains=20).items != expected


@pytest.mark.parametrize("period", [1, 600])
def test_the_answer_does_not_depend_on_the_workers(period):
    options = {"chains": 9000 // period, "schedule": ksa.Schedule(moves_per_temperature=period)}
    results = [ksa.anneal(ksa.load("KP15"), device="cpu", workers=w, **options) for w in (1, 2, 7)]
    assert len(set(map(answer, results))) == 1


def test_a_long_chain_replays_to_the_references_items():
    instance, cooling = ksa.load("KP8"), {"start": 3.0, "end": 2.0, "moves_per_temperature": 10_000}
    result = ksa.anneal(instance, chains=1, seed=4, schedule=ksa.Schedule(**cooling))
    schedule = list(paper.temperatures(**cooling))
    profit, _, items = paper.anneal(instance.profits, instance.weights, 10000, schedule, 4, [0])
    assert result.moves > PaperOnCpu.stride
    assert answer(result) == (profit, items)


@pytest.mark.parametrize("period", [1, 10**9])
def test_a_time_limited_result_can_be_repeated(period):
    instance, schedule = ksa.load("KP11"), ksa.Schedule(start=20, moves_per_temperature=period)
    timed = ksa.anneal(instance, time_limit=0.05, schedule=schedule)
    again = ksa.anneal(
        instance, chains=timed.chains, moves=timed.moves, workers=1, schedule=schedule
    )
    assert (timed.stop, again.stop) == ("time limit", "finished")
    assert (*answer(again), again.moves) == (*answer(timed), timed.moves)


def test_ctrl_c_returns_the_best_so_far_and_no_handler_is_installed():
    instance, handlers = ksa.load("KP16"), []

    def interrupt(improvement):
        handlers.append(signal.getsignal(signal.SIGINT))
        if len(handlers) == 2:
            raise KeyboardInterrupt

    before = signal.getsignal(signal.SIGINT)
    result = ksa.anneal(instance, chains=2**40, callback=interrupt)
    assert (result.stop, handlers) == ("interrupted", [before, before])
    assert result.profit > result.improvements[0].profit
    assert_consistent(instance, result)


def test_numbers_beyond_64_bits_get_a_feasible_answer_and_a_valid_bound():
    profits = [3**50 + 7**item for item in range(12)]
    weights = [5**40 + 11**item for item in range(12)]
    instance = ksa.Instance(profits, weights, sum(weights[:5]))
    result = ksa.anneal(instance, chains=64)
    assert_consistent(instance, result)
    assert result.bound >= all_sums(profits, weights, instance.capacity) >= result.profit > 0
