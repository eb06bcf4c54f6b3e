"""This module searches several knapsacks that have rules for each of them.

Whole loads suit knapsacks that hold few items. Any other model becomes one without knapsacks.
"""

import math

from ksa.analysis.goal_models import Part
from ksa.analysis.goals import keep_the_start, with_copies_that_fit
from ksa.analysis.parts import SearchOneGoal, searched
from ksa.engines.bins.engines import KNAPSACK_ENGINES, has_short_loads
from ksa.engines.forms.useful_copies import NoLimit
from ksa.errors import Infeasible
from ksa.lowering.bin_rows import bin_rows
from ksa.lowering.placements import Placed, copies_in
from ksa.model.sizes import MOST_COPIES
from ksa.search.engine import WORK_PER_SECOND
from ksa.search.scheduler import Scheduler
from ksa.search.state import Search

BYTES_PER_PLACEMENT = 200
LONG_LOADS_WORK, LONG_LOADS_SHARE = 1 << 28, 0.3


def search_with_bin_rules(search: Search, run: SearchOneGoal, most_work: float) -> None:
    budget = search.budget
    if search.model.is_unlimited:
        search.narrow(with_copies_that_fit(search.model, budget))
    if (model := search.model).is_unlimited:
        most = copies_in(model, max(model.capacities), list(bin_rows(model)))
        if most.max(initial=0) == MOST_COPIES:
            raise NoLimit(int(most.argmax()))
    keep_the_start(search)
    with budget.until_stopped():
        if not has_short_loads(search):
            share = LONG_LOADS_SHARE * budget.time_limit * WORK_PER_SECOND
            most_work = min(most_work, share if share < math.inf else LONG_LOADS_WORK)
        Scheduler(search, KNAPSACK_ENGINES, most_work).run()
        if not (search.is_proven or (search.best is not None and budget.is_spent())):
            _search_the_placements(search, run)


def _search_the_placements(search: Search, run: SearchOneGoal) -> None:
    model, budget = search.model, search.budget
    terms = len(model) + sum(len(block.items) for block in bin_rows(model))
    budget.claim(BYTES_PER_PLACEMENT * terms * len(model.capacities))
    placed = Placed(model, budget.poll_set_up)
    own = searched(search, Part(placed.model, int, placed.encode, placed.decode), run)
    if own is None:
        raise Infeasible
    search.tighten(own.bound)
