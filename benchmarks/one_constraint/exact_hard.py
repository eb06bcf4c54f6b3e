"""The exact solver on hard instances, and what a second worker adds."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import ksa
from benchmarks.support.timing import in_turns, measures, ratio
from benchmarks.support.yardstick import data_folder, read_rows
from ksa.formats.benchmarks.generators import CLASSES, generate
from ksa.reports.sheet import Sheet

SECONDS, WORKERS, ROUNDS = 10, 2, 7
SHARES = (0.2, 0.5, 0.8)


def proven(instances: list[ksa.Instance], results: list[ksa.Result]) -> str:
    seconds = [result.seconds for result in results if result.status == "optimal"]
    return f"{len(seconds)} of {len(instances)} proven, the slowest in {max(seconds):.2f} s"


def jooken(instances: list[ksa.Instance], optima: list[str]) -> list[str]:
    results = [ksa.solve(instance, SECONDS, workers=WORKERS) for instance in instances]
    for result, optimum in zip(results, optima, strict=True):
        if optimum and not result.profit <= int(optimum) <= result.bound:
            raise AssertionError(f"{result.instance} contradicts its published optimum")
    return ["Jooken's hardest", proven(instances, results)]


def generated() -> list[str]:
    instances = [
        generate(kind, 10_000, 10**power, seed, share)
        for kind in CLASSES
        for power in range(3, 8)
        for seed, share in enumerate(SHARES)
    ]
    results = [ksa.solve(instance, SECONDS, workers=WORKERS) for instance in instances]
    return [f"All {len(CLASSES)} classes, n = 10,000, R = 10^3 to 10^7", proven(instances, results)]


def clustered(size: int, groups: int, seed: int) -> ksa.Instance:
    """Jooken, Leyman and De Causmaecker's recipe, beyond the sizes that they published."""
    capacity, state = 10**11, np.random.RandomState(seed)
    bases = [capacity // 2**group + capacity // 1000 for group in range(1, groups)]
    base = np.resize([*bases, 0, 0], size)
    profits, weights = base + state.randint(1, 301, (2, size))
    return ksa.Instance(profits, weights, capacity)


def side_by_side(instance: ksa.Instance) -> None:
    """Searches that share nothing show what the machine's second core is worth."""
    with ThreadPoolExecutor(WORKERS) as threads:
        list(threads.map(partial(ksa.solve, workers=1), [instance] * WORKERS))


def second_worker(what: str, pool: list[ksa.Instance]) -> list[str]:
    gains, ceilings = [], []
    for instance in pool:
        alone = ksa.solve(instance, SECONDS, workers=1)
        if alone.status == "optimal" and alone.seconds >= 1:
            contenders: dict[str, Callable[[], object]] = {
                "one": partial(ksa.solve, instance, workers=1),
                "two": partial(ksa.solve, instance, workers=WORKERS),
                "apart": partial(side_by_side, instance),
            }
            samples = in_turns(contenders, ROUNDS)
            gains.append(ratio(samples, "one", "two"))
            ceilings.append(WORKERS * ratio(samples, "one", "apart"))
    found = "none took so long"
    if gains:
        found = (
            f"{geometric_mean(gains):.2f}x on {len(gains)} instances, {min(gains):.2f}x to "
            f"{max(gains):.2f}x (two separate searches: {geometric_mean(ceilings):.2f}x)"
        )
    return [f"Two workers against one, on {what} that one proves in 1 to 10 s", found]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    rows = read_rows("jooken-hard.csv")
    instances = [ksa.load(data_folder() / "jooken-hard" / row["name"] / "test.in") for row in rows]
    optima = [row["authors_optimum"] for row in rows]
    larger = [clustered(size, groups, 0) for size in (1000, 2000) for groups in (14, 16)]
    gains = [second_worker("Jooken's", instances), second_worker("larger ones", larger)]
    return [measures("hard", [jooken(instances, optima), generated(), *gains])]
