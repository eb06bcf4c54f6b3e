"""A search keeps the best choice and the tightest bound, and tells its watchers the truth."""

from dataclasses import replace

import numpy as np
import pytest

import ksa
from ksa.model.choices import Choice
from ksa.search.budget import Budget
from ksa.search.state import Progress, Search

MODEL = ksa.Instance([1, 1, 5, -3], [1, 1, 1, 1], 2).model


def choice(*counts):
    return Choice(np.array(counts))


def test_only_a_better_choice_is_kept_and_told(clock):
    told = []
    search = Search(MODEL, Budget(), told.append)
    clock.now += 2
    search.keep(choice(1, 0, 0, 0))
    search.keep(choice(0, 1, 0, 0))
    assert search.best.counts.tolist() == [1, 0, 0, 0]
    search.report(1)
    search.keep(choice(0, 0, 1, 0), moves=7)
    search.report(6)
    assert told == [ksa.Improvement(2, 0, 1), ksa.Improvement(2, 7, 5), ksa.Improvement(2, 0, 6)]
    assert search.history() == tuple(told[:2])  # the choice of the last one never came


def test_the_watcher_sees_the_share_of_the_time_or_of_the_work_whichever_is_more(clock):
    seen = []
    search = Search(MODEL, Budget(4), watcher=seen.append)
    clock.now += 1
    search.report()
    search.tighten(6)
    search.tighten(9)
    search.report(2, share=0.5)
    clock.now += 9
    search.report(5, share=0.5)
    assert seen == [Progress(0.25, None, 7), Progress(0.5, 2, 6), Progress(1, 5, 6)]


def test_a_better_choice_voids_another_solvers_bound():
    search = Search(MODEL, Budget())
    search.claims = (5, -np.inf)
    assert (search.bound, search.is_refuted) == (5, False)
    search.keep(choice(1, 0, 1, 0))
    assert (search.bound, search.is_refuted, search.is_proven) == (7, True, False)


@pytest.mark.parametrize("minimizes", [False, True])
def test_the_first_bounds_count_every_copy_and_pair(minimizes):
    pairs = [(0, 1, 1), (1, 2, -1), (0, 2, 20)]
    model = ksa.Instance([3, -5, 1], [1, 1, 1], 9, quantities=[2, 1, 4], pairs=pairs).model
    model = replace(model, minimizes=minimizes, constant=100)
    counts = Search(model, Budget()).counts
    assert (counts.least_gain, counts.bound) == ((-31, 6) if minimizes else (-6, 31))
    assert model.gain(model.value(17)) == 17


def test_the_gain_of_many_copies_does_not_wrap_round():
    for size in 2, 1001:  # on either side of where the test for short products changes
        model = ksa.Instance([2**40] * size, [1] * size, 2**62, quantities=[2**30] * size).model
        assert Search(model, Budget()).counts.gain(model.copies) == size * 2**70
