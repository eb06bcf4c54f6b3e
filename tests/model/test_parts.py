"""Slots, alternatives, pairs and counts each mean what brute force says, apart from any table."""

import itertools
from decimal import Decimal

import numpy as np
import pytest

import ksa
from ksa.model.checker import check
from ksa.model.decimals import Column, column_of
from ksa.model.model import Model
from ksa.model.pairs import GivenPairs, merged
from ksa.model.rules.conditions import AnyOf
from ksa.model.rules.slots import Slots
from ksa.model.sizes import whole_counts


def holds(rules, counts):
    model = Model(Column(np.zeros_like(counts)), tuple(rules), copies=counts)
    return not check(model, counts).faults


def test_the_counts_of_slots_allow_just_the_choices_that_can_fill_them():
    state, filled = np.random.RandomState(0), 0
    for _ in range(150):
        kinds = [0, 1, 2, 3, state.randint(4)]
        fits = state.rand(4, 7) < state.choice([0.3, 0.5])
        slots = Slots("slots", "abcde", kinds, fits, "ABCD")
        for items in itertools.combinations(range(7), 5):
            orders = np.array(list(itertools.permutations(items)))
            can_fill = fits[kinds, orders].all(axis=1).any()
            counts = np.bincount(items, minlength=7)
            assert holds([slots], counts) == holds(slots.lowered(None), counts) == can_fill
            filled += can_fill
    assert filled > 300


def test_slots_get_no_count_that_follows_from_the_others():
    fits = np.array([[1, 0, 0, 1, 0], [0, 1, 0, 1, 1], [0, 0, 1, 0, 1]], dtype=bool)
    names = [one.name for one in Slots("slots", "abc", [0, 1, 2], fits, "ABC").lowered(None)]
    assert names[1:] == [f"count only for {kinds}" for kinds in ("A", "A, B", "C", "B, C")]


@pytest.mark.parametrize("needed_by", [None, 2])
def test_one_copy_of_any_alternative_is_enough(needed_by):
    model = ksa.Instance([1, 1, 1], [1, 1, 1], 9, quantities=[2, 2, 3]).model
    rule = AnyOf("a or b", np.array([0, 1]), needed_by)
    (row,) = rule.lowered(model)
    assert (row.rule, row.size) == ("a or b", 3)
    for counts in map(np.array, np.ndindex(3, 3, 4)):
        is_kept = counts[:2].any() or (needed_by is not None and not counts[2])
        assert holds([rule], counts) == holds([row], counts) == is_kept


def pairs_of(*given):
    first, second, amounts = zip(*given, strict=True)
    part = GivenPairs(np.array(first), np.array(second), column_of(amounts, "pairs"))
    return merged(Column(np.array([1, 2, 3, 4])), [part], "abcd".__getitem__)


def test_pairs_are_sorted_and_count_once_on_the_objectives_scale():
    objective, pairs = pairs_of((3, 0, 1), (1, 2, 0), (0, 1, 2.5), (3, 1, 7), (0, 3, 1), (0, 2, 1))
    assert objective.numbers() == (1, 2, 3, 4)
    assert np.stack(pairs, 1).tolist() == [[0, 1, 25], [0, 2, 10], [0, 3, 10], [1, 3, 70]]


def test_pairs_that_contradict_themselves_are_named():
    with pytest.raises(ksa.InputError, match=r"pair of b and d adds both 7\.0 and 2\.5; give"):
        pairs_of((3, 1, 7), (0, 1, 7), (1, 3, 2.5), (2, 3, 2.5))
    with pytest.raises(ksa.InputError, match="c is paired with itself"):
        pairs_of((0, 1, 1), (2, 2, 1))


@pytest.mark.parametrize("wrong", ["-1", "1.5", "0.01", "1000000000000001"])
def test_a_count_is_whole_and_from_0_to_a_million_billion(wrong):
    right = [Decimal("0.00"), Decimal("30.00"), 10**15]
    assert whole_counts(column_of(right, "qty"), str).tolist() == right
    with pytest.raises(ksa.InputError, match=f"^3: {wrong}.* is no count"):
        whole_counts(column_of([*right, Decimal(wrong)], "qty"), str)
