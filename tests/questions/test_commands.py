import csv
import re

import pytest

import ksa
from tests.conftest import need

TABLE = "Name,Cost,Value\nTent,4,10\nRope,2,3\nLamp,2,3\nStove,3,8\nPiano,9,1\n"


@pytest.fixture
def path(tmp_path):
    (own := tmp_path / "kit.csv").write_text(TABLE)
    return own


def rows_of(out, title):
    table = next(
        part for part in out.split("\n\n") if part.lstrip().startswith(title) and "--" in part
    )
    return [re.split(r" {2,}", line.strip()) for line in table.splitlines()[2:]]


def test_the_frontier_shows_each_step_todays_budget_and_what_is_always_in(command, path):
    out = command(
        "frontier", path, "--capacity=8", "--to=9", "--rule=exclude Lamp", "--vary=Cost"
    ).out
    assert rows_of(out, "Cost  Value") == [
        ["0", "0"],
        ["2", "3", "+3", "Rope"],
        ["3", "8", "+5", "Stove", "Rope"],
        ["4", "10", "+2", "Tent", "Stove"],
        ["5", "11", "+1", "Rope, Stove", "Tent"],
        ["6", "13", "+2", "Tent", "Stove"],
        [">", "7", "18", "+5", "Stove", "Rope"],
        ["9", "21", "+3", "Rope"],
    ]
    assert rows_of(out, "Name") == [["Tent", "6"], ["Stove", "7"], ["Rope", "9"]]
    axis = re.search(r"\+([-^]+)\n", out)[1]
    assert axis.index("^") == round(8 / 9 * (len(axis) - 1))


def test_the_frontier_needs_no_budget_and_gives_one_result_a_line(command, path):
    records = command("frontier", path, "--vary=Cost", "--from=5", "--to=7", "--json").records
    assert [(own["spend"], own["profit"]) for own in records] == [(5, 11), (6, 13), (7, 18)]
    (plain,) = command("solve", path, "--capacity=7", "--json").records
    assert records[0].keys() - plain.keys() == {"spend"}


def test_a_long_frontier_says_what_it_leaves_out_and_its_file_has_all(command, tmp_path):
    out = command("frontier", "KP11", "--output", tmp_path / "all.csv").out
    count = len(ksa.frontier(ksa.load("KP11")))
    assert re.search(rf"these are choices [\d,]+ to [\d,]+ of {count:,};", out)
    with (tmp_path / "all.csv").open() as stream:
        assert len(list(csv.DictReader(stream))) == count > 100


