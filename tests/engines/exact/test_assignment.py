"""The search that gives jobs to agents, however a model states them."""

import csv
import random

import numpy as np
import pytest

import ksa
from ksa.engines import portfolio
from ksa.engines.trees.assignment import ASSIGNMENT, ASSIGNMENT_SCOUT
from ksa.search.budget import Budget
from ksa.search.scheduler import Scheduler
from ksa.search.state import Search
from tests.engines.alone import outcomes_alone
from tests.engines.switches import use_only
from tests.reference.assignments import random_assignment

SEEDS = 400


@pytest.mark.filterwarnings("ignore::ksa.KsaWarning")
def test_it_proves_what_brute_force_finds():
    generator = random.Random(0)
    outcomes = outcomes_alone(ASSIGNMENT, (random_assignment(generator) for _ in range(SEEDS)))
    assert outcomes["proven"] > SEEDS // 2
    assert outcomes["refused"] > SEEDS // 20


def correlated(seed, agents, jobs, unit=1, rules=()):
    """Follows Chu and Beasley's type D, in which light options are dear."""
    state = np.random.RandomState(seed)
    hours = state.randint(unit, 100 * unit, agents * jobs)
    costs = 111 * unit - hours + state.randint(-10 * unit, 10 * unit, len(hours))
    job, agent = np.divmod(np.arange(len(hours)), agents)
    columns = {"Cost": costs, "Hours": hours, "Job": job, "Agent": agent}
    rules = ["count per Job = 1", f"Hours per Agent <= {40 * unit * jobs // agents}", *rules]
    return ksa.Instance(columns=columns, minimize="Cost", rules=rules)


@pytest.mark.parametrize("unit", [1, 37, 10**9])
@pytest.mark.parametrize("rules", [[], ["count per Agent <= 7"]])
def test_cp_sat_proves_the_same(unit, rules, monkeypatch):
    """These have enough jobs for cores, and with larger units their tables must round."""
    instances = [correlated(seed, 3, 21, unit, rules) for seed in range(3)]
    use_only(monkeypatch, ASSIGNMENT)
    own = [(result.profit, result.status) for result in map(ksa.solve, instances)]
    use_only(monkeypatch, portfolio.CP_SAT)
    assert own == [(result.profit, "optimal") for result in map(ksa.solve, instances)]


def test_the_items_do_not_depend_on_the_workers():
    one, *others = (ksa.solve(correlated(1, 5, 60), workers=workers) for workers in (1, 2, 3))
    assert (one.status, one.engine) == ("optimal", "assignment")
    assert {other.items for other in others} == {one.items}


def test_the_explorers_alone_come_close_to_the_bound():
    search = Search(model := correlated(0, 10, 100).model.lowered(), Budget())
    Scheduler(search, [ASSIGNMENT_SCOUT], most_work=1 << 28).run()
    assert model.value(search.gain) <= 1.004 * model.value(search.bound)


def test_a_large_one_has_a_choice_after_the_first_turn():
    search = Search(correlated(0, 20, 400).model.lowered(), Budget())
    Scheduler(search, [ASSIGNMENT], most_work=1).run()
    assert search.best is not None


def test_the_public_instances_have_their_published_optima(data):
    with (data / "family.csv").open() as file:
        optima = {row["file"]: row["best_known"] for row in csv.DictReader(file)}
    for name in "b10200", "c10100", "c20200", "d05200", "e05200", "e20100":
        result = ksa.solve(ksa.load(data / "assignment" / name))
        assert (str(result.profit), result.status) == (optima[f"assignment/{name}"], "optimal")
