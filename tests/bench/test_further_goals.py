"""A campaign scores every goal, and not only the first."""

import csv
import json
from pathlib import Path

import pytest

from ksa.bench.store import read_records
from ksa.errors import KsaWarning
from ksa.reports.campaign_tables import instance_table, run_table, summary_table
from ksa.reports.scores import Scores
from ksa.reports.significance import significance_table
from tests.conftest import need
from tests.reports.test_campaign_report import crash, record

# One item fits. A and B tie on the value, and B has the lower risk.
WORDS = "items.csv --capacity 1 --then-minimize Risk --seeds 1"
SOLVERS = """
import dataclasses, ksa

def risky(instance, seed, limit):
    return [0]

def safe(instance, seed, limit):
    return [1]

def improving(instance, seed, limit):
    yield from ([0], [1], [0], [2])

def boasting(instance, seed, limit):
    return dataclasses.replace(ksa.solve(instance), items=(0,))
"""


@pytest.fixture(autouse=True)
def files(in_a_scratch_folder):
    Path("items.csv").write_text("Item,Cost,Value,Risk\nA,1,10,2.5\nB,1,10,1.5\nC,1,9,0\n")
    Path("mine.py").write_text(SOLVERS)


def mine(*names):
    return [f"{name}=mine.py:{name}" for name in names]


def stored():
    return Scores(read_records(Path("out")))


def ranks_and_successes(scores):
    return {row[0]: (row[1], row[3]) for row in summary_table(scores).rows}


def with_goals(instance, solver, profit, *then, **changes):
    goals = {"then": list(then), "then_objectives": ["minimize", "maximize"][: len(then)]}
    return record(instance, solver, profit, **goals, **changes)


def test_a_tie_that_loses_a_further_goal_is_no_success(bench):
    bench(WORDS, *mine("risky", "safe"))
    scores = stored()
    assert ranks_and_successes(scores) == {"safe": ("1.00", "100"), "risky": ("2.00", "0")}
    risky, safe = instance_table(scores).rows
    assert risky[2:5] == ["10, then 1.5", "10, then 2.5", "10, then 2.5"]
    assert [type(row[3]).__name__ for row in (risky, safe)] == ["str", "Bold"]
    risky, safe = csv.DictReader(run_table(scores).render("csv").splitlines())
    assert (risky["then"], risky["target_then"], risky["success"]) == ("2.5", "1.5", "False")
    assert (risky["seconds_to_target"], safe["seconds_to_target"]) == ("", safe["seconds"])


def test_a_proof_that_loses_a_further_goal_is_false(bench):
    (run,) = bench(WORDS, *mine("boasting"))
    assert run["failure"] == "false proof"
    assert "nothing beats 10, then 2.5, but 10, then 1.5 exists" in run["message"]


def test_a_generator_may_improve_on_a_further_goal(bench):
    (run,) = bench(f"{WORDS} --time-limit 60", *mine("improving"))
    assert run["items"] == [1]


def test_records_without_their_further_goals_open_and_are_completed_on_resuming(bench):
    runs = bench(WORDS, *mine("risky", "safe"))
    path = Path("out/records.jsonl")
    records = [json.loads(line) for line in path.read_text().splitlines()]
    for old in records:
        del old["then"], old["then_objectives"]
    path.write_text("".join(json.dumps(old) + "\n" for old in records))
    assert stored().ranks == [[1.5, 1.5]]
    assert bench(WORDS, *mine("risky", "safe")) == runs
    assert "Summary of 2 runs" in bench.ran.out
    assert stored().ranks == [[2, 1]]


def test_a_record_with_damaged_goals_is_skipped():
    path = Path("records.jsonl")
    path.write_text(json.dumps(with_goals("i", "a", 5, "many")) + "\n")
    with pytest.warns(KsaWarning, match="damaged"):
        assert read_records(path) == []


def test_our_own_refuted_proof_proves_no_target():
    claim = with_goals("i", "exact", 10, 3, method="exact", status="optimal")
    refuted, better = Scores([claim, with_goals("i", "a", 10, 2)]).runs
    assert (refuted.record["failure"], better.target_is_proven) == ("false proof", False)


def test_a_bound_speaks_only_of_the_first_goal():
    runs = Scores([with_goals("i", "a", 10, 3, bound=10), with_goals("i", "b", 10, 2)]).runs
    assert not any(run.failed for run in runs)


@pytest.mark.parametrize(
    ("objective", "best_first"),
    [
        ("maximize", [(10, 0, 5), (10, 0, 4), (10, 3, 9), (10, 7, 9), (9, -4, 0), (9, -1, 0)]),
        ("minimize", [(0, 5, 0), (1, 9, 0), (50, 1, 0)]),  # as with --closest
    ],
)
def test_ranks_follow_the_goals_in_their_order(objective, best_first):
    runs = [
        with_goals("i", f"s{place}", *values, objective=objective)
        for place, values in enumerate(best_first)
    ]
    assert Scores([*runs, crash("i", "z")]).ranks == [list(range(1, len(runs) + 2))]


def test_leads_on_a_further_goal_count_but_less_than_any_on_the_first():
    need("scipy")
    runs = [with_goals("first", "a", 999, 0), with_goals("first", "b", 1000, 0)]
    for index in range(5):
        runs += [with_goals(f"i{index}", "a", 10, 0), with_goals(f"i{index}", "b", 10, 50)]
        runs.append(with_goals(f"i{index}", "b", 10, index, seed=1))
    (row,) = significance_table(Scores(runs)).rows
    # B's one lead has rank 6, and A's have ranks 1 to 5: 14 of 64 signings give B at most 6.
    assert row[2:6] == ["5", "0", "1", f"{2 * 14 / 64:.3g}"]
