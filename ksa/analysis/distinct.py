"""This module searches a model that limits how many different values the chosen items have.

With few cases, as with one client of many, each is searched alone. That keeps the shape which the
special engines need. Otherwise each value gets a switch.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from ksa.analysis.goal_models import Part
from ksa.analysis.parts import SearchOneGoal, searched
from ksa.errors import Infeasible
from ksa.lowering.switches import Switched
from ksa.model.model import Model
from ksa.model.rules.conditions import AnyOf, Condition
from ksa.model.rules.distinct import Distinct
from ksa.search.state import Search

MOST_CASES, MOST_ITEMS_IN_ALL_CASES = 5000, 20_000_000
FIRST_SHARE = 0.1  # of a time limit, so that one hard case does not keep the others waiting


def search_distinct(search: Search, run: SearchOneGoal, is_brief: bool = False) -> None:
    """Searches the model. A search that `is_brief` ends at the first case without a proof."""
    with search.budget.until_stopped():
        rule = next(
            (one for one in search.model.distinct if _has_few_cases(one, search.model)), None
        )
        if rule is None:
            search_with_switches(search, run)
        else:
            _search_the_cases(search, rule, run, is_brief)


def search_with_switches(search: Search, run: SearchOneGoal) -> None:
    switched = Switched(search.model)
    own = searched(search, Part(switched.model, int, switched.encode, switched.decode), run)
    if own is None:
        raise Infeasible
    search.tighten(own.bound)


def _has_few_cases(rule: Distinct, model: Model) -> bool:
    most, values = math.floor(rule.limit), len(rule.labels)
    if rule.groups or rule.sense == ">=" or model.is_unlimited or not 1 <= most <= values:
        return False
    cases = math.comb(values, most) if min(most, values - most) < 20 else math.inf
    is_few = cases <= MOST_CASES and cases * len(model) <= MOST_ITEMS_IN_ALL_CASES
    return is_few and most == rule.limit and (most == 1 or _has_an_exact_sum(model))


def _has_an_exact_sum(model: Model) -> bool:
    return any(
        (one.sense == "=" or np.array_equal(one.column.scaled, model.objective.scaled))
        and not one.is_count
        for one in model.constraints
    )


def _cases(rule: Distinct) -> Iterator[tuple[int, ...]]:
    return combinations(range(len(rule.labels)), int(rule.limit))


def _case(model: Model, rule: Distinct, values: tuple[int, ...]) -> Model:
    items, text = rule.positions, rule.rule or ""
    barred = Condition("exclude", text, items[~np.isin(rule.values, values)])
    needed = (AnyOf(text, items[rule.values == value]) for value in values if rule.sense == "=")
    others = (other for other in model.rules if other is not rule)
    return replace(model, rules=(*others, barred, *needed)).lowered()


def _search_the_cases(search: Search, rule: Distinct, run: SearchOneGoal, is_brief: bool) -> None:
    budget = search.budget
    bounds: dict[tuple[int, ...], float] = dict.fromkeys(_cases(rule), search.bound)
    try:
        for is_last in (False, True) if budget.is_timed else (True,):
            waiting = sorted(bounds, key=bounds.__getitem__, reverse=True)
            for values in (values for values in waiting if bounds[values] > search.gain):
                (budget.poll_set_up if search.best is None else budget.poll)()
                part = Part(_case(search.model, rule, values), int)
                own = searched(search, part, run, 1 if is_last else FIRST_SHARE)
                bounds[values] = min(bounds[values], own.bound) if own else -math.inf
                if is_brief and own and not own.is_proven:
                    return
    finally:
        if (bound := max(*bounds.values(), search.gain)) > -math.inf:
            search.tighten(int(bound))
    if bound == -math.inf:
        raise Infeasible
