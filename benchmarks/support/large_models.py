"""Generated models whose set-up alone can outlast a limit."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import ksa
from ksa.formats.benchmarks.generators import chu_beasley, generate


class Shape(NamedTuple):
    build: Callable[[], ksa.Instance]
    seconds: float = 1
    call: str = "solve"  # or "top", or an annealer's method


def columns_of(size: int, rows: int = 2) -> Any:
    return np.random.RandomState(size).randint(10, 1001, (rows, size))


def _items(size: int, share: int = 4, **options: Any) -> ksa.Instance:
    profits, weights = columns_of(size)
    return ksa.Instance(profits, weights, weights.sum() // share, **options)


def others_of(size: int, each: int, share: float = 1) -> list[list[int]]:
    """For a share of the items, so many others."""
    state = np.random.RandomState(each)
    others = (np.arange(size)[:, None] + state.randint(1, size, (size, each))) % size
    return [
        row * has_any
        for row, has_any in zip(others.tolist(), (state.rand(size) < share).tolist(), strict=True)
    ]


def conflicts(size: int, each: int = 2) -> ksa.Instance:
    return _items(size, columns={"Not": others_of(size, each)}, conflicts_column="Not")


def linked(size: int, each: int = 5, share: float = 0.1) -> ksa.Instance:
    """Each item lists some conflicts, and a share of them a prerequisite."""
    columns = {"Not": others_of(size, each), "Needs": others_of(size, 1, share)}
    return _items(size, 8, columns=columns, conflicts_column="Not", requires_column="Needs")


def crossed_groups(size: int, groups: int) -> ksa.Instance:
    team, site = np.random.RandomState(groups).randint(groups, size=(2, size))
    rules = ["count per Team <= 3", "count per Site <= 4"]
    return _items(size, columns={"Team": team, "Site": site}, rules=rules)


def one_of_each(groups: int, limits: int) -> ksa.Instance:
    state = np.random.RandomState(groups)
    weights = state.randint(1, 100, (limits, 10 * groups))
    profits = weights.mean(axis=0).astype(int) + state.randint(20, size=10 * groups)
    options: dict[str, Any] = {"columns": {"Group": np.repeat(range(groups), 10)}}
    return ksa.Instance(
        profits, weights, [45 * groups] * limits, rules=["count per Group = 1"], **options
    )


def knapsacks(size: int, count: int, *rules: str) -> ksa.Instance:
    profits, weights = np.random.RandomState(size).randint(10, 1001, (2, size))
    rooms = np.random.RandomState(count).uniform(0.4, 0.6, count) * weights.sum() / count
    return ksa.Instance(profits, weights, knapsacks=rooms.astype(int), rules=rules)


def clashing(size: int, length: int) -> ksa.Instance:
    """A chain of prerequisites from an included item to an excluded one, among other rules."""
    chain = [f"{item} requires {item + 1}" for item in range(length)]
    rivals = [f"{item} excludes {item + 7}" for item in range(length + 1, 2 * length)]
    return _items(size, rules=["include 0", *rivals, *chain, f"exclude {length}"])


def unlimited(size: int) -> ksa.Instance:
    state = np.random.RandomState(size)
    columns = dict(zip("XYZ", state.randint(-50, 99, (3, size)), strict=True))
    columns["Cost"] = state.randint(1, 99, size)
    rules = ["X = 1001", "Y = 2002", "Z = 3003"]
    return ksa.Instance(columns=columns, minimize="Cost", rules=rules, unlimited=True)


def long_amounts(size: int, count: int) -> ksa.Instance:
    amounts = np.random.RandomState(size).randint(10**14, 10**15, size, dtype=np.int64) // size
    target = f"Amount = {int(amounts.mean()) * count}"
    return ksa.Instance(columns={"Amount": amounts}, closest=target, rules=[f"count = {count}"])


def few_of_many(size: int, limits: int) -> ksa.Instance:
    profits, *weights = columns_of(size, 1 + limits)
    return ksa.Instance(profits, weights, [6000] * limits, rules=["count = 12"])


SHAPES = {
    "500 constraints on 5,000 items": Shape(partial(chu_beasley, 5000, 500)),
    "1,000 constraints on 20,000 items": Shape(partial(chu_beasley, 20_000, 1000)),
    "200 constraints on 1,000 items": Shape(partial(chu_beasley, 1000, 200), 3),
    "10 constraints on 1,000,000 items": Shape(partial(chu_beasley, 1_000_000, 10), 3),
    "A clash of 302 among 601 rules": Shape(partial(clashing, 2000, 300)),
    "4,000 items in 250 knapsacks, one conflict": Shape(
        partial(knapsacks, 4000, 250, "0 excludes 1")
    ),
    "100,000 items in 1,000 knapsacks": Shape(partial(knapsacks, 100_000, 1000)),
    "3,000 items with conflicts": Shape(partial(conflicts, 3000)),
    "200,000 items with conflicts": Shape(partial(conflicts, 200_000), 3),
    "200,000 items, five conflicts each, prerequisites": Shape(partial(linked, 200_000), 3),
    "300,000 items in groups that cross": Shape(partial(crossed_groups, 300_000, 30_000), 3),
    "One of each of 100,000 groups": Shape(partial(one_of_each, 100_000, 1)),
    "Three exact sums of 20,000 unlimited items": Shape(partial(unlimited, 20_000)),
    "5,000,000 items, one constraint": Shape(partial(generate, "circle", 5_000_000, 10**6)),
    "The 100 best of 50,000 items": Shape(partial(_items, 50_000), 1, "top"),
    "The closest sum of 25 of 60 amounts of 15 digits": Shape(partial(long_amounts, 60, 25)),
    "The closest sum of 500 of 50,000 such amounts": Shape(partial(long_amounts, 50_000, 500)),
    "The 100 best of 2,000 items under 20 limits, 12 in each": Shape(
        partial(few_of_many, 2000, 20), 1, "top"
    ),
    "100 items in 20 knapsacks": Shape(partial(knapsacks, 100, 20)),
    "tempering: 500 constraints on 5,000 items": Shape(
        partial(chu_beasley, 5000, 500), 1, "tempering"
    ),
    "tempering: 1,000,000 items with conflicts": Shape(
        partial(conflicts, 1_000_000), 3, "tempering"
    ),
    "core: 800 groups under 10 limits": Shape(partial(one_of_each, 800, 10), 2, "core"),
    "core: 200 groups under 10 limits": Shape(partial(one_of_each, 200, 10), 2, "core"),
    "core: 500 constraints on 5,000 items": Shape(partial(chu_beasley, 5000, 500), 1, "core"),
}
