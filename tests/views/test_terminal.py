import re
import sys
from pathlib import Path

import pytest
from wcwidth import wcswidth

EXAMPLES = Path(__file__).parents[2] / "docs" / "examples"
WIDE = "\u6771\u4eac\u90fd\u5e81\u820e\u306e\u6539\u4fee" * 3


@pytest.fixture
def table(tmp_path):
    rows = f"{WIDE},x,1234567.25,9876543,4\nA long name of plain words,y,5,7,1\ne\u0301,y,6,1,1\n"
    (path := tmp_path / "plan.csv").write_text(f"Name,Team,Cost,Value,Staff\n{rows}", "utf-8")
    return path, "--capacity=2000000", "--rule=count per Team <= 2", "--rule=Staff <= 9"


@pytest.mark.parametrize("name", ["solve", "explain", "frontier"])
@pytest.mark.parametrize("width", [30, 45, 80])
def test_nothing_is_wider_than_the_terminal_and_no_number_is_cut(
    command, table, monkeypatch, name, width
):
    monkeypatch.setenv("COLUMNS", str(width))
    out = command(name, *table, *["--vary=Cost"] * (name == "frontier")).out
    assert max(map(wcswidth, out.splitlines())) <= width
    assert "1234578.25" in out
    assert sum(map(out.count, set(WIDE))) >= len(WIDE)


def test_a_plan_fits_the_terminal_too(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    out = command("pack", EXAMPLES / "cuts.csv", "--bin=4.8 m", "--kerf=3 mm").out
    assert max(map(len, out.splitlines())) <= 40


def test_columns_line_up_beside_wide_characters(command, table):
    lines = command("solve", *table).out.split("\n\n")[1].splitlines()
    assert len(set(map(wcswidth, lines))) == 1


@pytest.mark.parametrize(
    ("is_terminal", "no_colour", "has_colour"),
    [(True, "", True), (True, "1", False), (False, "", False)],
)
def test_colour_is_only_for_a_terminal_that_wants_it(
    command, table, monkeypatch, is_terminal, no_colour, has_colour
):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    monkeypatch.setenv("NO_COLOR", no_colour)
    monkeypatch.setenv("TERM", "xterm")
    assert ("\x1b[" in command("solve", *table).out) == has_colour


def test_a_long_choice_is_cut_but_its_totals_are_whole(command, tmp_path):
    rows = "".join(f"thing {at},1,2\n" for at in range(80))
    (path := tmp_path / "many.csv").write_text(f"Name,Cost,Value\n{rows}")
    out = command("solve", path, "--capacity=70").out
    assert len(re.findall(r"thing \d", out)) == 50
    assert "... and 20 more; --output chosen.csv or --json gives them all" in out
    assert re.search(r"Total \(70 of 80\) +70 +140\n", out)
