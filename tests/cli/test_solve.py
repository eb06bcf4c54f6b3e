import json
import os
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

from ksa.formats.benchmarks.item_lists import plain_text
from tests.engines.exact.test_knapsack import out_of_reach

TABLE = "Item;Value;Cost;Owner\n=1+1;10,5;4;Ann\nVan;3;9;Bo\nRoof;7;-1;@Cy\n"


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "plan.csv").write_text(TABLE)
    return path


def test_the_output_names_the_items(command, table):
    out = command("solve", table, "--capacity", 5).out
    assert out.startswith(
        "plan: optimal (proven)\n\n"
        "  Item            Value  Cost\n"
        "  --------------  -----  ----\n"
        "  =1+1             10,5     4\n"
        "  Roof                7    -1\n"
        "  --------------  -----  ----\n"
        "  Total (2 of 3)   17,5     3\n\n"
        "  goal    the most Value: 17,5\n"
        "  limits  Cost  3 of 5, 2 left\n"
    )


def test_the_output_names_its_columns_and_tells_namesakes_apart(command, table):
    table.write_text("Item,Price,Size,Value\nPaint,9,1,8\nPaint,3,7,6\n,1,1,1\n")
    out = command("solve", table, "--capacity", 2).out
    assert "  Paint (line 2)     1      8\n  (line 4)           1      1\n" in out
    assert "weight from 'Size'" in out


def test_chosen_rows_keep_their_columns_and_stay_text(command, table, tmp_path):
    assert command("solve", table, "--capacity", 5, "--output", tmp_path / "out.csv").status == 0
    expected = "Item;Value;Cost;Owner\n'=1+1;10,5;4;Ann\nRoof;7;-1;'@Cy\n"
    assert (tmp_path / "out.csv").read_text("utf-8") == expected


def test_chosen_rows_count_their_copies(command, table, tmp_path):
    table.write_text("name,value,cost,quantity\nBolt,3,2,100\n")
    out = command("solve", table, "--capacity", 9, "--output", tmp_path / "o").out
    assert "Bolt                 4      3     2\n" in out
    assert "Total (1 of 1)       4     12     8\n" in out
    assert (tmp_path / "o").read_text(
        "utf-8"
    ) == "name,value,cost,quantity,chosen\nBolt,3,2,100,4\n"


