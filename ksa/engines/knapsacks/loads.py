"""Branch and bound picks among the possible loads of several small knapsacks, under any rules."""

import math

import numpy as np

from ksa.engines.branch_and_bound import prove
from ksa.engines.forms.matrix import ROWS_ALONE, MatrixForm
from ksa.engines.knapsacks.loads_form import loads_form
from ksa.engines.knapsacks.packing import KNAPSACKS, NAME, Packing, packing_form
from ksa.errors import Infeasible
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

MOST_ITEMS, SHARE = 200, 2
CELLS = 500_000, 4_000_000  # the most in its first attempt, and in its second
TRIAL_WORK, WAITING_WORK = 1 << 30, 1 << 28


def _start(search: Search, run: Run) -> Steps | None:
    packing = search.form(packing_form)
    if packing is None or not 0 < packing.stock.sum(dtype=float) <= MOST_ITEMS:
        return None
    run.trial, run.share = TRIAL_WORK, SHARE
    return _steps(packing, search, run)


def _steps(packing: Packing, search: Search, run: Run) -> Steps:
    few, many = CELLS
    if (loads := loads_form(search, packing, few)) is None:
        yield WAITING_WORK  # for a better choice, beside which fewer loads matter
        if (loads := loads_form(search, packing, many)) is None:
            return
    try:
        form = MatrixForm(loads.program, search.budget)
    except Infeasible:
        search.limit_the_rest(-math.inf)
        return
    yield from prove(form, lambda counts: loads.choice(np.flatnonzero(counts)), search, run)


LOADS = Engine(NAME, ROWS_ALONE | KNAPSACKS, _start, needs=KNAPSACKS)
