"""Rules, against a plain CP-SAT model of the same problem on the same threads."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import numpy as np

import ksa
from benchmarks.support.plain_cp_sat import PlainModel
from benchmarks.support.timing import KSA, in_turns, measures, quietly, ratio
from ksa.reports.sheet import Sheet, significant

THREADS, SECONDS = 2, 10.0
SQUAD_RULES = ["Price <= 100", "count per Club <= 3"] + [
    f"count where Position is {position} = {count}"
    for position, count in (("GK", 2), ("DEF", 5), ("MID", 5), ("FWD", 3))
]


class Race(NamedTuple):
    ours: float
    theirs: float
    we_prove: bool
    they_prove: bool
    engine: str


def race(instance: ksa.Instance) -> Race:
    theirs, gains = PlainModel(instance.model).solve(THREADS, SECONDS)
    result = ksa.solve(instance, SECONDS, workers=THREADS)
    is_proven = result.status == "optimal"
    assert not (gains and is_proven) or [instance.model.gain(result.profit)] == gains
    return Race(result.seconds, theirs, is_proven, bool(gains), result.engine or "")


def items(size: int, is_correlated: bool, seed: int = 0) -> tuple[Any, Any]:
    state = np.random.RandomState(size + seed)
    weights = state.randint(10, 1001, size)
    near = np.maximum(1, weights + state.randint(-100, 101, size))
    return near if is_correlated else state.randint(10, 1001, size), weights


def multiple_choice() -> Iterator[ksa.Instance]:
    for groups in 100, 1000, 10_000:
        for is_correlated in False, True:
            profits, weights = items(10 * groups, is_correlated)
            by_group = weights.reshape(groups, 10)
            capacity = (by_group.min(axis=1) + by_group.max(axis=1)).sum() // (
                2 if is_correlated else 4
            )
            columns = {"Group": np.repeat(range(groups), 10)}
            yield ksa.Instance(
                profits, weights, capacity, columns=columns, rules=["count per Group = 1"]
            )


def several_knapsacks() -> Iterator[ksa.Instance]:
    for size in 1000, 10_000, 100_000:
        for count in 5, 10:
            profits, weights = items(size, count == 10)
            shares = np.random.RandomState(count).uniform(0.4, 0.6, count) / count
            yield ksa.Instance(profits, weights, knapsacks=(shares * weights.sum()).astype(int))


def squad(seed: int = 0) -> dict[str, Any]:
    state = np.random.RandomState(seed)
    prices = np.round(4 + state.exponential(1.8, 700).clip(0, 10), 1)
    return {
        "Player": [f"Player {number}" for number in range(700)],
        "Club": [f"Club {number}" for number in state.randint(20, size=700)],
        "Position": state.choice(["GK", "DEF", "MID", "FWD"], 700, p=[0.11, 0.34, 0.42, 0.13]),
        "Price": prices,
        "Points": (18 * prices + state.normal(0, 35, 700)).clip(0).astype(int),
    }


def other_rules() -> Iterator[tuple[str, ksa.Instance]]:
    def project(size: int, is_correlated: bool, *rules: str, **options: Any) -> ksa.Instance:
        (profits, weights), state = items(size, is_correlated), np.random.RandomState(1)
        columns = {
            "Team": state.randint(size // 10, size=size),
            "Staff": state.randint(1, 9, size),
            "Needs": [
                [state.randint(item)] if item and state.rand() < 0.3 else [] for item in range(size)
            ],
            "Rivals": [{*state.randint(item, size=2)} if item else [] for item in range(size)],
            "Site": state.randint(8, size=size),
        }
        return ksa.Instance(
            profits, weights, weights.sum() // 4, columns=columns, rules=rules, **options
        )

    yield (
        "A squad of 15 from 700",
        ksa.Instance(columns=squad(), maximize="Points", rules=SQUAD_RULES),
    )
    yield "1,000 items, a count and staff", project(1000, True, "count <= 200", "Staff <= 700")
    yield "500 items, at most 3 of each team", project(500, True, "count per Team <= 3")
    yield "5,000 items, the same", project(5000, False, "count per Team <= 3")
    yield (
        "300 items, 1 to 4 of each team",
        project(300, True, "count per Team >= 1", "count per Team <= 4"),
    )
    yield "500 items, a budget for each team", project(500, True, "weight per Team <= 1700")
    yield (
        "500 items, caps by team and by site",
        project(500, True, "count per Team <= 3", "count per Site <= 20"),
    )
    yield "200 items with prerequisites", project(200, False, requires_column="Needs")
    yield "2,000 items with prerequisites", project(2000, False, requires_column="Needs")
    yield "300 items with conflicts", project(300, False, conflicts_column="Rivals")
    amounts = np.random.RandomState(2).randint(1000, 100_000, 60)
    rules = [f"Amount = {amounts[:7].sum()}"]
    yield (
        "Fewest of 60 invoices for a sum",
        ksa.Instance(columns={"Amount": amounts}, minimize="count", rules=rules),
    )


def _row(title: str, races: list[Race]) -> list[str]:
    ours, theirs = (geometric_mean(times) for times in list(zip(*races, strict=True))[:2])
    proofs = (f"{sum(proven)} of {len(races)}" for proven in list(zip(*races, strict=True))[2:4])
    times = (significant(1000 * seconds) for seconds in (ours, theirs))
    return [title, races[0].engine, *times, f"{theirs / ours:.1f}x", *proofs]


def whole_squad(scratch: Path) -> list[str]:
    columns = squad()
    rows = [columns, *zip(*columns.values(), strict=True)]
    (path := scratch / "squad.csv").write_text(
        "".join(",".join(map(str, row)) + "\n" for row in rows)
    )
    words = [
        KSA,
        "solve",
        str(path),
        "--maximize",
        "Points",
        *(f"--rule={rule}" for rule in SQUAD_RULES),
    ]
    seconds = median(in_turns({"squad": partial(quietly, words)}, 5)["squad"])
    return ["That squad from a file, whole process", f"{seconds:.2f} s"]


def building() -> list[str]:
    def builder(size: int) -> Callable[[], object]:
        (profits, weights), teams = (
            items(size, False),
            [f"team {item // 10}" for item in range(size)],
        )
        return partial(
            ksa.Instance,
            profits,
            weights,
            9,
            columns={"Team": teams},
            rules=["count per Team <= 2"],
        )

    def peak(build: Callable[[], object]) -> int:
        tracemalloc.start()
        build()
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    builders = {"small": builder(10_000), "large": builder(100_000)}
    growth = ratio(in_turns(builders, 9), "large", "small")
    memory = peak(builders["large"]) / peak(builders["small"])
    title = "Building the model with a per rule: 100,000 rows against 10,000"
    return [title, f"{growth:.1f}x the time, {memory:.1f}x the memory"]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    race(next(instance for title, instance in other_rules() if "conflicts" in title))  # warms up
    rows = [
        _row("Multiple-choice, 100 to 10,000 groups of 10", list(map(race, multiple_choice()))),
        _row("5 and 10 knapsacks, 1,000 to 100,000 items", list(map(race, several_knapsacks()))),
        *(_row(title, [race(instance)]) for title, instance in other_rules()),
    ]
    header = ["Rules", "Engine", "ksa (ms)", "CP-SAT (ms)", "Ratio", "ksa proves", "CP-SAT proves"]
    others = measures("rules-other", [whole_squad(scratch), building()])
    return [Sheet("rules", "rules", header, rows, others.notes, (0, 1)), others]
