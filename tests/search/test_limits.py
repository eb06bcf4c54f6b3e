"""Each limit ends each kind of search with a true answer. benchmarks/limits.py has the times."""

import itertools
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import ksa
from benchmarks.support import large_models
from ksa.engines.cp_sat.attempts import PROCESS_BYTES, Attempts
from ksa.engines.cp_sat.engine import short_program
from ksa.engines.forms.sparse import SparseForm
from ksa.engines.groups.subsets import GROUP_SUBSETS
from ksa.formats.benchmarks.generators import chu_beasley
from ksa.kernels import _native
from ksa.search.budget import Budget
from ksa.search.state import Search
from tests.engines.switches import use_only

HARD = {
    "many constraints": lambda: chu_beasley(1500, 300),
    "conflicts": lambda: large_models.conflicts(20_000, 5),
    "knapsacks": lambda: large_models.knapsacks(4000, 250, "0 excludes 1"),
    "groups that cross": lambda: large_models.crossed_groups(20_000, 2000),
}


@pytest.fixture(scope="module", params=HARD)
def hard(request):
    return HARD[request.param]()


def is_a_fair_answer(result):
    return result.status == "feasible" and result.bound / 4 < result.profit < result.bound


def test_a_time_limit_leaves_a_choice_and_a_bound(hard):
    result = ksa.solve(hard, time_limit=1)
    assert (result.stop, is_a_fair_answer(result)) == ("time limit", True)


def test_ctrl_c_at_any_look_at_the_clock_leaves_a_choice_and_no_process(hard, monkeypatch):
    def seconds(self):
        if next(looks) == 0:
            raise KeyboardInterrupt
        return real(self)

    real, before = Budget.seconds.fget, set(psutil.Process().children())
    monkeypatch.setattr(Budget, "seconds", property(seconds))
    for first in 3, 10, 30:
        looks = itertools.count(-first)
        result = ksa.solve(hard, time_limit=60)
        assert (result.stop, result.profit < result.bound) == ("interrupted", True)
    assert not psutil.wait_procs(set(psutil.Process().children()) - before, timeout=30)[1]


def test_a_model_that_cp_sat_cannot_hold_is_never_built(monkeypatch):
    monkeypatch.setattr("subprocess.Popen", lambda *words, **options: pytest.fail("it started"))
    result = ksa.solve(large_models.conflicts(20_000), memory_limit=50)
    assert (result.stop, is_a_fair_answer(result)) == ("memory limit", True)


def test_a_first_choice_that_needs_a_second_copy_beyond_the_limit_is_skipped(monkeypatch):
    monkeypatch.setattr(SparseForm, "native", lambda *_: pytest.fail("it made the copy"))
    result = ksa.solve(chu_beasley(5000, 400), time_limit=60, memory_limit=30)
    assert result.stop == "memory limit"


def test_a_clash_among_many_rules_names_just_its_own():
    with pytest.raises(ksa.InputError) as error:
        ksa.solve(large_models.clashing(100, 10))
    chain = [f"{item} requires {item + 1}" for item in range(10)]
    assert str(error.value).split("'")[1::2] == ["include 0", *chain, "exclude 10"]


def test_a_clash_that_time_does_not_suffice_for_says_so(monkeypatch):
    clock = SimpleNamespace(perf_counter=itertools.count(0, 0.01).__next__)
    monkeypatch.setattr("ksa.search.budget.time", clock)
    with pytest.raises(ksa.InputError, match="give a longer time_limit="):
        ksa.solve(large_models.clashing(2000, 300), time_limit=20)


@pytest.mark.parametrize("megabytes", [0.001, 0.01, 0.1])
def test_an_exact_sum_gets_by_with_less_memory_than_its_smallest_filter(megabytes):
    amounts = np.random.RandomState(1).randint(1, 10**12, 30)
    options = {"minimize": "count", "rules": [f"Amount = {amounts[:9].sum()}"]}
    result = ksa.solve(ksa.Instance(columns={"Amount": amounts}, **options), memory_limit=megabytes)
    assert result.items == tuple(range(9))


def test_the_subsets_of_a_group_are_listed_within_the_memory_limit(monkeypatch):
    allowed, subsets = [], _native.Subsets
    monkeypatch.setattr(_native, "Subsets", lambda work: allowed.append(work) or subsets(work))
    use_only(monkeypatch, GROUP_SUBSETS)
    amounts = np.random.RandomState(1).randint(1, 10**15, 60)
    instance = ksa.Instance(amounts, amounts, amounts[:25].sum(), rules=["count <= 25"])
    ksa.solve(instance, memory_limit=20)
    assert 0 < 35 * max(allowed) <= 20 * 10**6  # each step was measured to take about 35 bytes


def test_what_cp_sats_process_holds_is_not_free_for_other_runs(monkeypatch):
    search = Search(large_models.conflicts(30, 5).model.lowered(), Budget(most_bytes=400 * 10**6))
    child = SimpleNamespace(resident_bytes=lambda: resident)
    monkeypatch.setattr("ksa.engines.cp_sat.in_child.InChild", lambda *_: child)
    attempts = Attempts(short_program(search), search, is_large=True)
    for resident in 30 * 10**6, 150 * 10**6, 140 * 10**6:
        attempts.watch_memory()
        assert search.budget.claimed == max(resident, PROCESS_BYTES)
