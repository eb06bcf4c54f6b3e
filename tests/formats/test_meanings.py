"""Files on which a rule could mean something else. inputs/meanings/answers.csv has the answers."""

import csv
import shlex
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "inputs/meanings"
ANSWERS = list(csv.reader((FILES / "answers.csv").read_text("utf-8").splitlines()))[1:]
# Where the answer may be "told": the cause and the cure that must be named.
TOLD = {
    "two-positions.csv": ("'Position is C' does not match 'F/C'", "'Position has C'"),
    "limit-then-each.csv": ("'each' would be lost", "'exclude where Games < 20'"),
    "line-amounts.csv": ("'Amount' is already 'Qty' x 'Unit price'", "--quantity-column none"),
    "yes-spellings.csv": ("does not match 'Y' or 'TRUE'", "spell them alike"),
    "team-spellings.csv": ("or 'Ops.' apart from 'Ops'", "spell them alike"),
}


@pytest.mark.parametrize(("file", "arguments", "answer"), ANSWERS)
def test_each_has_its_answer(command, file, arguments, answer):
    ran = command("solve", FILES / file, "--json", *shlex.split(arguments))
    if answer.endswith("told") and file in TOLD:
        assert all(part in ran.err for part in TOLD[file])
    else:
        (record,) = ran.records
        assert (str(record["profit"]), record["status"]) == (answer.split()[0], "optimal")
        assert ran.err == "" or "skipped as totals" in ran.err


@pytest.mark.parametrize(
    ("row", "old", "new"),
    [
        (0, " is ", " has "),
        (3, "--minimize", "--quantity-column none --minimize"),
        (6, "--capacity", "--name-column Nickname --capacity"),
    ],
)
def test_the_named_cure_gives_the_answer(command, row, old, new):
    file, arguments, answer = ANSWERS[row]
    ran = command("solve", FILES / file, "--json", *shlex.split(arguments.replace(old, new)))
    assert (ran.records[0]["profit"], ran.err) == (int(answer.split()[0]), "")
