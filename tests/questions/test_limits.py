"""A question that is cut short keeps what it has, and claims no more than it has proven."""

import pickle
import threading
from contextlib import suppress

import numpy as np
import pytest

import ksa
from benchmarks.support.portfolios import projects
from ksa.analysis.questions import dives
from ksa.calls.explain import explanation_of
from ksa.calls.frontier import frontier_of
from ksa.calls.solve import budget_of
from ksa.errors import Unfinished
from ksa.views.explanation import ExplanationView
from ksa.views.frontier import FrontierView


def stopped_after(reports, by_ctrl_c=False):
    """Gives a budget, and a watcher that ends it at that step of a question's progress."""
    event, seen = threading.Event(), set()

    def watch(progress):
        seen.update([progress.words] * bool(progress.words))
        if len(seen) == reports and not event.is_set():
            event.set()
            if by_ctrl_c:
                raise KeyboardInterrupt

    return budget_of(None, None, 1, None if by_ctrl_c else event), watch


@pytest.fixture(scope="module")
def instance():
    return projects(seed=3, size=22)


@pytest.mark.parametrize("by_ctrl_c", [False, True])
def test_a_stopped_frontier_marks_only_efficient_choices_as_proven(instance, by_ctrl_c):
    whole = {(step.spend, step.profit) for step in ksa.frontier(instance, "Cost")}
    sizes = []
    for reports in 2, 5, 20:
        with suppress(Unfinished):
            found = frontier_of(
                instance, "Cost", (None, None), None, *stopped_after(reports, by_ctrl_c)
            )
            assert (found.stop, found.is_complete) == ("interrupted", False)
            assert "(proven)" not in FrontierView(found).verdict
            for step in found:
                assert step.status == "feasible" or (step.spend, step.profit) in whole
                assert step.bound >= max(profit for spend, profit in whole if spend <= step.spend)
            sizes.append(len(found))
    assert 0 < sizes[0] < sizes[-1] < len(whole)


@pytest.mark.parametrize("by_ctrl_c", [False, True])
@pytest.mark.parametrize("has_dives", [False, True])
def test_a_stopped_explanation_brackets_each_open_figure(
    instance, by_ctrl_c, has_dives, monkeypatch
):
    whole = ksa.explain(instance)
    monkeypatch.setattr(dives.Dives, "are_useful", has_dives)
    budget, watch = stopped_after(8, by_ctrl_c)
    found = explanation_of(instance, None, budget, whole, watch)
    view = ExplanationView(instance, found)
    assert found.stop == "interrupted"
    assert "figures are not proven" in found.shortfall
    assert any(own.status == "optimal" for own in (*found.otherwise, *found.without))
    pairs = zip((*found.otherwise, *found.without), (*whole.otherwise, *whole.without), strict=True)
    for own, truth in pairs:
        if own.status in ("optimal", "infeasible"):
            assert (own.status, own.profit) == (truth.status, truth.profit)
            continue
        assert own.profit is None or own.profit <= truth.profit
        assert None in (own.bound, truth.profit) or truth.profit <= own.bound
        assert "not " in view.outcome(own).words


@pytest.mark.parametrize("name", ["frontier", "explain"])
def test_at_a_time_limit_the_command_prints_what_it_has_and_warns(command, tmp_path, name):
    path = tmp_path / "hard.txt"
    command("generate", "chu-beasley", "--items=250", "--constraints=30", "--output", path)
    ran = command(
        name, path, "--time-limit=1", "--json", *["--vary=weight 1"] * (name == "frontier")
    )
    assert ran.records[-1]["stop"] == "time limit"
    assert "give it more time" in ran.err


def test_a_frontier_heeds_the_memory_limit():
    instance = ksa.Instance(*np.random.RandomState(0).randint(1, 1000, (2, 1000)), 100)
    with pytest.warns(ksa.KsaWarning, match="memory limit"):
        assert ksa.frontier(instance, memory_limit=1)[0].stop == "memory limit"


def test_an_instance_with_rules_and_the_answers_can_be_pickled(instance):
    found = ksa.explain(pickle.loads(pickle.dumps(instance)))
    assert pickle.loads(pickle.dumps(found)) == found
