"""The exact solver on easy instances, against COMBO's figures and against OR-Tools."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

import ksa
from benchmarks.support.timing import in_turns, machine_note, measures, ratio
from ksa.formats.benchmarks.generators import generate
from ksa.reports.sheet import Sheet

SIZE, SHARES, ROUNDS, CALLS = 10_000, (0.2, 0.35, 0.5, 0.65, 0.8), 15, 50
# COMBO's time over that of one stable argsort of the ratios, from a run on another machine.
COMBO = {
    "uncorrelated": 0.62,
    "weakly-correlated": 1.08,
    "strongly-correlated": 1.26,
    "inverse-strongly-correlated": 1.68,
    "almost-strongly-correlated": 1.8,
    "subset-sum": 0.15,
}


def in_argsorts(kind: str) -> float:
    def one(seed: int, share: float) -> float:
        instance = generate(kind, SIZE, SIZE, seed, share)
        # Equal ratios are in order already, so their argsort is no yardstick.
        to_sort = generate("uncorrelated", SIZE, SIZE, seed) if kind == "subset-sum" else instance
        profits, weights = np.array(to_sort.profits), np.array(to_sort.weights)
        contenders: dict[str, Callable[[], object]] = {
            "sort": lambda: np.argsort(profits / weights, kind="stable"),
            "ksa": partial(ksa.solve, instance, workers=1),
        }
        return ratio(in_turns(contenders, ROUNDS), "ksa", "sort")

    return geometric_mean(map(one, range(2 * len(SHARES)), 2 * SHARES))


def in_a_loop(call: Callable[..., object], *arguments: object) -> None:
    for _ in range(CALLS):
        call(*arguments)


def small_call() -> list[str]:
    from ortools.algorithms.python import knapsack_solver

    def theirs(method: str, profits: list[int], weights: list[int], capacity: int) -> list[int]:
        kind = getattr(knapsack_solver.SolverType, f"KNAPSACK_{method}_SOLVER")
        solver = knapsack_solver.KnapsackSolver(kind, "")
        solver.init(profits, [weights], [capacity])
        solver.solve()
        return [item for item in range(len(profits)) if solver.best_solution_contains(item)]

    def ours(profits: list[int], weights: list[int], capacity: int) -> ksa.Result:
        return ksa.solve(ksa.Instance(profits, weights, capacity))

    methods = "MULTIDIMENSION_BRANCH_AND_BOUND", "DIVIDE_AND_CONQUER"
    gains, seconds = [], []
    for seed in range(10):
        profits, weights = np.random.RandomState(seed).randint(1, 1001, (2, 100)).tolist()
        numbers = profits, weights, sum(weights) // 2
        contenders = {method: partial(in_a_loop, theirs, method, *numbers) for method in methods}
        samples = in_turns({**contenders, "ksa": partial(in_a_loop, ours, *numbers)}, ROUNDS)
        gains.append(min(ratio(samples, method, "ksa") for method in methods))
        seconds.append(median(samples["ksa"]) / CALLS)
    title = "100 uncorrelated items from lists, whole call, against OR-Tools' fastest"
    return [
        title,
        f"{geometric_mean(gains):.1f}x as fast ({1e6 * median(seconds):.0f} microseconds)",
    ]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    ours = {kind: in_argsorts(kind) for kind in COMBO}
    rows = [
        [kind, f"{ours[kind]:.2f}", str(COMBO[kind]), f"{ours[kind] / COMBO[kind]:.1f}"]
        for kind in COMBO
    ]
    mean = geometric_mean(ours[kind] / COMBO[kind] for kind in COMBO)
    header = ["Class", "ksa (argsorts)", "COMBO (argsorts)", "ksa over COMBO"]
    easy = Sheet(
        "easy", "easy", header, [*rows, ["Geometric mean", "", "", f"{mean:.1f}"]], [machine_note()]
    )
    return [easy, measures("small-call", [small_call()])]
