"""A search on the needed items bounds a knapsack in which each item needs many others.

A user is an item that gains, and a part one that weighs. The search leaves out every further rule
and every loss, so where there are some, it may give only a bound.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ksa.engines.trees.form import BINARY, BinaryForm, binary_form, count_open_items
from ksa.engines.trees.steering import MIDDLE_LEAD, SHORT_LEAD, dive_by_aims, scout_for
from ksa.kernels import _native
from ksa.lowering.shortening import Longs
from ksa.model.sizes import Mask
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

FEWEST_NEEDS = 2  # of the average item; with fewer, a linear relaxation is close
FEW_ITEMS, MOST_ITEMS, BYTES_PER_CELL = 300, 3000, 12


def _lead(search: Search) -> int | None:
    """Gives the work that it deserves before other engines start, or None if it cannot run."""
    size = count_open_items(search)
    needs = sum(len(items) for kind, items, _ in search.model.links if kind == "requires")
    if size > MOST_ITEMS or needs < FEWEST_NEEDS * size:
        return None
    if not search.budget.admits(BYTES_PER_CELL * size**2) or search.form(binary_form) is None:
        return None
    return MIDDLE_LEAD if size <= FEW_ITEMS else SHORT_LEAD


def _start(search: Search, run: Run) -> Steps | None:
    if (lead := search.form(_lead)) is None or (form := search.form(binary_form)) is None:
        return None
    if (row := form.capacity_row()) is None or not len(users := np.flatnonzero(form.gains > 0)):
        return None
    search.budget.claim(BYTES_PER_CELL * len(form) ** 2)
    weights = form.rows.weights(row, len(form))
    needs = _all_needs(form, search.budget.poll_set_up)[users]
    sets = np.pad(needs[:, weights > 0], [(0, 0), (0, -int((weights > 0).sum()) % 64)])
    words = np.ascontiguousarray(np.packbits(sets, axis=1, bitorder="little")).view(np.uint64)
    knapsack = form.gains[users], weights[weights > 0], int(form.rows.limits[row])

    def items_of(chosen: Longs) -> Longs:
        return np.flatnonzero(needs[chosen].any(axis=0))

    team = partial(_native.NeedsSearch, *knapsack, words.ravel())
    run.lead = lead
    return dive_by_aims(team, form, items_of, search, run, lambda: lead)


def _all_needs(form: BinaryForm, poll: Callable[[], object]) -> Mask:
    """Tells for each item which items it needs, through any others and with itself."""
    needs = np.eye(len(form), dtype=bool)
    users, needed = form.needs.T
    needs[users, needed] = True
    for middle in np.intersect1d(users, needed).tolist():
        poll()
        needs[needs[:, middle]] |= needs[middle]
    return needs


NEEDS = Engine("prerequisites", BINARY, _start, needs=frozenset({"links"}))
NEEDS_SCOUT = scout_for(NEEDS, _lead)