def test_a_failed_write_leaves_the_old_file(command, table, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (output := tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    ran = command("solve", table, "--capacity", 5, "--output", output)
    assert (ran.status, output.read_text("utf-8")) == (1, "old")
    assert "No space left" in ran.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.csv", "plan.csv"]


def test_the_input_is_never_replaced(command, table):
    assert (
        "replace the input" in command("solve", table, "--capacity", 5, "--output", table).error()
    )
    assert table.read_text("utf-8") == TABLE


def test_no_feasible_choice_is_a_clear_message(command, table):
    assert "the lightest one weighs -1" in command("solve", table, "--capacity", -2).error()


@pytest.mark.parametrize("words", ["solve", "run --method core", "run --device cpu"])
def test_ctrl_c_prints_the_best_so_far(words):
    """The signal is sent from inside, once the search is under way."""
    program = """
import signal, threading, ksa.cli, ksa.search.state as search
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
report = search.Search.report
def report_and_arm(*arguments):
    search.Search.report = report
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    report(*arguments)
search.Search.report = report_and_arm
ksa.cli.main()
"""
    arguments = [sys.executable, "-c", program, *words.split(), "-", "--json", "--time-limit", "60"]
    ran = subprocess.run(
        arguments, input=plain_text(out_of_reach()), capture_output=True, text=True
    )
    assert (ran.returncode, ran.stderr.strip()) == (130, "ksa: interrupted")
    assert json.loads(ran.stdout)["stop"] == "interrupted"


def test_a_result_of_schema_1_keeps_its_keys_and_still_serves_as_a_start(command):
    stored = Path(__file__).with_name("result-schema-1.json")
    problem = Path(__file__).parents[2] / "docs/projects.csv", "--capacity", 7000, "--json"
    old, (new,) = (
        json.loads(stored.read_text("utf-8"), parse_float=Decimal),
        command("solve", *problem).records,
    )
    assert set(old) <= set(new)
    assert all(
        old[key] == new[key] for key in set(old) - {"seconds", "improvements", "device_name"}
    )
    started = command("run", *problem, "--method", "core", "--device", "cpu", "--start", stored)
    assert started.records[0]["profit"] == old["profit"]


def test_a_pattern_is_expanded_without_a_shell(command, tmp_path, monkeypatch):
    (folder := tmp_path / "[old]").mkdir()
    for name in "a10.txt", "a9.txt", "~$a.txt", "b.csv":
        (folder / name).write_text("1 5\n6 2\n")
    monkeypatch.chdir(tmp_path)
    records = command("solve", "[old]/*.txt", "--json").records
    assert [record["instance"] for record in records] == ["a9", "a10"]
    assert "no file matches *.xlsx" in command("solve", "*.xlsx").error()


def test_arguments_and_a_pipe_keep_any_text(tmp_path):
    table = "Name,Value,Cost\n\u0141\u00f3d\u017a \u6771\u4eac,5,1\n%PATH% *,4,1\nOther,9,1\n"
    (tmp_path / "\u00e9\u6771.csv").write_bytes(table.encode())
    words = "solve", "*.csv", "--capacity", "2", "--rule", "include %PATH% *"
    ran = subprocess.run(
        [sys.executable, "-m", "ksa", *words, "--rule", "exclude Other"],
        cwd=tmp_path,
        capture_output=True,
    )
    printed = ran.stdout.decode()
    assert printed.startswith("\u00e9\u6771: optimal (proven)\n"), ran.stderr
    assert "\u0141\u00f3d\u017a \u6771\u4eac           5     1\n" in printed


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows refuses a file that is open")
def test_a_workbook_that_is_held_open_is_kept_and_the_answer_still_printed(command, table):
    (output := table.with_name("chosen.xlsx")).write_bytes(b"earlier")
    with output.open("rb"):
        ran = command("solve", table, "--capacity", 5, "--output", output)
    assert (ran.status, output.read_bytes()) == (2, b"earlier")
    assert "optimal" in ran.out
    assert "close it in Excel" in ran.err
    assert not list(table.parent.glob("*.tmp"))


def test_items_that_run_across_the_columns_can_be_counted(command, table):
    table.write_text("Project,Kiln,Shed,Dock\nNPV,10,17,16\nCost,48,96,80\n")
    (record,) = command("solve", table, "--maximize=count", "--rule=Cost <= 130", "--json").records
    assert record["names"] == ["Kiln", "Dock"]


def test_rows_of_weights_cannot_be_packed(command, table):
    table.write_text('{"profits":[1,2],"weights":[[2,3],[1,1]],"capacity":[5,1]}')
    assert "use ksa solve" in command("pack", table, "--bin=10").error()


def test_a_programs_constant_is_shown_beside_the_items(command, table):
    table.write_text("Maximize\n obj: 2 x + 7\nSubject To\n c: x <= 1\nBinary\n x\nEnd\n")
    assert "also holds a constant of 7" in command("solve", table).out


def test_a_budget_in_money_is_not_set_against_days(command, table):
    table.write_text('Name,Votes,Days to fit,Quote\na,3,2,"$1,500"\nb,2,1,$900\n')
    assert "--weight-column 'Quote'" in command("solve", table, "--capacity=$1000.00").error()
    ran = command("solve", table, "--capacity=$1,000", "--weight-column=Quote", "--json")
    assert (ran.records[0]["names"], ran.err) == (["b"], "")


def test_a_plan_by_material_says_how_many_bins_of_each_to_buy(command, table):
    table.write_text("Part,Wood,Length,Qty\nShelf,Oak,900,5\nBack,Pine,1500,1\n")
    out = command("pack", table, "--bin=2000", "--by=Wood").out
    assert "3 x Oak (2000)" in out
    assert "1 x Pine (2000)" in out
    assert ", Pine: used 1500" in out


@pytest.mark.parametrize(
    ("given", "warns"), [("12000", False), ("$12,000.00", False), ("9000", True)]
)
def test_a_stated_budget_that_was_given_is_not_called_ignored(command, table, given, warns):
    table.write_text(
        '"Prepared by Dana, budget $12,000"\n\nName,Value,Cost\na,3,5000.5\nb,2,8000\n'
    )
    assert ("takes no account" in command("solve", table, "--capacity", given).err) == warns
