import re
from pathlib import Path

import pytest

from tests.reading.test_exports import ANSWERS, FILES

PLAN = """Plan for 2031
ID,Project,Due,Value,Weight,Unit,Tags,Urgent
P1,Depot,2031-01-05,10,4,kg,a;b,yes
Outdoors,,,,,,,
P2,Fleet,2031-02-06,7,3,kg,b,no
Total,,,17,7,,,
"""


def grid(out):
    lines = out.partition("columns")[2].partition("left out")[0].splitlines()[1:-1]
    return {row[0]: row[1:3] for row in (re.split(r"  +", line.strip()) for line in lines)}


def test_it_tells_the_header_the_columns_and_the_rows_left_out(command, tmp_path):
    (path := tmp_path / "plan.csv").write_text(PLAN)
    ran = command("inspect", path, "--rule", "exclude where Urgent is no", "--capacity", 5)
    assert ran.status == 0
    assert ran.out.startswith("plan: 2 items\n  header    line 2 ")
    assert grid(ran.out) == {
        "ID": ["identifier", "another name"],
        "Project": ["name", "name"],
        "Due": ["date", "not used"],
        "Value": ["amount", "profit"],
        "Weight": ["amount", "weight"],
        "Unit": ["unit", "unit of Weight"],
        "Tags": ["list", "not used"],
        "Urgent": ["flag", "in a rule or goal"],
    }
    assert "line 1 (Plan for 2031): it is outside the table" in ran.out
    assert "line 4 (Outdoors): it lacks its numbers" in ran.out
    assert "line 6 (Total, 17, 7): it looks like a total; --totals keep" in ran.out
    assert "--totals skip" in ran.out.partition("to solve")[2]


@pytest.mark.parametrize("file", [row[0] for row in ANSWERS if "without-header" not in row[0]])
def test_it_needs_no_option_to_show_an_export(command, file):
    ran = command("inspect", FILES / file)
    titles = Path(FILES / file).read_text("utf-8").partition("\n")[0].split(",")
    assert ran.status == 0
    assert list(grid(ran.out)) == list(dict.fromkeys(titles))


def test_a_benchmark_file_has_only_items_and_a_capacity(command):
    assert command("inspect", "KP11").out.startswith("KP11: 100 items\n  capacity  1100")
