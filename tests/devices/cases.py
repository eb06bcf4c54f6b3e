"""Instances that reach each variant of the kernels, and what every device must pass."""

import random
from functools import cache

import ksa
from ksa.devices.protocol import CoreJob
from ksa.engines.annealers.paper import paper_job
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.kernels import _native
from tests.reference import core, paper

SEED = 0x0123456789ABCDEF
FAR_CHAIN = 2**32 - 5  # so that some chain numbers need the counter's high word


@cache
def random_items(size, bits):
    """Ratios are close, and a heavy item ends the start early, so that chains both add and exchange
    items and end far apart. The last item is a twin of the first."""
    generator = random.Random(size * bits)
    top = 50_000 if bits == 32 else 2**42
    weights = [generator.randint(top // 50, top) for _ in range(size)]
    profits = [weight + generator.randint(0, weight // 50) for weight in weights]
    if size <= 8:
        return profits, weights, sum(weights) * 2 // 3
    profits[-1], weights[-1] = profits[0], weights[0]
    first = sum(w for p, w in zip(profits, weights, strict=True) if p > w + w // 64)
    capacity = first + min(size // 5, 20) * top
    profits[1], weights[1] = capacity + capacity // 64, capacity
    return profits, weights, capacity


def cooling(bits, **changes):
    return {
        "start": 1000.0 if bits == 32 else 2.0**44,
        "end": 1.0 if bits == 32 else 2.0**34,
        **changes,
    }


@cache
def expected_chains(size, bits, first, count, moves_per_temperature=1):
    schedule = list(
        paper.temperatures(**cooling(bits, moves_per_temperature=moves_per_temperature))
    )
    items = random_items(size, bits)
    return [paper.chain(*items, schedule, SEED, first + i)[0] for i in range(count)]


def load_job(device, size, bits, moves_per_temperature=1):
    problem = KnapsackForm(ksa.Instance(*random_items(size, bits)).model)
    schedule = ksa.Schedule(**cooling(bits, moves_per_temperature=moves_per_temperature))
    job, _ = paper_job(problem, schedule, SEED)
    assert job.items.itemsize * 8 == bits
    length = len(job.temperatures) * moves_per_temperature
    return device.load_paper(job, length), length, problem.profit_unit


def assert_chains_equal_the_reference(device, size, bits):
    """Each window's winner, so that most chains' own profits are seen, in several lanes."""
    runner, length, unit = load_job(device, size, bits)
    expected = expected_chains(size, bits, FAR_CHAIN, 40)
    windows = [(first, count) for count in (1, 9) for first in range(0, 30, 2)] + [(0, 40), (3, 33)]
    for first, count in windows:
        window = expected[first : first + count]
        winner = runner.run(range(FAR_CHAIN + first, FAR_CHAIN + first + count), length)
        assert winner.profit * unit == max(window)
        assert winner.chain == FAR_CHAIN + first + window.index(max(window))


def assert_paused_chains_equal_the_reference(device, size, bits):
    runner, length, unit = load_job(device, size, bits, moves_per_temperature=9)
    for chain, expected in enumerate(expected_chains(size, bits, 0, 3, 9)):
        for start, stop in (0, 4), (4, 400), (400, length):
            winner = runner.advance(range(chain, chain + 1), range(start, stop))
        assert winner.profit * unit == expected


@cache
def planned_cores(size, bits, count):
    items = KnapsackForm(ksa.Instance(*random_items(size, bits)).model).knapsack.useful_items
    planner = _native.CorePlanner(items.rows(), items.capacity, SEED)
    assert planner.narrow == (bits == 32)
    planner.kick(1, False)  # away from the greedy choice, so that there is much to gain
    return (planner.plan32 if planner.narrow else planner.plan64)(0, count, 1).reshape(count, -1)


@cache
def expected_gains(size, bits, chains_per_core):
    cores = planned_cores(size, bits, 6)
    chains = range(FAR_CHAIN, FAR_CHAIN + 6 * chains_per_core)
    return [
        core.chain(core.Core.of(cores[index // chains_per_core].tolist()), SEED, number)
        for index, number in enumerate(chains)
    ]


def assert_core_chains_equal_the_reference(device, size, bits, chains_per_core=16):
    runner = device.load_core(CoreJob(bits // 8, chains_per_core, SEED))
    cores, expected = planned_cores(size, bits, 6), expected_gains(size, bits, chains_per_core)
    windows = [(first, count) for first in range(6) for count in (1, 2, 3, 5, 9, 16)]
    for first_core, count in [*windows, (0, len(expected)), (2, 41)]:
        first = first_core * chains_per_core
        window, chain = expected[first : first + count], FAR_CHAIN + first
        winner = runner.run(cores[first_core:].ravel(), range(chain, chain + count))
        assert winner[:2] == (max(window), chain + window.index(max(window)))
