"""A search on bit sets proves a knapsack in which many items exclude each other."""

import numpy as np
from numpy.typing import NDArray

from ksa.engines.trees.form import BINARY, BinaryForm, Rows, binary_form, count_open_items
from ksa.engines.trees.steering import LONG_LEAD, MIDDLE_LEAD, SHORT_LEAD, dive, scout_for
from ksa.kernels import _native
from ksa.lowering.shortening import Longs
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

MOST_ITEMS = 4000
FEWEST_RIVALS, MANY_RIVALS = 2, 8  # of the average item; with fewer, CP-SAT's cuts prove more
TABLE_BYTES, BYTES_PER_PAIR = 26 * 10**6, 4
LOW_PRICES, HIGH_PRICES = 4, 12
BEST_OVER_GREEDY = 1.3  # in weight, where only the conflicts limit a choice
BONUS = 4  # for each item, in average gains

Prices = NDArray[np.float64]


def _bytes(size: int) -> int:
    return TABLE_BYTES + BYTES_PER_PAIR * size**2


def _lead(search: Search) -> int | None:
    """Gives the work that it deserves before other engines start, or None if it cannot run."""
    size = count_open_items(search)
    rivals = 2 * sum(len(items) for kind, items, _ in search.model.links if kind == "excludes")
    if size > MOST_ITEMS or rivals < FEWEST_RIVALS * size or not search.budget.admits(_bytes(size)):
        return None
    if (form := search.form(binary_form)) is None:
        return None
    if rivals < MANY_RIVALS * size:
        return SHORT_LEAD
    return LONG_LEAD if len(form.rows.limits) <= 1 else MIDDLE_LEAD


def _start(search: Search, run: Run) -> Steps | None:
    if (lead := search.form(_lead)) is None or (form := search.form(binary_form)) is None:
        return None
    search.budget.claim(_bytes(len(form)))
    return _steps(form, lead, search, run)


def _steps(form: BinaryForm, lead: int, search: Search, run: Run) -> Steps:
    row = form.capacity_row()
    weights = np.zeros_like(form.gains) if row is None else form.rows.weights(row, len(form))
    capacity = 0 if row is None else int(form.rows.limits[row])
    prices, prices_with_a_bonus, bonus = _prices(form.gains, weights)
    level = min(_ordering_level(_fitting_level(form, weights, capacity, prices)), len(prices) - 1)
    order = np.lexsort([-weights, form.gains - prices[level] * weights])
    places, further = order.argsort(), form.rows.without(row)
    further.terms[:, 1] = places[further.terms[:, 1]]
    knapsack = form.gains[order], weights[order], capacity, places[form.rivals]
    levels = np.stack([prices, prices_with_a_bonus], axis=1)
    # Without the further rows it ends sooner, and what it proves still holds as a bound.
    no_rows = Rows(further.limits[:0], further.terms[:0])
    for rows in (no_rows, further) if len(further.limits) else (no_rows,):
        team = _native.ConflictSearch(*knapsack, *rows, levels, bonus, level)
        yield from dive(team, form, order.__getitem__, search, run, lead)
        del team
        if search.is_proven:
            return


def _prices(gains: Longs, weights: Longs) -> tuple[Prices, Prices, float]:
    """Gives rising prices for the capacity, those that go with a bonus for each item, and that."""
    counts = (gains > 0) & (weights > 0)
    if not counts.any():
        return np.zeros(1), np.zeros(1), 0
    gains, weights = gains[counts], weights[counts]
    order = (gains / weights).argsort(kind="stable")
    ranks = len(order) - len(order) * np.arange(HIGH_PRICES, 0, -1) ** 2 // HIGH_PRICES**2
    edges = order[np.unique(np.minimum(ranks, len(order) - 1))]
    bonus, steps = BONUS * int(gains.sum()) / len(gains), np.arange(LOW_PRICES) / LOW_PRICES
    high, high_with_a_bonus = gains[edges] / weights[edges], (gains[edges] + bonus) / weights[edges]
    low = steps * high[0]
    # Where gains follow weights, their slope shows how many items a better choice needs.
    light, heavy = weights.argmin(), weights.argmax()
    slope = (gains[heavy] - gains[light]) / max(weights[heavy] - weights[light], 1)
    if 0 < slope < high[0]:
        low = np.sort(np.append(low[:-1], slope))
    with_a_bonus = np.append(steps * high_with_a_bonus[0], high_with_a_bonus)
    return np.append(low, high), with_a_bonus, bonus


def _ordering_level(fitting: int) -> int:
    """Picks the price that orders the items, which pays best well to one side of the doubt."""
    if fitting < LOW_PRICES:
        return 1
    return max(fitting, min(fitting + 3, LOW_PRICES + HIGH_PRICES // 2))


def _fitting_level(form: BinaryForm, weights: Longs, capacity: int, prices: Prices) -> int:
    """Finds the lowest price at which the items that still gain and agree would about fit."""
    are_rivals = np.zeros((len(form), len(form)), dtype=bool)
    first, second = form.rivals.T
    are_rivals[first, second] = are_rivals[second, first] = True
    for level, price in enumerate(prices):
        losses, weight = price * weights - form.gains, 0
        is_barred = losses >= 0
        for item in losses.argsort(kind="stable").tolist():
            if not is_barred[item] and weight <= capacity:
                is_barred |= are_rivals[item]
                weight += int(weights[item])
        if weight * BEST_OVER_GREEDY <= capacity:
            return level
    return len(prices) - 1


CONFLICTS = Engine("conflicts", BINARY, _start, needs=frozenset({"links"}))
CONFLICTS_SCOUT = scout_for(CONFLICTS, _lead)
