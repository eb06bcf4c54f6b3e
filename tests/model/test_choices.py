"""A choice that a user or a user's solver writes is read exactly, or refused with a reason."""

from dataclasses import replace

import numpy as np
import pytest

import ksa
from ksa.model.checker import check
from ksa.model.choices import Choice, choice_of, listed_choice, lowered_choice, restored_choice
from ksa.model.rules.conditions import most_copies

ONE = ksa.Instance([1, 2, 3], [1, 1, 1], 9, quantities=[3, 1, 1]).model
SEVERAL = ksa.Instance([1, 2, 3], [1, 1, 1], knapsacks=[4, 4], quantities=[3, 1, 1]).model


@pytest.mark.parametrize("given", [[2, 0, 0, 0], {0: 3, 1: 0, 2: 1}, np.uint8([0, 0, 2, 0])])
def test_positions_and_copies_give_the_same_choice(given):
    assert listed_choice(ONE, choice_of(ONE, given)) == {0: 3, 2: 1}


def test_each_knapsack_has_its_own_list():
    choice = choice_of(SEVERAL, [[0, 2, 0], {0: 1, 1: 0}])
    assert choice.counts.tolist() == [3, 0, 1]
    assert listed_choice(SEVERAL, choice) == [{0: 2, 2: 1}, {0: 1}]
    assert listed_choice(SEVERAL, choice_of(SEVERAL, [[], []])) == [{}, {}]


@pytest.mark.parametrize(
    ("model", "given", "cause"),
    [
        (ONE, [3], "from 0 to 2"),
        (ONE, [0, -1], "from 0 to 2"),
        (ONE, [1, 0, 1], "item 1 is chosen 2 times"),
        (ONE, {2: -1}, "item 2 is chosen -1 times"),
        (ONE, [0.0], "not whole numbers"),
        (ONE, [True], "not whole numbers"),
        (ONE, {0: 1.5}, "not whole numbers"),
        (ONE, [[0], [1]], "not whole numbers"),
        (ONE, [[0], [1, 2]], "no flat list"),
        (ONE, 1, "no flat list"),
        (SEVERAL, [0, 1], "each of 2 knapsacks"),
        (SEVERAL, [[0]], "each of 2 knapsacks"),
        (SEVERAL, 1, "each of 2 knapsacks"),
        (SEVERAL, [[1], [1]], "item 1 is chosen 2 times"),
    ],
)
def test_anything_else_is_refused(model, given, cause):
    with pytest.raises(ksa.InputError, match=cause):
        choice_of(model, given)


@pytest.mark.parametrize("target", [None, 4])
def test_copies_below_zero_are_judged_alike_after_lowering(target):
    options = {"quantities": [2, 1, 2], "rules": ["count >= -1"]}
    model = ksa.Instance([5, -2, 3], [2, 1, 3], 3, **options).model
    model = replace(model, fewest=np.array([-2, -1, 1]), constant=7 * (not target), target=target)
    lowered, verdicts = model.lowered(), set()
    assert [ends.tolist() for ends in lowered.ranges()] == [[0, 0, 1], [4, 2, 2]]
    for counts in map(np.array, np.ndindex(5, 3, 3)):
        own = restored_choice(model, Choice(counts))
        assert lowered_choice(model, own).counts.tolist() == counts.tolist()
        before, after = check(model, own.counts), check(lowered, counts)
        assert (bool(before.faults), before.profit) == (bool(after.faults), after.profit)
        verdicts.add(bool(before.faults))
    assert verdicts == {False, True}
    assert choice_of(model, {0: -2, 2: 1}).counts.tolist() == [-2, 0, 1]


@pytest.mark.parametrize(
    ("weights", "limits", "most"),
    [
        ([1, 0, 5], {"capacity": 7}, 7),
        ([2, 0, 5], {"capacity": 7}, 3),
        ([9, 0, 5], {"capacity": 7}, 1),
        ([0, 1, 5], {"capacity": 7}, 50),
        ([2, -1, 5], {"capacity": 7}, 50),  # a credit makes room for more
        ([2, 0, 5], {"knapsacks": [7, 5]}, 5),
        ([1, 1, 5], {"knapsacks": [7, 5]}, 12),
        ([9, 1, 5], {"knapsacks": [7, 5]}, 1),
        ([0, 1, 5], {"knapsacks": [7, 5]}, 50),
    ],
)
def test_the_most_copies_of_an_unlimited_item_follow_from_the_limits(weights, limits, most):
    rules = ["count <= 50", "count >= 1"]
    model = ksa.Instance([1, 1, 1], weights, rules=rules, unlimited=True, **limits).model
    found = most_copies(model, 0)
    assert (found, type(found)) == (most, int)
