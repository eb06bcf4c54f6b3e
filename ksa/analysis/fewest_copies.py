"""Where copies can cancel each other, this module looks for an equally good choice with few."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ksa.analysis.goal_models import with_sum
from ksa.analysis.searching import search_one_goal
from ksa.analysis.unlimited import has_many_copies
from ksa.errors import Infeasible
from ksa.model.decimals import Column, total
from ksa.model.model import Model
from ksa.search.state import Search

MOST_WORK = 1 << 26  # for each number of copies, since it is only a courtesy
FEW_COPIES, LEAST_SAVING = (1, 4, 16, 64), 4


def prefer_few_copies(search: Search, model: Model) -> None:
    """Replaces the best choice by one with fewer copies, if a short search finds one.

    No goal's value changes. `model` is the model as it was before the search narrowed it.
    """
    if search.best is None or search.best is search.start or not has_many_copies(model):
        return
    (fewest, most), counts = model.ranges(), search.best.counts
    gains = model.gains[counts > fewest]
    if model.pairs or not (gains <= 0).any() or not (gains >= 0).any():
        return
    tied = model
    for column in model.objective, *(goal.column for goal in model.then):
        tied = with_sum(tied, column, "=", total(column.scaled, counts))
    ones = Column(np.ones(len(model), dtype=np.int64))
    tied = replace(tied, objective=ones, minimizes=True, is_unlimited=False)
    for extra in FEW_COPIES:
        if LEAST_SAVING * extra >= (counts - fewest).max() or search.budget.is_spent():
            return
        few = Search(replace(tied, copies=np.minimum(most, fewest + extra)), search.budget.part())
        with suppress(Infeasible):
            if search_one_goal(few, MOST_WORK).best and -few.gain < sum(counts.tolist()):
                search.best = few.best
                return
