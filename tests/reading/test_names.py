"""Items go by the names that their owners know them by."""

import pytest

import ksa

TRACKER = """Created,Project name,Issue key,Summary,Value,Cost,Needs
2031-01-05,Portal,WEB-1,Reset link,2,4,{}
2031-01-06,Portal,WEB-2,Audit log,3,2,{}
2031-01-07,Portal,WEB-3,Bulk edit,9,3,{}
"""


def printed_items(command, tmp_path, text):
    (path := tmp_path / "file.csv").write_text(text)
    out = command("solve", path, "--capacity", 4).out
    return [line.split("  ")[1] for line in out.split("\n\n")[1].splitlines()[2:-2]]


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("No.,Value,Cost\n1,1,5\n2,5,2\n3,6,2\n", ["No. 2", "No. 3"]),
        ("Value,Cost\n1,5\n5,2\n6,2\n", ["line 3", "line 4"]),
        ("Item,Value,Cost\nTent,1,5\nRope,5,2\nRope,6,2\n", ["Rope (line 3)", "Rope (line 4)"]),
    ],
)
def test_no_bare_position_is_printed(command, tmp_path, text, labels):
    assert printed_items(command, tmp_path, text) == labels


def test_a_date_or_a_constant_does_not_name_the_items(read):
    assert read(TRACKER.format("", "", ""), capacity=5).names[0] == "Reset link"
    ledger = "Date,Account,Invoice,Amount\n2031-01-05,Main,1041,5\n2031-01-06,Main,1042,7\n"
    assert read(ledger, minimize="count", rule="Amount = 7").names == ("1041", "1042")


@pytest.mark.parametrize("name", ["WEB-3", "Bulk edit", "web-3"])
def test_an_item_answers_to_its_id_and_to_its_name(read, name):
    instance = read(TRACKER.format("", "", ""), capacity=9, rule=f"exclude {name}")
    assert instance.conditions["exclude"] == (2,)


@pytest.mark.parametrize(
    ("cell", "profit"),
    [
        ("WEB-1", 5),
        ("WEB-1 or Audit log", 12),
        ('"WEB-2\nReset link"', 5),
        *((word, 12) for word in ("none", "None", "n/a", "-")),
    ],
)
def test_a_cell_of_prerequisites(read, cell, profit):
    instance = read(TRACKER.format("", "", cell), capacity=6, requires_column="Needs")
    assert (ksa.solve(instance).profit, instance.doubts) == (profit, ())


def test_either_prerequisite_is_still_needed(read):
    instance = read(TRACKER.format("", "", "WEB-1 or WEB-2"), capacity=4, requires_column="Needs")
    assert ksa.solve(instance).profit == 3


def test_several_columns_of_prerequisites_all_count(command, tmp_path):
    text = "Item,Value,Cost,After,Needs\na,1,2,,\nb,1,2,,\nc,9,2,a,\nd,8,2,,b\n"
    (path := tmp_path / "file.csv").write_text(text)
    columns = "--requires-column", "After", "--requires-column", "Needs"
    assert command("solve", path, "--capacity", 6, "--json", *columns).records[0]["profit"] == 11


def test_a_title_answers_without_its_unit_only_if_it_is_the_only_one(heard):
    question = {"maximize": "NPV", "rule": "count <= 1"}
    assert heard("Item,NPV (\u20ac),Cost\na,3,1\n", **question)[0].profits == (3,)
    assert heard("Item,NPV (\u20ac),NPV ($)\na,3,1\n", **question)[0] is None


def test_a_name_that_is_another_items_id_is_doubted(heard):
    text, rule = "ID,Title,Value,Cost\n403,Login,2,4\n404,Search,1,4\n405,404,6,3\n", "include 404"
    assert "give --name-column 'ID'" in heard(text, capacity=6, rule=rule)[1]
    instance, said = heard(text, capacity=6, rule=rule, name_column="ID")
    assert (instance.conditions["include"], said) == ((1,), "")


@pytest.mark.parametrize(
    "text",
    [
        ",id,title,value,cost,needs\n0,1,a,2,4,\n1,2,b,9,3,1.0\n2,3,c,6,3,\n",
        "ID,Title,Value,Cost,Needs\n1.10,a,2,4,\n1.2,b,9,3,1.10\n1.1,c,6,3,\n",
    ],
)
def test_ids_work_beside_row_numbers_and_as_an_outline(read, text):
    assert read(text, capacity=7, requires_column="needs").conditions["requires"] == ((1, 0),)
