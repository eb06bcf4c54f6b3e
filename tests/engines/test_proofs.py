"""No false proof: where options meet, at any magnitude, and whatever another solver claims."""

import csv
import random
import shlex
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import ksa
from ksa.engines import greedy
from ksa.engines.cp_sat import engine as cp_sat
from ksa.engines.cp_sat.in_thread import InThread
from ksa.engines.cp_sat.messages import News
from ksa.engines.knapsacks.splitting import SPLITTING
from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.search.budget import Budget
from ksa.search.state import Search
from tests.engines.switches import shorten_cp_sats_first_attempt, shorten_the_trial, use_only
from tests.reference.mixtures import random_mixture

INPUTS = Path(__file__).with_name("inputs")
ANSWERS = list(csv.reader((INPUTS / "answers.csv").read_text("utf-8").splitlines()))[1:]


@pytest.mark.parametrize(("file", "arguments", "answer"), ANSWERS)
def test_each_has_its_answer(command, file, arguments, answer):
    ran = command("solve", INPUTS / file, "--json", *shlex.split(arguments))
    (record,) = ran.records
    assert (record["profit"], record["status"], ran.err) == (int(answer), "optimal", "")


def judge(case, ranks):
    """How ksa's answer ended, once nothing in it has been found false."""
    values = case.ranked_values()[:ranks]
    try:
        results = ksa.solve_top(ksa.Instance(**case.options), ranks)
    except ksa.KsaError as error:
        message = str(error)
    else:
        for result, best in zip(results, values, strict=False):
            assert min(result.profit, result.bound) <= best <= max(result.profit, result.bound), (
                case.options
            )
        if results[-1].status != "optimal" or len(results) < len(values):
            assert largest(case) > 10**14, case.options
            return "rounded"
        assert [result.profit for result in results] == values, case.options
        return "optimal"
    if "round" in message:
        assert largest(case) > 10**16, case.options
        return "rounded"
    assert ("has no feasible choice" in message, values) == (True, []), (message, case.options)
    return "infeasible"


def largest(case):
    columns = case.options["columns"]
    values = [value for title in ("Value", "Cost", "Staff") for value in columns[title]]
    return max(map(abs, values + [amount for *_, amount in case.options.get("pairs", ())]))


@pytest.fixture(
    params=[
        "all engines",
        "greedy first",
        "tempering first",
        "CP-SAT, lean",
        "CP-SAT, with presolve",
    ]
)
def engines(request, monkeypatch):
    if request.param == "greedy first":
        monkeypatch.setattr(greedy, "FEW_TERMS", 0)
    elif request.param == "tempering first":  # after branch and bound, which narrows the model
        shorten_the_trial(monkeypatch, 1)
        shorten_cp_sats_first_attempt(monkeypatch, 1e-6)
    elif request.param != "all engines":
        use_only(monkeypatch, cp_sat.CP_SAT)
    if request.param == "CP-SAT, with presolve":
        monkeypatch.setattr(cp_sat, "LEAN", {})
    return request.param


@pytest.mark.filterwarnings("ignore:the search ended after")
def test_mixed_options_equal_brute_force(engines):
    generator = random.Random(engines)
    ends = [judge(random_mixture(generator), generator.choice([1, 1, 3])) for _ in range(300)]
    assert "rounded" not in ends or engines not in ("all engines", "greedy first")
    assert ends.count("optimal") > 120
    assert ends.count("infeasible") > 30


def test_the_greedy_choice_fits_and_its_bound_holds(monkeypatch):
    monkeypatch.setattr(greedy, "FEW_TERMS", 0)
    generator, feasible, found = random.Random(0), 0, 0
    for _ in range(600):
        case = random_mixture(generator)
        model, values = ksa.Instance(**case.options).model.lowered(), case.ranked_values()
        search, is_refused = Search(model, Budget()), True
        with suppress(Infeasible):
            greedy.start_if_large(search)
            is_refused = False
        if values:
            assert not is_refused, case.options
            assert search.gain <= model.gain(values[0]) <= search.bound, case.options
        assert search.best is None or not check(model, *search.best).faults, case.options
        feasible, found = feasible + bool(values), found + (search.best is not None)
    assert found > 0.7 * feasible


def test_cp_sat_in_a_process_gives_the_same(monkeypatch):
    options = {"knapsacks": [9, 7], "quantities": [2, 1, 3, 1], "rules": ["0 excludes 3"]}
    instance = ksa.Instance([5, 9, 4, 12], [3, 6, 4, 7], **options)
    use_only(monkeypatch, cp_sat.CP_SAT)
    in_thread = ksa.solve(instance)
    monkeypatch.setattr(cp_sat, "MOST_TERMS_IN_A_THREAD", 0)
    result = ksa.solve(instance)
    assert (result.profit, result.status, result.engine) == (5 + 9 + 5 + 4, "optimal", "cp-sat")
    assert result.knapsacks == in_thread.knapsacks


def split_that_misses_its_bound():
    """Splitting finds 20 and a bound of 30."""
    return ksa.Instance([10, 10, 10, 1], [6, 6, 6, 9], knapsacks=[9, 9])


@pytest.mark.parametrize("claim", [News(status="INFEASIBLE"), News(bound=11, status="OPTIMAL")])
def test_a_better_choice_voids_cp_sats_proof(monkeypatch, claim):
    monkeypatch.setattr(InThread, "_run", lambda self, order: claim)
    use_only(monkeypatch, SPLITTING, cp_sat.CP_SAT)
    result = ksa.solve(split_that_misses_its_bound())
    assert (result.profit, result.status, result.bound >= 21) == (20, "feasible", True)
    assert "refutes CP-SAT's proof" in result.note


def test_a_later_run_voids_an_earlier_bound(monkeypatch):
    def run(self, order):
        return (
            News(bound=5, status="FEASIBLE")
            if "cp_model_presolve" in order.settings
            else real(self, order)
        )

    real, instance = (
        InThread._run,
        ksa.Instance([7, 9], [1, 1], knapsacks=[1], rules=["0 excludes 1"]),
    )
    monkeypatch.setattr(InThread, "_run", run)
    use_only(monkeypatch, cp_sat.CP_SAT)
    result = ksa.solve(instance, time_limit=60, workers=2)
    assert (result.profit, result.bound) == (9, 9)


@pytest.mark.filterwarnings("ignore:the search ended after")
def test_a_later_rank_voids_an_earlier_proof(monkeypatch):
    def run(self, order):
        monkeypatch.setattr(InThread, "_run", real)
        return News(Choice(np.array([1, 0]), np.array([[0, 0, 1]])), 7, "OPTIMAL")

    real, instance = (
        InThread._run,
        ksa.Instance([7, 9], [1, 1], knapsacks=[1], rules=["0 excludes 1"]),
    )
    monkeypatch.setattr(InThread, "_run", run)
    use_only(monkeypatch, cp_sat.CP_SAT)
    (result,) = ksa.solve_top(instance, 3)
    assert (result.profit, result.status, result.rank) == (9, "feasible", 1)
