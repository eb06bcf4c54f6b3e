"""Tables that lie on their side, or beside another."""

import io

import pytest

import ksa
from tests.conftest import need

ACROSS = "Project,A,B,C,D\nNPV,10,17,16,8\nCost,48,96,80,32\n"
ITEMS = ["Name,Cost,Value", "A,48,10", "B,96,17", "C,80,16", "D,32,8"]


def is_the_table(instance):
    return (instance.names, instance.profits, instance.weights) == (
        tuple("ABCD"),
        (10, 17, 16, 8),
        (48, 96, 80, 32),
    )


@pytest.mark.parametrize(
    "content",
    [
        ACROSS,
        ACROSS.replace(",", ";"),
        ACROSS.replace(",", "\t"),
        ACROSS.replace(",", "   "),
        ACROSS.replace("Project", ""),
        "Capital budget 2027\n\n" + ACROSS,
        "".join(f",{line}\n" for line in ACROSS.splitlines()),
        ACROSS + "Mandatory,,yes,,\n",
        ACROSS + "\nNote: all in thousands of dollars.\n",
        "| " + ACROSS.replace(",", " | ").replace("\nNPV", "\n|--|--|--|--|--|\nNPV"),
    ],
)
def test_items_across_the_columns(heard, content):
    instance, said = heard(content, capacity=160)
    assert (is_the_table(instance), said) == (True, "")
    assert "each column of the file is read as an item" in ksa.solve(instance).note


@pytest.mark.parametrize("content", [ACROSS + "Budget,160\n", "Budget: 160\n\n" + ACROSS])
def test_their_budget_is_found(heard, content):
    instance, said = heard(content)
    assert (is_the_table(instance), instance.capacity, said) == (True, 160, "")


def test_their_rules_totals_and_errors(heard):
    ruled = heard(ACROSS + "Must,,yes,,\n", capacity=160, rules=["include where Must is yes"])[0]
    assert ksa.solve(ruled).names == ("A", "B")
    totalled = "Project,A,B,C,D,Total\nNPV,10,17,16,8,51\nCost,48,96,80,32,256\n"
    assert "column 6: this looks like a totals row" in heard(totalled, capacity=9)[1]
    assert "column 3, line 2 (NPV): 'x'" in heard(ACROSS.replace("17", "x"), capacity=9)[1]


def test_their_numbers_name_them(heard):
    instance, said = heard("i,1,2,3,4\nv,10,40,30,50\nw,5,4,6,3\n", capacity=10)
    assert (ksa.solve(instance).names, said) == (("2", "4"), "")


def test_their_hidden_columns(heard):
    book = need("openpyxl").Workbook()
    for line in ACROSS.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.active.column_dimensions["C"].hidden = True
    book.save(stream := io.BytesIO())
    assert "column 3: hidden" in heard(stream.getvalue(), capacity=9)[1]
    assert heard(stream.getvalue(), capacity=9, hidden="skip")[0].names == tuple("ACD")


def side_by_side(left, right, gap=",,"):
    rows = max(len(left), len(right))
    padded = [[*side, *["," * side[-1].count(",")] * (rows - len(side))] for side in (left, right)]
    return "".join(f"{a}{gap}{b}\n" for a, b in zip(*padded, strict=True))


ENTRIES = ["Entry,Contest,Fee", *(f"{500 + number},Cup,1" for number in range(9))]
STORES = ["Item,Qty", *(f"Store {number},{number + 2}" for number in range(8))]


@pytest.mark.parametrize(
    "content",
    [
        side_by_side(ENTRIES, [",,", "Help,,", ",,", *ITEMS]),
        side_by_side(ENTRIES, [",,", *ITEMS]),
        side_by_side(ENTRIES, [",,", ",,", *ITEMS], gap=","),
        side_by_side(ENTRIES, ITEMS),
        side_by_side(ITEMS, STORES),
        side_by_side(STORES, ITEMS),
        side_by_side(STORES[:3], ITEMS),
    ],
)
def test_a_table_beside_another(heard, content):
    instance, said = heard(content, capacity=160)
    assert (is_the_table(instance), instance.quantities, said) == (True, None, "")
    assert "not those beside it" in ksa.solve(instance).note


def test_a_table_that_starts_below_another(heard):
    instance, said = heard(side_by_side(ENTRIES[:3], [",,"] * 4 + ITEMS), capacity=160)
    assert (is_the_table(instance), said) == (True, "")


def test_a_budget_in_the_other_table_still_counts(heard):
    instance, said = heard(side_by_side(["Budget,160", "Year,2027"], [",,", ",,", *ITEMS]))
    assert (is_the_table(instance), instance.capacity, said) == (True, 160, "")


def test_an_empty_column_within_one_table_parts_nothing(heard):
    content = "Name,Team,,Cost,Value,,Note,Must\nA,x,,48,10,,a,\nB,x,,96,17,,,yes\n"
    content += "C,y,,80,16,,,\nD,y,,32,8,,,\n"
    instance, said = heard(content, capacity=160, rules=["include where Must is yes"])
    assert (is_the_table(instance), said, ksa.solve(instance).note) == (True, "", None)


def test_a_second_table_that_could_be_meant_is_named(heard):
    instance, said = heard(side_by_side(ITEMS, [",,", *ITEMS]), capacity=160)
    assert (is_the_table(instance), "from column 5 on is left out" in said) == (True, True)


def test_the_output_has_only_the_table_that_was_read(command, tmp_path):
    (path := tmp_path / "in.csv").write_text(side_by_side(ENTRIES, [",,", *ITEMS]))
    command("solve", path, "--capacity", 40, "--output", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text("utf-8") == "Name,Cost,Value\nD,32,8\n"
