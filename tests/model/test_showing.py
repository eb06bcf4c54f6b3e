"""A limit is shown as binding if it is reached, or if it keeps out an item that would gain."""

import numpy as np
import pytest

import ksa
from ksa.model.showing import shown_rules

COLUMNS = {"Value": [4, 1, 0, -1], "Cost": [5, 3, 20, 30], "Credit": [9, -2, -20, 1]}


def binds(rule, counts, **options):
    options = options or {"maximize": "Value"}
    rules = ["include 0", rule]
    model = ksa.Instance(columns=COLUMNS, rules=rules, **options).model
    limit, condition = shown_rules(model, np.array(counts))
    assert (limit.name, len(limit.uses), condition.uses) == (rule.split()[0], 1, [])
    return limit.binds[0]


@pytest.mark.parametrize(
    ("rule", "counts", "is_binding"),
    [
        ("Cost <= 7", [1, 0, 0, 0], True),
        ("Cost <= 8", [1, 0, 0, 0], False),
        ("Cost <= 8", [1, 1, 0, 0], True),
        ("Cost <= 9", [1, 1, 0, 0], False),
        ("Credit >= 8", [1, 0, 0, 0], True),
        ("Credit >= 7", [1, 0, 0, 0], False),
        ("Credit >= 7", [1, 1, 0, 0], True),
        ("Credit >= 6", [1, 1, 0, 0], False),
    ],
)
def test_a_limit_binds_where_a_gainful_item_would_break_it(rule, counts, is_binding):
    assert binds(rule, counts) == is_binding


def test_a_pair_with_a_chosen_item_makes_an_item_gainful():
    for pair, is_binding in ((0, 3, 2), True), ((0, 3, 1), False), ((2, 3, 9), False):
        assert binds("Cost <= 20", [1, 0, 0, 0], maximize="Value", pairs=[pair]) == is_binding


def test_no_item_is_gainful_in_itself_where_a_sum_is_to_be_met():
    assert not binds("Cost <= 7", [1, 0, 0, 0], closest="Value = 4")
