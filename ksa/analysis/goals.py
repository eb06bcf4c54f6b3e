"""The search for a sum closest to a target, and for the best of tied choices. Both come down to
searches of plain models, so no engine knows of them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np

from ksa.analysis.goal_models import Part, aiming_at, sides, standing, weighted, with_sum
from ksa.analysis.unlimited import EndlessGain, has_many_copies
from ksa.engines.forms.sparse import GAIN_BITS
from ksa.engines.forms.useful_copies import UsefulCopies
from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.decimals import Column, total
from ksa.model.linear import MOST_COPIES, Goal, Model
from ksa.result import Improvement
from ksa.search.budget import Budget
from ksa.search.counts import CLASH
from ksa.search.state import Search

Run = Callable[[Search], object]


def search_goals(search: Search, run: Run) -> None:
    """`run` searches a plain model exactly."""
    model, budget = search.forms.model, search.budget
    search.has_open_ties = bool(model.then)
    with budget.until_stopped():
        shares = [0.5, 1, 1] if budget.time_limit < math.inf else [1.0, 1]
        bounds = _search_sides(search, sides(model), run, shares)
        if model.then and search.best is not None and search.gain >= search.bound:
            budget.poll()
            search.has_open_ties = not _break_ties(search, _tied(search, bounds), run)
    if budget.stop != "interrupted" and search.is_proven:
        budget.stop = "finished"


def anneal_goals(search: Search, run: Run) -> None:
    """An annealer proves no first goal, so it gets them all as one objective."""
    goals, parts = search.forms.model.then, []
    search.has_open_ties = bool(goals)
    with search.budget.until_stopped():
        for side in sides(search.forms.model):
            model = _with_copies_that_fit(side.model, search.budget)
            parts.append(
                reduce(weighted, () if model.is_unlimited else goals, Part(model, side.gain))
            )
        _search_sides(search, parts, run, [0.5, 1], wants_ties=bool(goals))


def _with_copies_that_fit(model: Model, budget: Budget) -> Model:
    """It keeps every feasible choice, since any copy may break a tie."""
    if model.copies is None:
        return model
    copies = UsefulCopies(model, budget, spare=MOST_COPIES + 1)
    copies.close_by_rows()
    return copies.limited_model()


def _search_sides(
    search: Search, parts: list[Part], run: Run, shares: list[float], wants_ties: bool = False
) -> list[float]:
    """They take turns, each with a share of the time that is left. Gives each one's bound."""
    bounds: list[float] = [0, -1] if len(parts) == 2 else [search.forms.counts.bound]
    search.tighten(int(max(bounds)))
    for turn, share in enumerate(shares if len(parts) == 2 else [1]):
        side = turn % len(parts)
        if bounds[side] + wants_ties <= search.gain or search.budget.stop == "interrupted":
            continue
        if search.best is not None and search.budget.is_spent():
            break
        found = _searched(search, parts[side], run, share)
        bounds[side] = min(bounds[side], parts[side].gain(found.bound)) if found else -math.inf
        if max(bounds) == -math.inf:
            raise Infeasible(CLASH)
        search.tighten(int(max(bounds)))
    return bounds


def _searched(search: Search, part: Part, run: Run, share: float = 1) -> Search | None:
    """None if it has no choice. The whole search learns all that the part finds."""

    def tell(step: Improvement) -> None:
        search.report(part.gain(part.model.gain(step.profit)), step.moves)

    budget, whole = search.budget, search.forms.model
    own = Search(
        part.model, budget.part(share * budget.seconds_left), tell, lambda _: search.report()
    )
    try:
        if search.best and not (
            has_many_copies(part.model) or check(part.model, *search.best).faults
        ):
            own.keep(search.best, own.forms.counts.gain(search.best.counts))
        run(own)
    except Infeasible:
        return None
    if own.best is not None:
        key = standing(whole, own.best.counts)
        if search.best is None or key > standing(whole, search.best.counts):
            search.best, search.gain, search.engine = own.best, key[0], own.engine
            search.report(key[0])
    search.engine, search.note = search.engine or own.engine, own.note or search.note
    search.threads = max(search.threads, own.threads)
    if own.budget.stop != "finished" and (own.budget.stop != "time limit" or share == 1):
        budget.stop = own.budget.stop
    return own


def _tied(search: Search, bounds: list[float]) -> list[tuple[Model, int]]:
    """The plain models that hold the best choices, each with its best gain."""
    model, gain = search.forms.model, int(search.gain)
    if model.target is None:
        return [(_with_copies_that_fit(replace(model, then=()), search.budget), gain)]
    sums = zip((model.target + gain, model.target - gain), bounds, strict=True)
    nothing = Column(np.zeros(len(model), dtype=np.int64))
    exact = (with_sum(model, "=", scaled) for scaled, bound in sums if bound >= gain)
    return [(replace(one, objective=nothing), 0) for one in exact]


def _break_ties(search: Search, tied: list[tuple[Model, int]], run: Run) -> bool:
    """Whether each goal has been proven."""
    whole, gain = search.forms.model, int(search.gain)
    for goal in whole.then:
        found = []
        for model, best in tied:
            part = Part(_among_the_best(model, best, goal), lambda _: gain)
            try:
                if (own := _searched(search, part, run)) is None:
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
    """A weighted objective keeps a knapsack's shape, and no constraint can hold pairs."""
    if not (model.pairs or model.gains.any()):
        return aiming_at(model, goal)
    if model.pairs or (
        not has_many_copies(model) and _is_short(weighted(Part(model, int), goal).model)
    ):
        return weighted(Part(model, int), goal).model
    held = with_sum(model, "<=", -gain) if model.minimizes else with_sum(model, ">=", gain)
    return aiming_at(held, goal)


def _is_short(model: Model) -> bool:
    return not total(abs(model.gains), model.available()) >> GAIN_BITS
