"""The paper's method as docs/method.md describes it. Every path and device must equal this."""

import math
from fractions import Fraction
from functools import cache

from tests.reference.draws import pick, spread, stream, tolerance


def temperatures(start=1000.0, end=1.0, alpha=0.95, moves_per_temperature=1):
    while start > end:
        yield from [start] * moves_per_temperature
        start *= alpha


@cache
def by_ratio(profits, weights):
    return sorted(range(len(profits)), key=lambda item: -Fraction(profits[item], weights[item]))


def chain(profits, weights, capacity, schedule, seed, number):
    """The best profit of one chain, and the items when it first had it."""
    size, unit = len(profits), math.gcd(*profits) or 1
    hottest = max([*profits, unit]) // unit * 2.0**26
    slots = list(by_ratio(tuple(profits), tuple(weights)))
    inside, slack = 0, capacity
    while inside < size and weights[slots[inside]] <= slack:
        slack -= weights[slots[inside]]
        inside += 1
    profit = sum(profits[item] for item in slots[:inside])
    best = profit, slots[:inside]
    words = stream(seed, number)

    for temperature in schedule if inside < size else ():
        a = next(words)
        b = spread(a) if size <= 1024 else next(words)
        allowed = unit * tolerance(spread(b), min(temperature / unit, hottest))
        x = inside + pick(a, size - inside)
        if weights[slots[x]] <= slack:
            y = inside + pick(b, size - inside - 1)
            y += y >= x
            if weights[slots[y]] <= slack and profits[slots[x]] - profits[slots[y]] <= allowed:
                x = y
            slack -= weights[slots[x]]
            profit += profits[slots[x]]
            slots[x], slots[inside] = slots[inside], slots[x]
            inside += 1
        elif inside:
            z = pick(b, inside)
            growth = weights[slots[x]] - weights[slots[z]]
            loss = profits[slots[z]] - profits[slots[x]]
            if growth <= slack and loss <= allowed:
                slack, profit = slack - growth, profit - loss
                slots[x], slots[z] = slots[z], slots[x]
        if profit > best[0]:
            best = profit, slots[:inside]
    return best


def anneal(profits, weights, capacity, schedule, seed, chains):
    """(profit, lowest chain that reached it, items). Of identical items, the earliest are named."""
    results = {n: chain(profits, weights, capacity, schedule, seed, n) for n in chains}
    winner = max(results, key=lambda number: (results[number][0], -number))
    wanted = [(profits[item], weights[item]) for item in results[winner][1]]
    items = []
    for item, values in enumerate(zip(profits, weights, strict=True)):
        if values in wanted:
            wanted.remove(values)
            items.append(item)
    return results[winner][0], winner, tuple(items)
