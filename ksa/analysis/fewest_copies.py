"""This module looks for an equally good choice with fewer items, where many ties are likely."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ksa.analysis.goal_models import with_sum
from ksa.analysis.searching import search_one_goal
from ksa.analysis.unlimited import has_many_copies
from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.model.decimals import Column, total
from ksa.model.model import Model
from ksa.search.state import Search

MOST_WORK = 1 << 26  # for each number of copies, since it is only a courtesy
FEW_COPIES, LEAST_SAVING = (1, 4, 16, 64), 4


def tidy_up(search: Search, model: Model) -> None:
    """Makes the best choice plainer. `model` is the model before the search narrowed it."""
    if model.target is not None:
        _drop_idle_items(search, model)
    if model.copies is not None and not model.bins:
        _prefer_few_copies(search, model)


def _drop_idle_items(search: Search, model: Model) -> None:
    """Drops the items that add nothing to a closest sum or a further goal, if the rules allow."""
    if search.best is None or search.best is search.start or search.best.loads is not None:
        return
    columns = model.objective, *(goal.column for goal in model.then)
    is_idle = np.logical_and.reduce([column.scaled == 0 for column in columns])
    if np.count_nonzero(search.best.counts[is_idle]):
        choice = Choice(np.where(is_idle, model.ranges()[0], search.best.counts))
        search.best = search.best if check(model, *choice).faults else choice


def _prefer_few_copies(search: Search, model: Model) -> None:
    """Replaces the best choice by one with fewer copies, if a short search finds one as good."""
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
