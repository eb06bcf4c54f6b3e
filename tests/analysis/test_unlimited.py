"""Unlimited and huge quantities that no single rule limits, against a search of a large box."""

import random
from collections import Counter

import numpy as np
import pytest

import ksa
from ksa.analysis.rays import ray_or_prices
from tests.reference.rules import SENSES

NEAR, FAR = 45, 70
BOXES = {size: np.indices([FAR + 1] * size).reshape(size, -1) for size in (2, 3)}


def random_rules(generator, size):
    """The columns, and for each rule the points of the box that keep it."""
    box, (a, b) = BOXES[size], generator.sample(range(size), 2)
    columns = {title: [generator.randint(-3, 3) for _ in range(size)] for title in "VXY"}
    rules = {}
    for title in generator.choices("XXYV", k=generator.randint(1, 2)):
        sign, limit = generator.choice(list(SENSES)), generator.randint(-4, 6)
        rules[f"{title} {sign} {limit}"] = SENSES[sign](columns[title] @ box, limit)
    others = {
        f"{a} requires {b}": (box[a] == 0) | (box[b] > 0),
        f"{b} excludes {a}": (box[a] == 0) | (box[b] == 0),
        f"include {a}": box[a] > 0,
        f"exclude {b}": box[b] == 0,
    }
    return columns, rules | {
        rule: keeps for rule, keeps in others.items() if generator.random() < 0.2
    }


@pytest.mark.parametrize("stock", ["unlimited", "huge", "one knapsack"])
def test_give_and_take_equals_a_search_of_the_box(stock):
    generator, ends = random.Random(stock), Counter()
    for _ in range(150):
        size = generator.choice([2, 3])
        (columns, rules), box = random_rules(generator, size), BOXES[size]
        options = {"quantities": [10**15] * size} if stock == "huge" else {"unlimited": True}
        fits = np.all(list(rules.values()), axis=0)
        if stock == "one knapsack":
            options |= {"weights": columns["Y"], "knapsacks": [room := generator.randint(-2, 6)]}
            fits &= columns["Y"] @ box <= room
        instance = ksa.Instance(columns=columns, maximize="V", rules=list(rules), **options)
        values = (columns["V"] @ box)[fits]
        near = values[box.max(axis=0)[fits] <= NEAR]
        if not len(values):
            ends["infeasible"] += 1
            with pytest.raises(ksa.InputError, match="has no feasible choice"):
                ksa.solve(instance)
        elif near.max() == values.max():
            ends["optimal"] += 1
            results, best = ksa.solve_top(instance, 3), np.sort(values)[::-1][:3].tolist()
            assert [(r.profit, r.status) for r in results] == [(v, "optimal") for v in best], (
                columns,
                list(rules),
            )
        elif stock != "huge":
            with pytest.raises(ksa.KsaError, match="objective has no limit"):
                ksa.solve(instance)
    assert min(ends["optimal"], ends["infeasible"]) > 15


def best_of_several(profits, weights, rooms, crates):
    """With at most so many of item 0, which alone gains. The others only free room."""

    def cost(lack):
        """Of freeing so much room."""
        least = [0] + [np.inf] * max(lack, 0)
        for freed in range(1, lack + 1):
            least[freed] = min(
                least[max(freed + w, 0)] - p for p, w in zip(profits[1:], weights[1:], strict=True)
            )
        return least[-1]

    splits = (s for s in np.ndindex(*[crates + 1] * len(rooms)) if sum(s) <= crates)
    return max(
        sum(n * profits[0] - cost(n * weights[0] - room) for n, room in zip(s, rooms, strict=True))
        for s in splits
    )


def test_each_knapsack_needs_its_own_items_that_free_room():
    generator = random.Random(0)
    for _ in range(60):
        profits = [generator.randint(1, 99), -generator.randint(0, 9), -generator.randint(1, 9)]
        weights = [generator.randint(5, 40), -generator.randint(1, 9), -generator.randint(1, 9)]
        rooms = [generator.randint(-5, 25) for _ in range(generator.randint(2, 3))]
        crates = generator.randint(1, 3)
        options = {
            "columns": {"Item": list("abc")},
            "rules": [f"count where Item is a <= {crates}"],
        }
        result = ksa.solve(
            ksa.Instance(profits, weights, knapsacks=rooms, unlimited=True, **options)
        )
        best = best_of_several(profits, weights, rooms, crates)
        assert (result.profit, result.status) == (best, "optimal"), (profits, weights, rooms)


def test_rows_that_limit_the_copies_only_together():
    table = {"V": [3, 4], "X": [2, -1], "Y": [-1, 2]}
    instance = ksa.Instance(
        columns=table, maximize="V", rules=["X <= 900", "Y <= 900"], unlimited=True
    )
    assert ksa.solve(instance).counts == (900, 900)


def test_either_alternative_is_exact():
    generator, rays = random.Random(0), 0
    for _ in range(500):
        most, width = generator.choice([2, 9, 10**20]), generator.randint(1, 6)
        lines = range(generator.randint(1, 6))
        numbers = [[generator.randint(-most, most) for _ in range(width)] for _ in lines]
        gains, rows = np.array(numbers[0], dtype=object), np.array(numbers, dtype=object)[1:]
        ray, prices = ray_or_prices(rows, gains, lambda: None)
        if ray is not None:
            rays += 1
            assert (ray.min() >= 0, (rows.dot(ray) <= 0).all(), gains.dot(ray) > 0) == (True,) * 3
        else:
            sums = prices.dot(rows) + 0 * gains
            assert (prices >= 0).all()
            # Some positive multiple of the gains lies below the sums.
            assert all(
                s > 0 if g > 0 else s >= 0 or g < 0 for s, g in zip(sums, gains, strict=True)
            )
            pairs = list(zip(sums, gains, strict=True))
            assert all(s * h <= t * g for s, g in pairs for t, h in pairs if h < 0 < g)
    assert 100 < rays < 400
