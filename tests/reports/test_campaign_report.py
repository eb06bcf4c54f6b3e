import csv
import json
import re
import shutil
import subprocess
from decimal import Decimal

import pytest

from ksa.bench.store import open_store
from ksa.reports.campaign_tables import instance_table, summary_table
from ksa.reports.scores import Scores
from ksa.reports.significance import holm, significance_table
from tests.conftest import need

AWKWARD = '=a_b&c|d $x^2$ 100% é漢 --"` \N{GREEK SMALL LETTER LAMDA}'


def record(instance, solver, profit, seed=0, **changes):
    return {
        "schema": 1, "key": f"{instance} {solver} {seed} {changes}", "instance": instance,
        "instance_hash": instance, "n": 5, "solver": solver, "method": "user", "seed": seed,
        "settings": {"time_limit": 1, "threads": 1}, "status": "feasible", "failure": None,
        "message": None, "profit": profit, "weight": 1, "bound": None, "seconds": 0.5,
        "device": "cpu", "device_name": "Test CPU", "machine": {"cpu": "Test CPU", "cores": 2},
    } | changes  # fmt: skip


def proof(instance, profit):
    return record(instance, "reference", profit, method="exact", status="optimal")


def crash(instance, solver, seed=0):
    return record(instance, solver, None, seed, status="failed", failure="crash")


def ladder(instances):
    """a beats b beats c everywhere, by margins that all differ."""
    return [
        record(f"i{index}", solver, 1000 - step * (index + 1))
        for index in range(instances)
        for step, solver in enumerate("abc")
    ]


def test_an_instances_row_has_the_textbook_statistics():
    runs = [record("i", "a", profit, seed) for seed, profit in enumerate([100, 90, 96, 90])]
    (row,) = instance_table(Scores([proof("i", 100), *runs, crash("i", "a", 9)])).rows
    assert row == [
        "i",
        "a",
        "100",
        "100",
        "90",
        "94",
        "93",
        "4.24",
        "6.00",
        "20",
        "0.500",
        "1 of 5",
    ]


def test_only_ksas_own_proof_makes_a_target_proven():
    scores = Scores([record("i", "highs", 99, method="highs", status="optimal")])
    assert instance_table(scores).rows[0][2] == "99*"
    assert "best known" in " ".join(summary_table(scores).notes)


def test_a_later_better_answer_refutes_an_earlier_proof_or_bound():
    claims = [record("i", "a", 98, status="optimal"), record("i", "b", 90, bound=98)]
    scores = Scores([*claims, record("i", "c", 99)])
    assert [run.record["failure"] for run in scores.runs] == ["false proof", "false proof", None]


def test_a_gap_too_small_for_a_float_is_no_success():
    top = Decimal(10**30)
    scores = Scores([record("i", "a", top), record("i", "b", Decimal(10**30 - 1))])
    assert [row[:4] for row in summary_table(scores).rows] == [
        ["a", "1.00", "1", "100"],
        ["b", "2.00", "1", "0"],
    ]


def test_equals_share_a_rank_and_a_failure_comes_last():
    runs = [record("i", "a", 5), record("i", "b", 5), crash("i", "c"), record("only", "a", 1)]
    assert Scores(runs).ranks == [[1.5, 1.5, 3]]


def test_different_settings_and_numbers_are_never_pooled():
    longer = record("i", "a", 6, settings={"time_limit": 2, "threads": 1})
    scores = Scores([record("i", "a", 5), longer, record("i", "b", 9, instance_hash="j")])
    assert scores.solvers == ["a [time_limit 1]", "a [time_limit 2]", "b"]
    assert scores.instances == ["i [hash i]", "i [hash j]"]
    assert "only the rank compares" in summary_table(scores).notes[-1]


def test_late_runs_and_extra_cores_are_pointed_out():
    runs = [record("i", "slow", 5, seconds=1.3), record("i", "wide", 5, cpu_seconds=1.0)]
    late, wide = summary_table(Scores(runs)).notes[-2:]
    assert late.endswith("counted: slow (1).")
    assert wide.endswith("allowed: wide (1).")


def test_holms_correction():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.6]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.6])


