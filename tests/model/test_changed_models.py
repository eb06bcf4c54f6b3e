"""A model whose limit is changed, or whose rule is dropped, equals one that was built so."""

from dataclasses import replace
from decimal import Decimal

import pytest

import ksa

COLUMNS = {
    "Item": ["a", "b", "c", "d"],
    "Value": [9, 1, 4, 5],
    "Cost": [2, 7, 5, 3],
    "Team": ["x", "x", "y", "z"],
}


def built(*rules, **options):
    return ksa.Instance(columns=COLUMNS, maximize="Value", rules=rules, **options)


def answer(model):
    try:
        result = ksa.solve(ksa.Instance.of(model, "changed"))
    except ksa.Infeasible:
        return None
    return result.profit, result.status


def with_limit(model, limit):
    return replace(model, rules=(replace(model.rules[0], limit=limit), *model.rules[1:]))


def test_a_larger_budget_lifts_the_big_m_that_the_smaller_one_gave():
    model = built("Cost <= 11", "a requires b or c", unlimited=True).model
    assert answer(model) == (3 * 9 + 4, "optimal")
    assert answer(with_limit(model, 105)) == (50 * 9 + 4, "optimal")


def test_so_does_dropping_the_tighter_of_two_budgets():
    model = built("Cost <= 11", "a requires b or c", "Cost <= 105", unlimited=True).model
    assert answer(model) == (31, "optimal")
    assert answer(replace(model, rules=model.rules[1:])) == (454, "optimal")


@pytest.mark.parametrize(
    ("rule", "limits"),
    [
        ("Cost <= {}", [4, 9]),
        ("average Cost <= {}", [Decimal("2.5"), 4]),
        ("average Cost per Team >= {}", [2, 5]),
        ("share of Cost where Team is x <= {}%", [10, 60]),
        ("Cost <= Value + {}", [-9, 0]),
        # The team z has no such item, which matters only where 0 breaks the limit.
        ("count per Team where Team is not z >= {}", [0, 1]),
        ("share of count per Team where Team is not z >= {}%", [0, 10]),
        ("Cost per Team where Team is not z >= Value where Team is not z + {}", [0, 1]),
    ],
)
def test_any_limit_can_be_changed(rule, limits):
    models = [built(rule.format(limit).replace("+ -", "- ")).model for limit in limits]
    assert answer(models[0]) != answer(models[1])
    for first, second, limit in zip(models, models[::-1], limits[::-1], strict=True):
        assert answer(with_limit(first, limit)) == answer(second)
