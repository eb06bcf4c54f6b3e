"""Several sets of invoices may match one payment, so a brief search looks for another one."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from ksa.analysis.goal_models import with_sum
from ksa.analysis.lists.box import Box
from ksa.analysis.searching import search_one_goal
from ksa.errors import Infeasible, KsaError
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.model.decimals import Column, total
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Mask
from ksa.result import Match
from ksa.search.budget import Budget
from ksa.search.state import Search

MOST_WORK, MOST_SEARCHES, MOST_TWINS = 1 << 25, 8, 20
LEAST_AMOUNT = 10  # below which a sum is rather a count


def uniqueness(model: Model, search: Search) -> Match | None:
    """Tells whether any other choice keeps the rules and makes up the sum, whatever the goals.

    `model` is the lowered one. It gives None where the question is not to match a sum.
    """
    if search.best is None or (amounts := _matched_amounts(model, search.best.counts)) is None:
        return None
    counts, budget = search.best.counts, search.budget
    if model.is_unlimited or budget.is_spent():
        return "not checked"
    aimless = replace(model, objective=Column(0 * amounts.scaled), pairs=None, target=None, then=())
    models, reached = [aimless], total(amounts.scaled, counts)
    if model.target is not None:
        sums = dict.fromkeys([reached, 2 * model.target - reached])
        models = [with_sum(aimless, amounts, "=", scaled) for scaled in sums]
    elif np.array_equal(amounts.scaled, model.objective.scaled):
        models = [with_sum(aimless, amounts, "=", reached)]
    if any(not check(models[0], *twin).faults for twin in _twins(search.best, amounts, model)):
        return "one of several"
    with budget.until_stopped():
        return _searched(models, counts, amounts.scaled != 0, budget)
    return "not checked"


def _matched_amounts(model: Model, counts: Counts) -> Column | None:
    """Gives the amounts that must hit a target or a range, or that fill a rule's cap exactly."""
    if model.target is not None:
        return model.objective
    sums = [one for one in model.constraints if one.rule and one.groups is None and _is_money(one)]
    ends = [one.rule for one in sums]
    for one in sums:
        is_a_range = ends.count(one.rule) == 2
        if one.sense == "=" or is_a_range or _is_filled(one, model, counts):
            return one.full_column() if sum(one.sense == "=" for one in sums) < 2 else None
    return None


def _is_money(one: Constraint) -> bool:
    return one.limit != 0 and abs(one.column.scaled).max(initial=0) >= LEAST_AMOUNT


def _is_filled(cap: Constraint, model: Model, counts: Counts) -> bool:
    is_the_goal = cap.items is None and np.array_equal(cap.column.scaled, model.objective.scaled)
    return is_the_goal and cap.column.number(total(cap.column.scaled, counts)) == cap.limit


def _twins(best: Choice, amounts: Column, model: Model) -> Iterator[Choice]:
    """Yields the choice with one of its items swapped for another of the same amount."""
    counts, values = best.counts, amounts.scaled
    if best.loads is not None:
        return
    is_spare = (counts < model.available()) & np.isin(values, values[counts > 0]) & (values != 0)
    for spare in np.flatnonzero(is_spare)[:MOST_TWINS].tolist():
        chosen = np.flatnonzero((counts > 0) & (values == values[spare]))
        for item in chosen[chosen != spare][:1].tolist():
            twin = counts.copy()
            twin[[item, spare]] += -1, 1
            yield Choice(twin)


def _searched(models: list[Model], counts: Counts, is_summed: Mask, budget: Budget) -> Match:
    """Searches the first model for any choice but the given one, and the second for any at all.

    Items that add nothing to the sum make no other match, but the rules may need them.
    """
    ranges = models[0].ranges()
    whole = Box(*(np.where(is_summed, side, counts) for side in ranges))
    boxes, parts = list(islice(whole.around(counts), MOST_SEARCHES + 1)), models[1:]
    for box, corner in boxes:
        fewest, most = (np.where(is_summed, *sides) for sides in zip(box, ranges, strict=True))
        parts.append(replace(box.model_without(corner, models[0]), fewest=fewest, copies=most))
    is_sure = len(boxes) <= MOST_SEARCHES
    for part in parts:
        try:
            if search_one_goal(Search(part, budget.part()), MOST_WORK).best is not None:
                return "one of several"
            is_sure = False
        except Infeasible:
            continue
        except KsaError:
            is_sure = False
    return "the only one" if is_sure else "not checked"
