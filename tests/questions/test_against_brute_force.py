import itertools
import random

import numpy as np
import pytest

import ksa
from benchmarks.support.portfolios import projects
from ksa.analysis.questions import dives, explanation, frontier, probes
from tests.questions import truth
from tests.reference.mixtures import DIGITS, random_column
from tests.reference.rules import total


@pytest.mark.filterwarnings("ignore:1 of . figures")  # 10^15 copies, once nothing caps their count
@pytest.mark.parametrize(
    "check",
    [
        truth.check_frontier_of_mixture,
        truth.check_explanation_of_mixture,
        truth.check_frontier_of_question,
        truth.check_explanation_of_question,
    ],
)
def test_every_kind_of_rule_and_goal(check):
    for seed in range(60):
        check(seed)


def one_budget(seed):
    draw = random.Random(seed)
    stock = [draw.randint(0, 4) for _ in range(4)] if seed % 3 == 0 else [1] * draw.randint(1, 9)
    value, cost, age = (random_column(draw, len(stock), draw.choice(DIGITS[:6])) for _ in range(3))
    way, sign = draw.choice([("maximize", 1), ("maximize", 1), ("minimize", -1)])
    goals = [(value, sign), *[(age, -1)] * (seed % 4 == 0)]
    capacity = sum(own for own in cost if draw.random() < 0.5)
    options = {
        way: "Value",
        "rules": [f"Cost <= {capacity}"],
        "then_minimize": ["Age"] * len(goals[1:]),
    }
    options["quantities"] = stock if seed % 3 == 0 else None
    instance = ksa.Instance(columns={"Value": value, "Cost": cost, "Age": age}, **options)
    every = itertools.product(*(range(copies + 1) for copies in stock))
    choices = {x: tuple(sign * total(column, x) for column, sign in goals) for x in every}

    def merit_of(result):
        return sign * result.profit, *(-own for own in result.then or ())

    return instance, cost, capacity, choices, merit_of


def check_one_budget(seed):
    instance, cost, capacity, choices, merit_of = one_budget(seed)
    truth.check_frontier(instance, "Cost", choices, cost, merit_of, random.Random(seed))
    if fitting := {x: merit for x, merit in choices.items() if total(cost, x) <= capacity}:
        truth.check_items(ksa.explain(instance), fitting, merit_of)


def test_one_budget_with_any_signs_copies_and_further_goals():
    for seed in range(200):
        check_one_budget(seed)


def best_by_weight(profits, weights):
    best = np.zeros(sum(weights) + 1, dtype=np.int64)
    for profit, weight in zip(profits, weights, strict=True):
        best[weight:] = np.maximum(best[weight:], best[:-weight] + profit)
    return best


@pytest.mark.parametrize("spread", [None, 10, 0])
@pytest.mark.parametrize("share", [0.02, 0.5])
def test_one_budget_needs_no_search_and_equals_a_dynamic_program(spread, share, monkeypatch):
    state = np.random.RandomState(1)
    weights = state.randint(1, 100, 120)
    near = weights + 10 + state.randint(-(spread or 0), (spread or 0) + 1, 120)
    profits = state.randint(1, 100, 120) if spread is None else near
    instance = ksa.Instance(profits, weights, capacity := int(share * weights.sum()))
    monkeypatch.setattr(frontier, "Prober", None)
    monkeypatch.setattr(explanation, "with_item_turned", None)
    best = best_by_weight(profits, weights)
    rises = [0, *np.flatnonzero(np.diff(best)) + 1]
    assert [(one.spend, one.profit) for one in ksa.frontier(instance)] == [
        (w, best[w]) for w in rises
    ]
    found = ksa.explain(instance)
    for item, entry in enumerate(found.otherwise):
        rest = best_by_weight(np.delete(profits, item), np.delete(weights, item))
        with_it = rest[capacity - weights[item]] + profits[item]
        assert entry.profit == (rest[capacity] if item in found.items else with_it)


def figures(instance):
    found = ksa.explain(instance)
    steps = [(one.spend, one.profit, one.status) for one in ksa.frontier(instance, "Cost")]
    return steps, [(one.profit, one.status) for one in (*found.otherwise, *found.without)]


def test_dives_settle_a_portfolio_alone_and_equal_the_full_searches(monkeypatch):
    instance = projects(seed=3, size=22)
    with monkeypatch.context() as patch:
        patch.setattr(probes.Prober, "_search_within", None)
        patch.setattr(explanation.Explainer, "_search_without", None)
        by_dives = figures(instance)
    with monkeypatch.context() as patch:  # so that they hand over halfway
        patch.setattr(dives, "MOST_WORK", 1500)
        patch.setattr(dives, "MOST_WORK_PER_CELL", 0)
        assert figures(instance) == by_dives
    monkeypatch.setattr(dives.Dives, "are_useful", False)
    assert figures(instance) == by_dives