def test_a_vast_frontier_is_refused_and_steps_give_an_overview(command, tmp_path):
    rows = "".join(f"item {at},{2**at},{2**at}\n" for at in range(40))
    (path := tmp_path / "vast.csv").write_text(f"Name,Cost,Value\n{rows}")
    assert "--steps" in command("frontier", path, "--vary=Cost").error()
    records = command("frontier", path, "--vary=Cost", "--steps=4", "--json").records
    assert [own["spend"] for own in records] == [at * (2**40 - 1) // 3 for at in range(4)]


def test_a_vast_frontier_under_rules_is_refused_long_before_it_is_walked(command, path):
    rows = "".join(f"item {at},{2**at},{2**at}\n" for at in range(24))
    path.write_text(f"Name,Cost,Value\n{rows}")
    assert "--steps" in command("frontier", path, "--vary=Cost", "--rule=count <= 20").error()


def test_the_explanation_gives_costs_swaps_ties_and_the_rule_that_forbids(command, path):
    out = command("explain", path, "--capacity=9", "--rule=include Tent").out
    near, piano = rows_of(out, "Left out")
    assert near[1:3] == ["21", "0"]
    assert {near[0], near[3].removeprefix("just as good; drop ")} == {"Rope", "Lamp"}
    assert piano == ["Piano", "forbidden by 'Cost <= 9' together with 'include Tent'"]
    assert rows_of(out, "Chosen")[1:] == [
        ["Stove", "16", "-5", f"add {near[0]}"],
        ["Tent", "required by 'include Tent'"],
    ]
    assert rows_of(out, "Rule") == [
        ["Cost <= 9", "25", "+4", f"add {near[0]}, Piano"],
        ["include Tent", "21", "0", "it costs nothing"],
    ]


def test_a_tie_that_a_further_goal_breaks_is_not_called_just_as_good(command, path):
    path.write_text("Name,Cost,Value\nTent,4,10\nHut,5,10\n")
    out = command("explain", path, "--capacity=5", "--then-minimize=Cost").out
    assert rows_of(out, "Left out") == [
        ["Hut", "10", "0", "Cost becomes 5 in place of 4; drop Tent"]
    ]


def test_the_explanations_json_adds_two_keys_to_the_result(command, path):
    (record,) = command("explain", path, "--capacity=7", "--json").records
    (plain,) = command("solve", path, "--capacity=7", "--json").records
    assert record.keys() - plain.keys() == {"otherwise", "without"}
    tent, *_, piano = record["otherwise"]
    assert [tent[key] for key in ("profit", "status", "added", "dropped")] == [
        14,
        "optimal",
        [1, 2],
        [0],
    ]
    assert (piano["profit"], piano["status"]) == (None, "infeasible")
    assert [(own["rule"], own["profit"]) for own in record["without"]] == [("Cost <= 7", 25)]


def test_one_item_can_be_asked_about_by_its_name_or_its_line(command, path):
    for name in "stove", "line 5":
        (record,) = command("explain", path, "--capacity=7", "--item", name, "--json").records
        assert [(own["item"], own["profit"]) for own in record["otherwise"]] == [(3, 13)]
    assert "did you mean 'Stove'" in command("explain", path, "--capacity=7", "--item=Stov").error()
    assert "no item 'line 9'" in command("explain", path, "--capacity=7", "--item=line 9").error()


def test_a_name_wins_over_a_line(command, path):
    path.write_text("Name,Cost,Value\nTent,4,10\nline 2,5,1\n")
    (record,) = command("solve", path, "--capacity=5", "--rule=include line 2", "--json").records
    assert record["items"] == [1]


def test_the_workbooks_hold_numbers_and_keep_text(command, path, tmp_path):
    path.write_text("Name,Cost,Value\n=1+1,$4.50,10\nRope,$2.00,3\n")
    command("frontier", path, "--vary=Cost", "--output", tmp_path / "a.xlsx")
    command("explain", path, "--capacity=5", "--output", tmp_path / "b.xlsx")
    steps, why = (need("openpyxl").load_workbook(tmp_path / name) for name in ("a.xlsx", "b.xlsx"))
    assert list(steps["Frontier"].values)[3] == (4.5, 10, 7, "=1+1", "Rope")
    assert steps["Frontier"]["D4"].data_type == "s"
    assert list(why["Otherwise"].values)[1] == ("Rope", "left out", 3, -7, "drop =1+1")


def test_steps_that_crowd_behind_one_large_item_are_not_taken_for_a_vast_frontier(command, path):
    path.write_text("Name,Value,Cost\nPlant,900,9000000\nA,1,1\nB,2,2\nC,4,4\nD,8,8\n")
    assert (
        len(command("frontier", path, "--vary=Cost", "--rule=count <= 4", "--json").records) == 31
    )


def test_a_capacity_is_named_with_its_unit(command, path):
    path.write_text("Name,Weight,Value\nTent,4 kg,10\nRope,1500 g,3\n")
    assert (
        rows_of(command("explain", path, "--capacity=5 kg").out, "Rule")[0][0] == "Weight <= 5000 g"
    )


def test_a_rule_that_bars_a_row_without_a_price_is_not_priced_as_if_that_were_free(command, path):
    path.write_text("Name,Cost,Value\nTent,4,10\nSofa,TBC,8\nRope,1,1\n")
    words = "explain", path, "--capacity=5", "--rule=exclude Sofa", "--rule=exclude Rope"
    ran = command(*words, "--json")
    found = [(own["profit"], own["status"]) for own in ran.records[0]["without"]]
    assert found == [(10, "optimal"), (None, "unknown"), (11, "optimal")]
    assert "'exclude Sofa' bars a row that lacks a number" in ran.err
