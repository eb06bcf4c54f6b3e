"""Generated models of each structure that tempering can see, at any size."""

import numpy as np

import ksa
from benchmarks.support.large_models import (
    columns_of,
    crossed_groups,
    knapsacks,
    linked,
    one_of_each,
    others_of,
)


def quadratic(size: int, density: float = 0.5, least: int = 1) -> ksa.Instance:
    (profits, weights), state = columns_of(size), np.random.RandomState(0)
    pairs = np.triu(state.randint(least, 100, (size, size)) * (state.rand(size, size) < density), 1)
    return ksa.Instance(profits, weights, weights.sum() // 3, pairs=pairs)


def set_union(size: int, each: int = 8) -> ksa.Instance:
    (profits, weights), nothing = columns_of(size), np.zeros(size, dtype=int)
    needs = [[size + part for part in row] for row in others_of(size, each)] + [[]] * size
    items = np.append(profits, nothing), np.append(nothing, weights), weights.sum() * 3 // 4
    return ksa.Instance(*items, columns={"Needs": needs}, requires_column="Needs")


def set_ups(families: int, each: int) -> ksa.Instance:
    """A family's set-up takes a fifth of what all its items weigh and earn."""
    weights = columns_of(families * each)[0].reshape(families, each)
    costs = weights.sum(axis=1) // 5
    needs = [[weights.size + item // each] for item in range(weights.size)]
    items = np.append(weights + 100, -costs), np.append(weights, costs), weights.sum() // 2
    columns = {"Needs": needs + [[]] * families}
    return ksa.Instance(*items, columns=columns, requires_column="Needs")


def demands(size: int, rows: int = 5) -> ksa.Instance:
    profits, *others = columns_of(size, 1 + 2 * rows)
    columns = {f"Row {row}": values for row, values in enumerate(others)}
    rules = [
        f"{title} {'<=' if row % 2 else '>='} {values.sum() // 3}"
        for row, (title, values) in enumerate(columns.items())
    ]
    return ksa.Instance(profits - 300, columns=columns, rules=rules)


SMALL = {
    "conflicts and prerequisites": lambda: linked(90, 3, 0.3),
    "dense pairs": lambda: quadratic(70),
    "few pairs of either sign": lambda: quadratic(100, 0.05, -100),
    "set-union": lambda: set_union(40),
    "demands": lambda: demands(70, 2),
    "many demands": lambda: demands(70, 5),
    "one of each": lambda: one_of_each(9, 3),
    "groups that cross": lambda: crossed_groups(120, 12),
    "knapsacks": lambda: knapsacks(70, 9),
    "knapsacks and rules": lambda: knapsacks(40, 5, "include 0", "1 requires 2", "count <= 15"),
}
