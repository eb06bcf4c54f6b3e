"""These functions turn prices into exact bounds, and find the prices that take no search."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ksa.engines.bins.form.problem import Goal, Prices, Problem
from ksa.model.bins.plan import whole
from ksa.model.sizes import Counts

MOST_STEPPED_CELLS, MOST_STEPS, MOST_PREFIXES = 100_000, 20, 20_000


class Offers(NamedTuple):
    """Lists what can cover the pieces' worth, each from so few to so many times."""

    costs: Counts
    fewest: Counts
    most: Counts


def least_cost(worth: int, covers: Counts, offers: Offers) -> tuple[Fraction | float, float]:
    """Gives the least cost of covering this worth with parts of offers, and its last rate.

    Any rate gives a valid bound, so floats may pick it. The cost is infinite if they are too few.
    """
    rates = np.divide(offers.costs, covers, out=np.full(len(covers), np.inf), where=covers > 0)
    order = np.argsort(rates, kind="stable")
    rows = list(zip(*(own[order].tolist() for own in (covers, *offers)), strict=True))
    lack = worth - sum(cover * fewest for cover, _, fewest, _ in rows)
    last_cover, last_cost = 1, 0
    for cover, cost, fewest, most in rows:
        if lack > 0 and cover:
            last_cover, last_cost = cover, cost
            lack -= cover * (most - fewest)
    if lack > 0:
        return math.inf, 0
    scaled = worth * last_cost
    for cover, cost, fewest, most in rows:
        excess = cost * last_cover - cover * last_cost
        scaled += excess * (fewest if excess > 0 else most)
    return Fraction(scaled, last_cover), last_cost / last_cover


def least_counted_cost(
    worth: int, covers: Counts, offers: Offers, kinds: int, ends: tuple[int, int], rate: float
) -> Fraction | float:
    """Bounds that cost by one rate, where the uses of all offers but the kinds lie between ends."""
    top, bottom = rate.as_integer_ratio()
    columns = (own.tolist() for own in (covers, offers.costs, offers.most))
    rows = [(cost * bottom - cover * top, most) for cover, cost, most in zip(*columns, strict=True)]
    scaled, taken = worth * top + sum(min(excess, 0) * most for excess, most in rows[:kinds]), 0
    for excess, most in sorted(rows[kinds:]):
        times = max(min(most, ends[excess < 0] - taken), 0)
        scaled, taken = scaled + excess * times, taken + times
    return Fraction(scaled, bottom) if ends[0] <= taken <= ends[1] else math.inf


def rounded_up(cost: Fraction | float) -> float:
    return cost if isinstance(cost, float) else math.ceil(cost)


def cost_of_bins(problem: Problem, bins: int) -> float:
    ones = np.ones_like(problem.costs)
    return rounded_up(least_cost(bins, ones, Offers(problem.costs, 0 * ones, problem.stock))[0])


def first_bound(problem: Problem, is_thorough: bool) -> tuple[float, Prices | None]:
    """Gives the best bound on the cost among those that need no search, and its prices."""
    offers = Offers(problem.costs, 0 * problem.stock, problem.stock)
    best, proof = 0.0, None
    for prices in _simple_prices(problem, is_thorough):
        bound = rounded_up(least_cost(int(prices.each @ problem.demands), prices.mosts, offers)[0])
        if proof is None or bound > best:
            best, proof = bound, prices
    return best, proof


def _simple_prices(problem: Problem, is_thorough: bool) -> Iterator[Prices]:
    ones = np.ones_like(problem.demands)
    for sizes, capacities in zip(problem.sizes.T, problem.capacities.T, strict=True):
        yield Prices(sizes, capacities)
        if is_thorough and (room := int(capacities.max())) >= max(sizes.max(), 1):
            for each, most in _lifted(sizes, problem.demands, room), _stepped(sizes, problem, room):
                yield Prices(each, np.full(len(capacities), most))
    yield Prices(ones, np.full(len(problem.costs), problem.most_pieces()))


def _lifted(sizes: Counts, demands: Counts, room: int) -> tuple[Counts, int]:
    """Drops the small pieces, and lets each that leaves room only for those fill its bin.

    This is the bound L2 of Martello and Toth (1990).
    """
    order = np.argsort(sizes, kind="stable")
    rising, copies = sizes[order], demands[order]
    counts, sums = (np.append(0, own.cumsum()) for own in (copies, rising * copies))
    least = np.append(rising[2 * rising <= room], (room + 1) // 2)
    first, last = rising.searchsorted(least), rising.searchsorted(room - least, side="right")
    smallest = least[((counts[-1] - counts[last]) * room + sums[last] - sums[first]).argmax()]
    return np.where(sizes > room - smallest, room, sizes * (sizes >= smallest)), room


def _stepped(sizes: Counts, problem: Problem, room: int) -> tuple[Counts, int]:
    """Rounds the sizes to steps of a bin, after Fekete and Schepers (2001)."""
    steps = np.arange(1, min(MOST_STEPS, 1 + MOST_STEPPED_CELLS // len(sizes)) + 1)[:, None]
    whole_steps, rests = np.divmod(sizes * (steps + 1), room)
    prices, mosts = whole_steps * (steps + (rests > 0)), (steps * (steps + 1)).ravel()
    best = (prices @ problem.demands / mosts).argmax()
    return prices[best], int(mosts[best])


def balance_bound(problem: Problem, goal: Goal) -> int:
    """Bounds a split by its sums, and by how many pieces some of its groups must hold."""
    sizes, groups, pieces = problem.sizes[:, 0], int(problem.stock[0]), problem.pieces
    counts, sums = problem.demands.cumsum(), (sizes * problem.demands).cumsum()

    def top(numbers: Counts) -> Counts:
        at = counts.searchsorted(numbers)
        return whole(sums[at] - (counts[at] - numbers) * sizes[at])

    # Of any number of the largest pieces, the fullest groups hold more than their share.
    taken = np.append(np.arange(1, min(pieces, MOST_PREFIXES) + 1), pieces)
    shares, fullest = np.divmod(taken - 1, groups)
    held = top(taken) - top(taken - (shares + 1) * (fullest + 1))
    largest = max(int((-(-held // (fullest + 1))).max()), -(-int(sums[-1]) // groups))
    # And of the groups that lack the very largest, the emptiest hold less.
    gone = np.arange(groups)
    shares, fuller = np.divmod(pieces - gone, groups - gone)
    emptiest = groups - gone - fuller
    by_counts = (top(gone + emptiest * shares) - top(gone)) // emptiest
    smallest = int(np.minimum(by_counts, (sums[-1] - top(gone)) // (groups - gone)).min())
    return largest * (goal is not Goal.SMALLEST) - smallest * (goal is not Goal.LARGEST)
