"""Every form of rule and goal, and mixtures of them, against brute force."""

import random
import warnings
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest

import ksa
from ksa.calls import solve_top as ranking
from ksa.kernels import _native
from ksa.result import counts_in
from tests.reference.questions import question

pytestmark = pytest.mark.filterwarnings("ignore:after .* choices no other is allowed")


def instance_of(asked):
    return ksa.Instance(columns=asked.columns, quantities=asked.quantities, **asked.options)


def counts_and_values(result, asked):
    counts = tuple(counts_in(result, len(asked.columns["Name"])).tolist())
    return counts, tuple(map(Fraction, (result.profit, *(result.then or ()))))


def check_the_best(seed):
    asked = question(seed)
    choices, instance = dict(asked.choices()), instance_of(asked)
    if not choices:
        with pytest.raises(ksa.InputError, match="no feasible choice"):
            ksa.solve(instance)
        return
    result = ksa.solve(instance)
    counts, values = counts_and_values(result, asked)
    assert (choices[counts], result.status) == (values, "optimal")
    assert asked.merit(values) == max(map(asked.merit, choices.values()))
    for slot in result.slots or ():
        assert slot.slot in asked.columns["Plays"][slot.item]
    if result.slots:
        assert [
            sum(slot.item == item for slot in result.slots) for item in range(len(counts))
        ] == list(counts)


def check_a_list(seed):
    asked, draw = question(seed), random.Random(seed)
    if not (choices := dict(asked.choices())):
        return
    size, differ, percent = (
        draw.randint(4, 9),
        draw.choice([None, 1, 2]),
        draw.choice([30, 60, 100]),
    )
    given = []

    def is_allowed(counts):
        uses = (sum(one[item] > 0 for one in given) for item, count in enumerate(counts) if count)
        news = (sum(own for own, old in zip(counts, one, strict=True) if not old) for one in given)
        return (
            counts not in given
            and all(new >= (differ or 0) for new in news)
            and all(use < size * percent // 100 for use in uses)
        )

    for result in ksa.solve_top(instance_of(asked), size, differ=differ, exposure=f"{percent}%"):
        counts, values = counts_and_values(result, asked)
        assert (choices[counts], result.status, is_allowed(counts)) == (values, "optimal", True)
        assert asked.merit(values) == max(
            asked.merit(choices[one]) for one in choices if is_allowed(one)
        )
        given.append(counts)
    assert len(given) == size or not any(map(is_allowed, choices))


def check_tempering(seed):
    """Whether it found the best."""
    asked = question(seed)
    if not (choices := dict(asked.choices())):
        return True
    try:
        result = ksa.anneal(instance_of(asked), "tempering", "cpu", moves=20_000, workers=1)
    except ksa.KsaError as error:
        return "there may be one" not in str(error) and pytest.fail(str(error))
    counts, values = counts_and_values(result, asked)
    assert choices[counts] == values
    best = max(map(asked.merit, choices.values()))
    assert asked.goals[0][1] * Fraction(result.bound) >= best[0]
    assert result.status != "optimal" or asked.merit(values) == best
    return asked.merit(values) == best


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("first", range(0, 600, 100))
def test_the_best_choice(first):
    for seed in range(first, first + 100):
        check_the_best(seed)


@pytest.mark.parametrize("first", [1000, 1100])
def test_lists(first):
    for seed in range(first, first + 100):
        check_a_list(seed)


def test_lists_where_the_native_search_hands_over(monkeypatch):
    def only_two(listing, native=ranking.by_enumeration):
        for _, found in zip(range(2), native(listing), strict=False):
            yield found

    monkeypatch.setattr(ranking, "by_enumeration", only_two)
    for seed in range(2000, 2100):
        check_a_list(seed)


def test_lists_by_flips(monkeypatch):
    lister, used = _native.FlipLister, []
    gives_up = SimpleNamespace(give=lambda items: None, next=lambda wanted, work: None)
    monkeypatch.setattr(_native, "Lister", lambda *_: gives_up)
    monkeypatch.setattr(_native, "FlipLister", lambda *given: used.append(1) or lister(*given))
    for seed in range(4000, 4300):
        check_a_list(seed)
    assert len(used) > 30


@pytest.mark.parametrize("differ", [None, 1, 3])
@pytest.mark.parametrize("most", [50, 1000, 10**12])
def test_lists_of_large_choices_equal_a_search_for_each(monkeypatch, most, differ):
    """The small amounts only part the ties, after which two lists could go different ways."""
    state = np.random.RandomState(most % 97)
    weights = state.randint(1, most, 110)
    profits = (weights * 1000 // most + state.randint(1, 400, 110)) * 10**6 + state.randint(
        9999, size=110
    )
    instance = ksa.Instance(profits, weights, weights.sum() // 2)
    own = ksa.solve_top(instance, 8, differ=differ)
    assert {result.engine for result in own[1:]} == {"enumeration"}
    assert len(own[0].items) > 40
    monkeypatch.setattr(ranking, "by_enumeration", lambda listing: ())
    assert [r.items for r in own] == [r.items for r in ksa.solve_top(instance, 8, differ=differ)]


@pytest.mark.parametrize(("rows", "differ"), [(1, 4), (2, 3), (1, 18)])
def test_varied_lists_equal_a_ranking_of_all_choices(monkeypatch, rows, differ):
    """The lists are long enough for several blocks of earlier choices in the table of lacks."""
    gives_up = SimpleNamespace(give=lambda items: None, next=lambda wanted, work: None)
    monkeypatch.setattr(_native, "Lister", lambda *_: gives_up)
    state = np.random.RandomState(differ)
    weights = state.randint(300, 1000, (rows, 20))
    profits = weights.sum(0) * 2**20 + state.randint(2**28, size=20)
    choices = np.arange(2**20)
    sums = np.zeros((1, rows + 1), dtype=np.int64)
    for item in np.vstack([profits, weights]).T:
        sums = np.concatenate([sums, sums + item])
    capacities = weights.sum(1) // 2
    choices = choices[(sums[:, 1:] <= capacities).all(1)]
    expected = []
    while len(choices) and len(expected) < 40:
        best = choices[sums[choices, 0].argmax()]
        expected.append(sums[best, 0])
        choices = choices[np.bitwise_count(choices & ~best) >= differ]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ksa.KsaWarning)
        own = ksa.solve_top(ksa.Instance(profits, weights, capacities), 40, differ=differ)
    assert [result.profit for result in own] == expected
    assert {result.engine for result in own[1:]} <= {"enumeration"}


def test_tempering_takes_them_all():
    assert sum(map(check_tempering, range(3000, 3100))) >= 95
