"""Small files of the kinds that break knapsack tools. inputs/answers.csv has their answers."""

import csv
from decimal import Decimal
from pathlib import Path

import pytest

INPUTS = Path(__file__).parent / "inputs/numbers"
ANSWERS = list(csv.reader((INPUTS / "answers.csv").read_text("utf-8").splitlines()))[1:]
ERRORS = {
    "row-missing.txt": "4 items declared and 3 found",
    "not-a-number.csv": "line 3, column 2 (weight)",
}


@pytest.mark.parametrize(("file", "capacity", "answer"), ANSWERS)
def test_each_has_its_answer(command, file, capacity, answer):
    ran = command("solve", INPUTS / file, "--json", *(["--capacity", capacity] if capacity else []))
    if answer.startswith("error"):
        assert file in ran.error()
        assert ERRORS[file] in ran.error()
    else:
        (record,) = ran.records
        assert (record["profit"], record["status"]) == (Decimal(answer.split()[0]), "optimal")
