"""This part runs generated cut lists, vans and very long lists."""

import time
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from statistics import median

import numpy as np

import ksa
from benchmarks.bins.public_sets import THREADS
from benchmarks.support.plain_cp_sat import PlainModel
from benchmarks.support.timing import measures
from ksa.reports.sheet import Sheet, significant

WORKSHOPS, VANS, VAN_SECONDS, LONG_SECONDS = 30, 6, 10.0, 10.0
VAN_SHAPES = (260, 500, 1300), (200, 340, 1000), (20_000, 35_000, 100_000)


def workshop(seed: int) -> ksa.Instance:
    """Gives 500 pieces of 30 lengths, two lengths of stock to buy, and a few offcuts."""
    random = np.random.default_rng(seed)
    lengths = random.choice(np.arange(200, (1500, 2400, 3200)[seed % 3]), 30, replace=False)
    copies = 1 + random.multinomial(470, random.dirichlet(np.ones(30)))
    prices = [Decimal(int(cents)) / 100 for cents in random.integers((3900, 2800), (4400, 3200))]
    stock = {
        "Name": ["Long", "Short", "Offcut"],
        "Length": [6000, 4200, int(random.integers(1500, 3000))],
        "Quantity": [None, None, int(random.integers(2, 12))],
        "Cost": [*prices, 0],
    }
    return ksa.load({"Length": lengths, "Quantity": copies}, bins=stock, kerf=3)


def vans(size: int, seed: int) -> ksa.Instance:
    """Gives equal vans that hold three to five items each, and half or nine tenths of all."""
    random = np.random.default_rng(size + seed)
    lightest, heaviest, room = VAN_SHAPES[seed % len(VAN_SHAPES)]
    weights = random.integers(lightest, heaviest, size)
    bonuses = random.integers(0, heaviest // 10, size) if seed % 4 == 1 else heaviest // 10
    profits = weights + bonuses if seed % 2 else random.integers(1, 1000, size)
    count = int((0.5 if seed < VANS // 2 else 0.9) * weights.sum() / room)
    return ksa.Instance(profits, weights, knapsacks=[room] * count)


def _workshops() -> Iterator[list[str]]:
    results = [ksa.solve(workshop(seed), 2, workers=THREADS) for seed in range(WORKSHOPS)]
    first = max(result.improvements[0].seconds for result in results)
    proven = [result.seconds for result in results if result.status == "optimal"]
    quick = sum(seconds <= 0.2 for seconds in proven)
    yield ["Cut lists: the latest first plan", f"{significant(1000 * first)} ms"]
    yield ["Cut lists: proven in 0.2 s; in 2 s", f"{quick}; {len(proven)} of {WORKSHOPS}"]
    yield ["Cut lists: the largest gap after 2 s", f"{max(own.gap for own in results):.2%}"]


def _vans() -> Iterator[list[str]]:
    for size in 100, 200, 300:
        instances = [vans(size, seed) for seed in range(VANS)]
        results = [ksa.solve(instance, VAN_SECONDS, workers=THREADS) for instance in instances]
        theirs = [PlainModel(own.model).best_within(THREADS, VAN_SECONDS) for own in instances]
        leads = [int(own.profit) / other - 1 for own, other in zip(results, theirs, strict=True)]
        proven = sum(result.status == "optimal" for result in results)
        yield [
            f"Vans, {size} items: proven; median time; largest gap; least lead on CP-SAT",
            f"{proven} of {VANS}; {significant(median(own.seconds for own in results))} s; "
            f"{max(own.gap for own in results):.3%}; {min(leads):.2%}",
        ]


def _long_lists() -> Iterator[list[str]]:
    random = np.random.default_rng(0)
    sizes = random.choice(random.choice(np.arange(100_000, 600_000), 100_000, False), 10**6)
    instance, started = ksa.Instance(weights=sizes, bin=10**6), time.perf_counter()
    result = ksa.solve(instance, LONG_SECONDS, workers=THREADS)
    seconds, first = time.perf_counter() - started, result.improvements[0]
    yield [
        "A million items of 100,000 sizes: first fit decreasing",
        f"{first.profit:,} bins after {significant(first.seconds)} s",
    ]
    yield [
        "The same: its result",
        f"{result.profit:,} bins and a bound of {result.bound:,} after {significant(seconds)} s",
    ]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    ksa.solve(workshop(0), 1)  # loads HiGHS
    return [measures("bins-everyday", [*_workshops(), *_vans(), *_long_lists()])]
