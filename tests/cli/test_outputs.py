"""No command replaces one of its inputs, or a read-only file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ksa import InputError
from ksa.cli.commands import bench_command, reproduce_tables_command, solve_command
from ksa.files import check_output, protecting_inputs, write_atomically
from ksa.formats.start_file import read_start
from tests.conftest import not_on_windows

RECORDS = Path(__file__).parents[1] / "bench" / "schema-1.jsonl"
INPUTS = {
    "items.csv": "Item,Cost,Value\nA,1,2\nB,2,3\n",
    "others.csv": "Item,Cost,Value\nA,5,2\nB,2,4\n",
    "pairs.csv": "First,Second,Bonus\nA,B,4\n",
    "rules.txt": "count <= 2\n",
}
SOLVE = "solve items.csv others.csv --instance items --capacity 3 --pairs pairs.csv"
SOLVE += " --rules rules.txt --output"
LINKS = [os.link, pytest.param(os.symlink, marks=not_on_windows("symbolic links for all users"))]


@pytest.fixture(autouse=True)
def among_the_inputs(tmp_path, monkeypatch, no_gpu):
    monkeypatch.chdir(tmp_path)
    for name, text in INPUTS.items():
        Path(name).write_text(text)


@pytest.fixture
def refusal(command, monkeypatch):
    """Runs a command that must fail before it searches, and must change no file."""

    def search(*_, **__):
        pytest.fail("the search began")

    monkeypatch.setattr(solve_command, "budget_of", search)
    monkeypatch.setattr(bench_command, "run_with_progress", search)
    monkeypatch.setattr(reproduce_tables_command, "run_with_progress", search)

    def contents():
        files = (path for path in Path().rglob("*") if path.is_file())
        return {path: path.read_bytes() for path in files if path.stat().st_size}

    def run(words):
        before = contents()
        error = command(*words.split()).error()
        assert contents() == before
        return error

    return run


@pytest.mark.parametrize("name", INPUTS)
def test_solve_replaces_none_of_its_inputs(refusal, name):
    assert f"would replace the input, {name}" in refusal(f"{SOLVE} {name}")


@pytest.mark.parametrize("link", LINKS)
def test_a_link_does_not_hide_an_input(refusal, link):
    link("pairs.csv", "link.csv")
    assert "would replace the input, pairs.csv" in refusal(f"{SOLVE} link.csv")


def test_redirected_standard_input_is_an_input(refusal, monkeypatch):
    with open("items.csv") as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert "the input, standard input" in refusal("solve - --capacity 3 --output items.csv")


def test_a_start_file_is_an_input():
    (start := Path("start.txt")).write_text("0 1")
    with protecting_inputs():
        read_start(start)
        with pytest.raises(InputError, match="would replace the input"):
            write_atomically(start, "other")
    with pytest.raises(InputError, match="would replace the input"):
        check_output(start, [None, start])


def test_one_commands_input_may_be_the_next_ones_output(command):
    assert command("solve", "items.csv", "--capacity", 3).status == 0
    assert command("generate", "KP11", "--output", "items.csv").status == 0


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (f"{SOLVE} out/kept.csv", "kept.csv"),
        ("generate KP11 --output out/kept.txt", "kept.txt"),
        ("bench KP1 --solver greedy --out out", "records.jsonl"),
        ("reproduce-tables --quick --out out", "records.jsonl"),
        ("reproduce-tables --quick --out out", "table-5.csv"),
        ("reproduce-tables --quick --out out", "figure-2.png"),
        ("report old.jsonl --out out", "report.md"),
        ("report old.jsonl --out out", "tests.tex"),
        ("report old.jsonl --out out", "gaps.pdf"),
    ],
)
def test_a_read_only_file_is_kept(refusal, words, name):
    shutil.copy(RECORDS, "old.jsonl")
    Path("out").mkdir()
    (kept := Path("out", name)).write_text("kept\n")
    kept.chmod(0o444)
    assert f"{name} is read-only" in refusal(words)


def test_a_report_does_not_replace_its_records(refusal):
    shutil.copy(RECORDS, "runs.csv")
    assert "would replace the input, runs.csv" in refusal("report runs.csv")


def test_the_papers_tables_do_not_replace_their_records(refusal):
    shutil.copy(RECORDS, "records.jsonl")
    os.link("records.jsonl", "tables.md")
    assert "would replace the input" in refusal("reproduce-tables --quick --out .")


@pytest.mark.parametrize("output", ["records.jsonl", ".lock"])
@pytest.mark.parametrize("source", ["items.csv", "mine.py"])
def test_a_campaign_writes_into_none_of_its_inputs(refusal, source, output):
    Path("mine.py").write_text("def solve(instance, seed, limit):\n    return []\n")
    os.link(source, output)
    error = refusal("bench items.csv --capacity 3 --solver mine.py:solve --out .")
    assert f"would replace the input, {source}" in error


@not_on_windows("symbolic links for all users")
@pytest.mark.parametrize("target", ["link.csv", "gone/chosen.csv", "."])
def test_a_link_that_leads_to_no_file_is_refused_early(refusal, target):
    os.symlink(target, "link.csv")
    assert "cannot write link.csv" in refusal(f"{SOLVE} link.csv")


@not_on_windows("/dev/stdout")
def test_a_pipe_is_still_an_output():
    words = [sys.executable, "-m", "ksa", *SOLVE.split(), "/dev/stdout"]
    assert subprocess.check_output(words, text=True).endswith(INPUTS["items.csv"])
