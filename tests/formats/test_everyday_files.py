"""Files as people keep them. tables/answers.csv has each one's arguments and answer."""

import csv
import shlex
from pathlib import Path

import pytest

TABLES = Path(__file__).parent / "inputs/tables"
ANSWERS = list(csv.reader((TABLES / "answers.csv").read_text("utf-8").splitlines()))[1:]
# Where the answer is "told": the cause and the cure that must be named.
TOLD = {
    "numbered-columns-tbd.csv": ("line 2, column 3 (Gain): 'TBD'", "put a number"),
    "projects.csv": ("capacity", "give "),
    "pairs-without-header.txt": ("`5 40` is read as the item count", "--no-header"),
    "team-size.csv": ("'Budget' could be meant", "--weight-column"),
    "profit-margin.csv": ("'NPV' could be meant", "--profit-column"),
    "pieces.csv": ("'piece(s)' may give the copies", "--quantity-column 4"),
    "in-stock.csv": ("'In stock' may give the copies", "--quantity-column 4"),
    "unknown-key.json": ("unknown key 'max_items'", "remove"),
    "solver-sheet.csv": ("line 9", "--totals skip"),
    "header-only.csv": ("no items", "add a row"),
    "filtered-rows.xlsx": ("rows 3, 7: hidden", "--hidden skip"),
    "error-row.xlsx": ("row 4: left out, with only errors", "mend"),
    "mixed-units.csv": ("line 4, column 2 (Weight): g follows kg", "one unit"),
    "minizinc.dzn": ("MiniZinc", "in a table"),
    "uncalculated-formula.xlsx": ("row 5: a formula in 'cost' is read as 0", "recalculate"),
}
RIGHT_WITH_A_WARNING = "weight-first.txt", "sections.csv", "hidden-sheet.xlsx"


@pytest.mark.parametrize(("file", "arguments", "answer"), ANSWERS)
def test_each_has_its_answer(command, file, arguments, answer):
    ran = command("solve", TABLES / file, "--json", *shlex.split(arguments))
    if answer.endswith("told") and file in TOLD:
        (line,) = ran.err.splitlines()
        assert all(part in line for part in TOLD[file])
    else:
        (record,) = ran.records
        assert (record["profit"], record["status"]) == (int(answer.split()[0]), "optimal")
        assert bool(ran.err) == (file in RIGHT_WITH_A_WARNING)


@pytest.mark.parametrize(
    ("file", "arguments", "profit"),
    [
        ("team-size.csv", "--capacity 1000 --weight-column Budget", 1540),
        ("profit-margin.csv", "--capacity 1000 --profit-column NPV", 1540),
        ("pieces.csv", "--capacity 70 --quantity-column 4", 316),
        ("in-stock.csv", "--capacity 70 --quantity-column none", 147),
        ("filtered-rows.xlsx", "--capacity 1000 --hidden keep", 1540),
        ("filtered-rows.xlsx", "--capacity 1000 --hidden skip", 1500),
        ("hidden-sheet.xlsx", "--capacity 1000 --sheet Plan", 1540),
        ("pairs-without-header.txt", "--capacity 80 --format plain", 41),
        ("weight-first.txt", "--format plain --weight-column 1", 1540),
        ("projects.csv", "--capacity 1000 --capacity 1000", 1540),
    ],
)
def test_the_named_option_settles_the_doubt(command, file, arguments, profit):
    ran = command("solve", TABLES / file, "--json", *shlex.split(arguments))
    assert (ran.records[0]["profit"], ran.err) == (profit, "")


def test_the_result_names_the_sheet_and_the_columns(command):
    arguments = "solve", TABLES / "hidden-sheet.xlsx", "--capacity", 1000
    (record,) = command(*arguments, "--json").records
    assert record["sheet"] == "Plan"
    assert record["columns"] == {"profit": "Gain 2027", "weight": "Outlay", "name": "Project"}
    assert "  sheet   Plan\n" in command(*arguments).out
    assert command("solve", "KP1", "--json").records[0]["columns"] is None
