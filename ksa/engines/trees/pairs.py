"""A search that splits each pair's amount between its items proves a model with many pairs."""

import numpy as np

from ksa.engines.trees.form import BINARY, BinaryForm, binary_form, count_open_items, rows_of_links
from ksa.engines.trees.steering import LONG_LEAD, MIDDLE_LEAD, SHORT_LEAD, dive, scout_for
from ksa.kernels import _native
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

MOST_ITEMS, MOST_REMEMBERED_BYTES = 1500, 200 * 10**6
MANY_PARTNERS = 6  # of the average item; with fewer, CP-SAT's sparse relaxation is as good
BYTES_PER_CELL = 8 + 8 * 16  # the amounts, and each diver's arrays


def _lead(search: Search) -> int | None:
    """Gives the work that it deserves before other engines start, or None if it cannot run."""
    size = count_open_items(search)
    if size > MOST_ITEMS or not search.budget.admits(BYTES_PER_CELL * size**2):
        return None
    if (form := search.form(binary_form)) is None:
        return None
    if 2 * len(form.pairs.first) < MANY_PARTNERS * size:
        return SHORT_LEAD
    return LONG_LEAD if len(form.rows.limits) <= 1 and not len(form.rivals) else MIDDLE_LEAD


def _start(search: Search, run: Run) -> Steps | None:
    if (lead := search.form(_lead)) is None or (form := search.form(binary_form)) is None:
        return None
    budget = search.budget
    budget.claim(BYTES_PER_CELL * len(form) ** 2)
    remembered = min(MOST_REMEMBERED_BYTES, budget.free_bytes // 4, 6 * len(form) ** 3)
    budget.claim(remembered)
    return dive(_team(form, remembered), form, np.asarray, search, run, lead)


def _team(form: BinaryForm, remembered_bytes: int) -> "_native.PairSearch":
    rows, capacity = form.rows.then(rows_of_links(form.rivals, 1)), form.capacity_row()
    pairs, capacity = np.stack(form.pairs, axis=1), -1 if capacity is None else capacity
    return _native.PairSearch(form.gains, pairs, *rows, capacity, remembered_bytes)


PAIRS = Engine("pairs", BINARY | {"pairs"}, _start, needs=frozenset({"pairs"}))
PAIRS_SCOUT = scout_for(PAIRS, _lead)
