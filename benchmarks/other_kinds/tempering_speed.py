"""Tempering's moves a second on each path, and how it copes with large models."""

import os
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from unittest.mock import patch

import ksa
from benchmarks import limits
from benchmarks.support import kinds
from benchmarks.support.large_models import knapsacks, linked, one_of_each
from benchmarks.support.timing import PATHS, in_turns, machine_note, measures, ratio
from ksa.devices.cpu import PATH_VARIABLE
from ksa.reports.sheet import Sheet

SECONDS, ROUNDS, LARGE = 1.5, 3, "200,000 items, five conflicts each, prerequisites"
MODELS: dict[str, Callable[[], ksa.Instance]] = {
    "300 items with pairs": partial(kinds.quadratic, 300),
    "1,000 items with conflicts": partial(linked, 1000, 30),
    "200 groups under 10 limits": partial(one_of_each, 200, 10),
    "300 items that need 40 of 300 parts": partial(kinds.set_union, 300, 40),
    "250 items, 10 limits and 10 demands": partial(kinds.demands, 250, 10),
    "200 items in 60 knapsacks": partial(knapsacks, 200, 60),
}


def _run(instance: ksa.Instance, moves: int, path: str, workers: int) -> ksa.Result:
    with patch.dict(os.environ, {PATH_VARIABLE: path}):
        return ksa.anneal(instance, "tempering", "cpu", moves=moves, workers=workers)


def _apart(instance: ksa.Instance, moves: int) -> None:
    """Runs that share nothing show what the machine's second core is worth."""
    with ThreadPoolExecutor(2) as threads:
        run = partial(ksa.anneal, method="tempering", device="cpu", moves=moves, workers=1)
        list(threads.map(run, [instance] * 2))


def _speeds(instance: ksa.Instance) -> list[float]:
    moves = ksa.anneal(instance, "tempering", "cpu", time_limit=SECONDS, workers=1).moves
    contenders: dict[str, Callable[[], object]] = {
        "vector": partial(_run, instance, moves, PATHS[0], 1),
        "scalar": partial(_run, instance, moves, "scalar", 1),
        "two": partial(_run, instance, moves, PATHS[0], 2),
        "apart": partial(_apart, instance, moves),
    }
    samples = in_turns(contenders, ROUNDS)
    gains = ratio(samples, "scalar", "vector"), ratio(samples, "vector", "two")
    return [moves / median(samples["vector"]) / 1e6, *gains, 2 * ratio(samples, "vector", "apart")]


def _set_up_seconds(instance: ksa.Instance) -> float:
    started = time.perf_counter()
    ksa.anneal(instance, "tempering", "cpu", moves=2, chains=2)
    return time.perf_counter() - started


def _large() -> list[list[str]]:
    small, large = linked(20_000), linked(200_000)
    greedy, result = ksa.anneal(large, "tempering", "cpu", moves=1), ksa.solve(large, 3)
    seconds = [median(_set_up_seconds(one) for _ in range(ROUNDS)) for one in (small, large)]
    megabytes = limits.watched(LARGE, 3, 4096).megabytes
    gain = f"{100 * (result.profit / greedy.profit - 1):.1f}% above the greedy start"
    return [
        [f"{LARGE}: ksa solve, 3 s", f"{gain}, in {megabytes:.0f} MB"],
        [
            "Its set-up against that of 20,000",
            f"{seconds[1] / seconds[0]:.1f}x ({seconds[1]:.2f} s)",
        ],
    ]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    speeds = {title: _speeds(build()) for title, build in MODELS.items()}
    speeds["Geometric mean"] = list(map(geometric_mean, zip(*speeds.values(), strict=True)))
    rows = [
        [title, f"{rate:.1f}", *(f"{x:.2f}x" for x in gains)]
        for title, (rate, *gains) in speeds.items()
    ]
    header = ["Model", "Million moves a second", f"{PATHS[0]} against scalar"]
    header += ["Two threads against one", "Two separate runs"]
    return [
        Sheet("tempering-speed", "tempering-speed", header, rows, [machine_note()]),
        measures("tempering-large", _large()),
    ]
