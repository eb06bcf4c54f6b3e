"""This script answers a frontier or an explanation by a loop of calls to `ksa.solve`.

It runs under any release, reads the question as JSON, and counts only the time within those calls.
"""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import ksa

Solve = Callable[[ksa.Instance], tuple[int, Any] | None]  # gives the profit and the items


def instance_of(columns: dict[str, Any], budget: int, rules: list[str]) -> ksa.Instance:
    if not rules:  # the quickest way to state it
        return ksa.Instance(columns["Value"], columns["Cost"], budget)
    return ksa.Instance(columns=columns, maximize="Value", rules=[f"Cost <= {budget}", *rules])


def frontier(solve: Solve, columns: dict[str, Any], budget: int, rules: list[str]) -> list[Any]:
    """Lowers the budget to just below each best choice's cost."""
    costs, cheapest = np.array(columns["Cost"]), {}
    budget = int(costs.sum())
    while budget >= 0 and (found := solve(instance_of(columns, budget, rules))):
        cheapest[found[0]] = int(costs[list(found[1])].sum())
        budget = cheapest[found[0]] - 1
    return [[spend, profit] for profit, spend in reversed(cheapest.items())]


def explain(solve: Solve, columns: dict[str, Any], budget: int, rules: list[str]) -> list[Any]:
    """Forces each item the other way, and drops each rule."""
    chosen = set((solve(instance_of(columns, budget, rules)) or (0, ()))[1])
    profits = []
    for item, (value, cost) in enumerate(zip(columns["Value"], columns["Cost"], strict=True)):
        if rules:
            pick = f"{'exclude' if item in chosen else 'include'} {columns['Project'][item]}"
            found = solve(instance_of(columns, budget, [*rules, pick]))
            profits.append(found and found[0])
        else:
            rest = {title: np.delete(own, item) for title, own in columns.items()}
            found = solve(instance_of(rest, budget - cost * (item not in chosen), []))
            profits.append(found and found[0] + value * (item not in chosen))
    looser = [(sum(columns["Cost"]), rules)]
    looser += [(budget, [other for other in rules if other != rule]) for rule in rules]
    return profits + [(solve(instance_of(columns, *own)) or [None])[0] for own in looser]


LOOPS = {"frontier": frontier, "explain": explain}


def main(kind: str, columns: dict[str, Any], budget: int, rules: list[str]) -> None:
    times = []

    def solve(instance: ksa.Instance) -> tuple[Any, Any] | None:
        started = time.perf_counter()
        try:
            result = ksa.solve(instance, workers=1)
        except ksa.InputError:
            return None
        finally:
            times.append(time.perf_counter() - started)
        return result.profit, result.items

    solve(instance_of(columns, budget, rules))  # it loads what the others need
    answer = LOOPS[kind](solve, columns, budget, rules)
    print(json.dumps([sum(times[1:]), answer]))


if __name__ == "__main__":
    main(*json.load(sys.stdin))
