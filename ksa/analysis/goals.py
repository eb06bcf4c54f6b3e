"""This module finds the sum closest to a target, and the best of tied choices.

Both come down to several searches with one goal each, so no engine knows of them.
"""

import math
from dataclasses import replace
from functools import reduce

import numpy as np

from ksa.analysis.goal_models import (
    Part,
    aiming_at,
    side_bounds,
    sides,
    standing,
    weighted,
    with_sum,
)
from ksa.analysis.parts import SearchOneGoal, searched
from ksa.analysis.unlimited import EndlessGain, has_many_copies
from ksa.engines.forms.useful_copies import UsefulCopies
from ksa.errors import Infeasible
from ksa.lowering.shortening import GAIN_BITS
from ksa.model.decimals import Column, total
from ksa.model.model import Goal, Model
from ksa.model.sizes import MOST_COPIES
from ksa.search.budget import Budget
from ksa.search.state import Search


def keep_the_start(search: Search) -> None:
    """Makes the user's start the best choice so far, if there is one that keeps every rule."""
    if search.start is not None:
        with search.budget.until_stopped():
            search.keep(search.start, standing(search.model, search.start.counts)[0])


def search_goals(search: Search, run: SearchOneGoal) -> None:
    model, budget = search.model, search.budget
    search.has_open_ties = bool(model.then)
    if model.target is not None or not model.is_unlimited:  # else no bound is known yet
        keep_the_start(search)
    with budget.until_stopped():
        shares = [0.5, 1, 1] if budget.is_timed else [1.0, 1]
        bounds = _search_sides(search, sides(model), run, shares)
        if model.then and search.best is not None and search.gain >= search.bound:
            budget.poll()
            search.has_open_ties = not _break_ties(search, _tied(search, bounds), run)


def anneal_goals(search: Search, run: SearchOneGoal) -> None:
    """Gives an annealer all goals as one objective, since it cannot prove the first."""
    goals, parts = search.model.then, []
    search.has_open_ties = bool(goals)
    with search.budget.until_stopped():
        for side in sides(search.model):
            model = with_copies_that_fit(side.model, search.budget)
            own_goals = () if model.is_unlimited else goals
            parts.append(reduce(weighted, own_goals, Part(model, side.gain)))
        _search_sides(search, parts, run, [0.5, 1], wants_ties=bool(goals))


def with_copies_that_fit(model: Model, budget: Budget) -> Model:
    """Limits the copies but keeps every feasible choice, since any copy may break a tie."""
    if model.copies is None:
        return model
    copies = UsefulCopies(model, budget, spare=MOST_COPIES + 1)
    copies.close_by_rows()
    return copies.limited_model()


def _search_sides(
    search: Search,
    parts: list[Part],
    run: SearchOneGoal,
    shares: list[float],
    wants_ties: bool = False,
) -> list[float]:
    """Searches each side in turn, for a share of the time that is left, and gives their bounds."""
    if len(parts) == 2:
        bounds: list[float] = [*side_bounds(search.model)]
    else:
        bounds, shares = [search.counts.bound], [1]
    search.tighten(int(max(bounds)))
    for turn, share in enumerate(shares):
        side = turn % len(parts)
        if bounds[side] + wants_ties <= search.gain:
            continue
        if search.best is not None and search.budget.is_spent():
            break
        found = searched(search, parts[side], run, share)
        bounds[side] = min(bounds[side], parts[side].gain(found.bound)) if found else -math.inf
        if max(bounds) == -math.inf:
            raise Infeasible
        search.tighten(int(max(bounds)))
        if search.budget.stop == "interrupted":
            break
    return bounds


def _tied(search: Search, bounds: list[float]) -> list[tuple[Model, int]]:
    """Gives the models that hold the best choices, each with one goal and with its best gain."""
    model, gain = search.model, int(search.gain)
    if model.target is None:
        return [(with_copies_that_fit(replace(model, then=()), search.budget), gain)]
    sums = zip((model.target + gain, model.target - gain), bounds, strict=True)
    nothing = Column(np.zeros(len(model), dtype=np.int64))
    exact = (
        with_sum(model, model.objective, "=", scaled) for scaled, bound in sums if bound >= gain
    )
    return [(replace(one, objective=nothing), 0) for one in exact]


def _break_ties(search: Search, tied: list[tuple[Model, int]], run: SearchOneGoal) -> bool:
    """Searches for each further goal in turn, and tells whether all have been proven."""
    whole, gain = search.model, int(search.gain)
    for goal in whole.then:
        found = []
        for model, best in tied:
            part = Part(_among_the_best(model, best, goal), lambda _: gain)
            try:
                if (own := searched(search, part, run)) is None:
                    continue
            except EndlessGain as error:
                error.goal = f"the further goal {goal.name!r}"
                raise
            if not own.is_proven or own.best is None:
                return False
            found.append((total(goal.gains, own.best.counts), part.model, int(own.gain)))
        most = max((value for value, _, _ in found), default=None)
        tied = [(model, best) for value, model, best in found if value == most]
    return bool(tied) and search.gain == gain


def _among_the_best(model: Model, gain: int, goal: Goal) -> Model:
    """Gives a model whose optimum is the best for the goal among the choices of this gain."""
    if not (model.pairs or model.gains.any()):
        return aiming_at(model, goal)
    # A weighted objective keeps a knapsack's shape, and no constraint can hold pairs.
    if model.pairs or not has_many_copies(model):
        both = weighted(Part(model, int), goal).model
        if model.pairs or not total(abs(both.gains), both.available()) >> GAIN_BITS:
            return both
    return aiming_at(with_sum(model, Column(model.gains), ">=", gain), goal)
