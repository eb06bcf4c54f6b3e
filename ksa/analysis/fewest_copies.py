"""Where copies can cancel each other, this module looks for an equally good choice with few."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ksa.analysis.goal_models import with_sum
from ksa.analysis.unlimited import has_many_copies
from ksa.engines.portfolio import run_engines
from ksa.errors import Infeasible
from ksa.model.decimals import Column, total
from ksa.model.model import Model
from ksa.search.state import Search

MOST_WORK = 1 << 26  # for each limit on the copies, since it is only a courtesy
GROWTH = 4


def prefer_few_copies(search: Search, model: Model) -> None:
    """Takes the model as it was before the search narrowed it. No goal's value changes."""
    gains = model.gains
    can_cancel = has_many_copies(model) and gains.min() <= 0 and not model.pairs
    if search.best is None or search.best is search.start or not can_cancel:
        return
    counts, ones = search.best.counts, Column(np.ones(len(model), dtype=np.int64))
    tied = model
    for column in model.objective, *(goal.column for goal in model.then):
        tied = with_sum(tied, column, "=", total(column.scaled, counts))
    tied = replace(tied, objective=ones, minimizes=True, is_unlimited=False)
    (fewest, most), extra = model.ranges(), 1
    while GROWTH * extra < (counts - fewest).max() and not search.budget.is_spent():
        few = Search(replace(tied, copies=np.minimum(most, fewest + extra)), search.budget.part())
        with suppress(Infeasible):
            if run_engines(few, MOST_WORK).best and -few.gain < sum(counts.tolist()):
                search.best = few.best
                return
        extra *= GROWTH