def test_a_clean_sweep_has_its_closed_form_p_values():
    need("scipy")
    sheet = significance_table(Scores(ladder(8)))
    # Wilcoxon: 2 / 2**8, three times over. Friedman: n (k - 1), whose tail is exp(-8).
    assert sheet.rows[0] == ["a", "b", "8", "0", "0", "0.00781", "0.0234", "A is better"]
    assert "chi-square = 16.00 with 2 degrees of freedom, p = 0.000335" in sheet.notes[0]


@pytest.mark.parametrize(
    ("records", "reason"),
    [
        (ladder(5), "need 6 instances"),
        (ladder(8)[::3], "only one solver"),
        ([run for run in ladder(8) if run["solver"] != "c"], "three solvers"),
        ([run | {"profit": 1} for run in ladder(8)], "differ on only 0"),
    ],
)
def test_tests_are_withheld_with_a_reason(records, reason):
    need("scipy")
    assert reason in significance_table(Scores(records)).notes[0]


def test_the_report_is_written_with_names_as_text(command, tmp_path):
    with open_store(tmp_path) as store:
        for run in [*ladder(15), record(AWKWARD, AWKWARD, 7), crash("i0", "_broken")]:
            store.append(run)
    ran = command("report", tmp_path)
    assert (ran.status, AWKWARD in ran.out) == (0, True)
    assert r"=a\_b\&c\|d \$x^2\$" in (tmp_path / "report.md").read_text("utf-8")
    assert r"=a\_b\&c\textbar{}d \$x" in (tmp_path / "summary.tex").read_text("utf-8")
    with (tmp_path / "runs.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert (len(rows), rows[0]["instance"], rows[0]["gap"]) == (47, f"'{AWKWARD}", "0.0")
    for name in "solved", "time-to-target", "convergence", "gaps":
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    if shutil.which("pdflatex"):
        tables = r"\input{summary}\input{tests}\input{instances}"
        for packages in "", r"\usepackage{graphicx}":
            paper = (
                rf"\documentclass{{article}}{packages}\begin{{document}}{tables}\end{{document}}"
            )
            log = subprocess.check_output(["pdflatex", "-halt-on-error", paper], cwd=tmp_path)
            assert b"Overfull" not in log


def test_a_folder_without_runs_is_refused(command, tmp_path):
    assert "ksa bench" in command("report", tmp_path).error()
    (tmp_path / "records.jsonl").touch()
    assert "no solver's runs" in command("report", tmp_path).error()


def reported(command, folder, records, *options):
    (folder / "records.jsonl").write_text("".join(json.dumps(one) + "\n" for one in records))
    ran = command("report", folder, *options)
    assert ran.status == 0, ran.err
    return " ".join(ran.out.split())


def in_version(records, version):
    settings = {"time_limit": 1, "threads": 1, "version": version}
    return [one | {"settings": settings, "key": f"{one['key']} {version}"} for one in records]


def test_one_rerun_of_an_edited_solver_does_not_shrink_the_ranks(command, tmp_path):
    need("matplotlib")
    records = in_version(ladder(4), "1") + in_version([record("i0", "c", 1000)], "2")
    out = reported(command, tmp_path, records)
    assert "on the 4 instances that every ranked solver has run" in out
    assert re.search(r"only --all-versions shows: c \(?4", out)


def test_a_report_takes_filters_and_labels_its_tables(command, tmp_path):
    need("matplotlib")
    reported(command, tmp_path, ladder(12), "--solver", "a", "--solver", "C", "--instance", "i1*")
    runs = csv.DictReader((tmp_path / "runs.csv").read_text("utf-8-sig").splitlines())
    assert {(run["solver"], run["instance"]) for run in runs} == {
        (solver, instance) for solver in "ac" for instance in ("i1", "i10", "i11")
    }
    assert r"\label{tab:summary}" in (tmp_path / "summary.tex").read_text("utf-8")
    assert "such as a, b, c" in command("report", tmp_path, "--solver", "d").error()


@pytest.mark.parametrize(("seconds", "first"), [(1.1, "late"), (9, "timely")])
def test_a_run_far_over_its_limit_does_not_rank_first(seconds, first):
    records = [record("i", "late", 100, seconds=seconds), record("i", "timely", 90)]
    assert summary_table(Scores(records)).rows[0][:2] == [first, "1.00"]
