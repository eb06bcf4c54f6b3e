"""No row that could be an item is dropped unannounced, and no other row counts as one."""

import pytest

from tests.reading.works import NAMES, is_whole, rows, table

BY_NUMBER = {"weight_column": 2, "profit_column": 3, "capacity": 1000}
FLAGGED = "Project,Cost,Value,Pick\nA,340,520,{0}\nB,410,700,{1}\nC,120,150,{0}\nD,90,170,{1}\n"


@pytest.mark.parametrize("header", ["Job,A,B\n", "Plan\nJob,A,B\n", ""])
@pytest.mark.parametrize(
    "cells",
    ["340,TBD", "TBD,TBD", "?,5", "n/a,#N/A", "~300,500", ",520", "ask Ann,not yet", "3-4,9"],
)
def test_a_first_row_without_its_numbers_is_never_lost_in_silence(heard, header, cells):
    if not header and cells == "ask Ann,not yet":
        return  # nothing tells it from a header
    _, said = heard(f"{header}Pump,{cells}\n{rows()}", **BY_NUMBER)
    assert f"line {header.count(chr(10)) + 1}" in said


def test_a_row_of_numbers_above_the_header_is_announced(heard):
    instance, said = heard("Pump,5,6\n" + table(), capacity=9)
    assert is_whole(instance)
    assert "line 1: left out, since line 2 is taken for the header" in said


@pytest.mark.parametrize(
    "content",
    [
        "Works for 2027\nAuthor,Ann\nVersion,3\n\n" + table(),
        "Year,2027,Version,3,\n" + table("Project,Cost,Value,Note,Owner"),
        "Budget 2027\n" + table(),
        table("Project,Cost,Value\n,kg,EUR"),
        table("Project,Cost,Value\nUnits,(k g),[points]"),
        table("Project,Cost,Value\n-,hours,"),
        table("Project,Cost,Value\n,kg,pts"),
        table() + "\nLast updated,2025-03-01\n",
        table() + "* estimated",
        table() + "\nPrices are from last spring, before tax, rounded, and may change\n",
        table() + "Source: the office\n(1) See the appendix\n",
        table().replace("New lift", "\nNew lift"),
        table().replace("\n", "\n\n"),
        table("No,Project,Cost,Value,Owner", "{1},{0},{1},{2},Ann"),
    ],
)
def test_what_is_plainly_no_item_draws_no_warning(heard, content):
    instance, said = heard(content, capacity=1000)
    assert (said, is_whole(instance), instance.names) == ("", True, NAMES)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("Outdoors,,", "line 5: left out, for lack of numbers"),
        ("Outdoors", "line 5: left out, for lack of numbers"),
        ("Project,Cost,Value", "line 5: left out, for lack of numbers"),
    ],
)
def test_a_heading_between_items_is_left_out_and_announced(heard, row, problem):
    instance, said = heard(table().replace("New lift", f"{row}\nNew lift"), capacity=9)
    assert is_whole(instance)
    assert problem in said


@pytest.mark.parametrize("row", ["Pump,,", "Pump,5,", "Cap,20,", "* Pump,TBD,TBD", "#N/A,#N/A,"])
def test_a_last_item_without_its_numbers_is_no_footnote(heard, row):
    assert "line 8" in heard(table() + row, capacity=9)[1]


@pytest.mark.parametrize(
    "cell",
    [
        "Budget,1000,",
        "Budget:,,$1000",
        "Total budget (EUR),1k",
        "Max cost,1000,EUR",
        "Presupuesto disponible,1000",
        "Spending cap = 1000",
        "# capacity: 1000",
        "Kapazität,1000",
        "Presupuesto,1000",
        "Budget\n1000",
        "Budget (thousands),1",
    ],
)
@pytest.mark.parametrize("place", ["{cell}\n\n{table}", "{table}\n{cell}\n", "{table}{cell}"])
def test_the_capacity_may_stand_in_a_labelled_cell(heard, cell, place):
    content = place.format(cell=cell, table=table())
    instance, said = heard(content)
    assert (said, is_whole(instance), instance.capacity) == ("", True, 1000)
    assert heard(content, capacity=7)[0].capacity == 7


@pytest.mark.parametrize("top", [("Budget,1000", ","), (",", "Budget,1000"), ("Budget,", "1000,")])
def test_the_capacity_may_stand_beside_the_table(heard, top):
    lines = table().splitlines()
    lines[:2] = [f"{line},,{cells}" for line, cells in zip(lines, top, strict=False)]
    instance, said = heard("\n".join(lines))
    assert (said, is_whole(instance), instance.capacity) == ("", True, 1000)


@pytest.mark.parametrize(
    ("above", "capacity", "problem"),
    [
        ("Budget 2027", None, "states no capacity"),
        ("Budget,2027", 2027, "may be a year"),
        ('Budget,"1,000"', 1000, "read as thousands"),
        ("Budget,1000\nMax weight,50", None, "lines 1, 2: each states a limit"),
        ("Max hours,40", 40, "'Max hours' is taken for the limit on 'Cost'"),
        ("Budget,1000\nAlready spent,20", 1000, "line 2: the answer takes no account"),
        ("Budget,1000\nMax items,3", 1000, "line 2: the answer takes no account of this limit"),
    ],
)
def test_an_unclear_limit_is_announced(heard, above, capacity, problem):
    instance, said = heard(f"{above}\n{table()}")
    assert (instance and instance.capacity) == capacity
    assert problem in said


@pytest.mark.parametrize("flags", [(0, 1), ("no", "yes"), ("FALSE", "TRUE"), ("", "x")])
@pytest.mark.parametrize("summary", ["\nOur plan,500,870,", "Selected,500,870,2", "\n,500,870,2"])
def test_the_sums_of_a_choice_are_totals(heard, flags, summary):
    content = FLAGGED.format(*flags) + summary
    assert "looks like a totals row" in heard(content, capacity=9)[1]
    assert heard(content, capacity=9, totals="skip")[0].names == tuple("ABCD")
    assert heard(content, capacity=9, totals="keep")[1] == ""


@pytest.mark.parametrize(
    "content",
    [
        table() + "Chosen,500,870",
        table() + "Max,560,810",
        table() + ",500,870",
        table() + "\nOur plan,960,1540",
        table() + "\nTypical,303,472",
        FLAGGED.format(0, 0).replace("D,90,170,0", "D,90,170,1") + "Portfolio,600,900,",
        "Item,Cost,Value\nHall,30,50\nA,10,20\nB,20,30\nYard,12,17\nC,5,9\nD,7,8\n",
        "Item,Cost,Value\nA,10,20\nB,20,30\nHall,30,50\nC,5,9\nD,7,8\nYard,12,17\n",
    ],
)
def test_a_likely_summary_stays_with_a_warning(heard, content):
    assert "read as an item, though it may be a total" in heard(content, capacity=9)[1]


OWNED = table("Project,Cost,Value,Owner", "{},{},{},Ann")
APPROVED = table("Project,Cost,Value,Approved", "{},{},{},yes")
CODED = table("Code,Description,Cost,Value", "P{1},{0},{1},{2}")
NUMBERED = table("No,Description,Cost,Value", "{2},{0},{1},{2}")
NOTED = table("Cost,Value,Note", "{1},{2},{0}")


@pytest.mark.parametrize(
    "content",
    [
        APPROVED.replace("560,810,yes", "560,810,"),  # the largest so far
        APPROVED + "Pool,900,990,",
        FLAGGED.format(0, 1).replace("C,120,150,0", "C,600,800,"),
        OWNED + "\nPool,200,310,",
        OWNED + "\nPool,200,310,\nShed,50,60,Bo",
        OWNED.replace("520,Ann\n", "520,\n\n"),
        CODED + "P7,,200,310",
        NUMBERED + "7,,200,310",
        NOTED + "200,310,",
    ],
)
def test_one_empty_text_makes_no_item_a_suspect(heard, content):
    instance, said = heard(content, capacity=1000)
    _header, *items = filter(None, content.splitlines())
    assert (said, len(instance)) == ("", len(items))


@pytest.mark.parametrize(
    "content",
    [
        OWNED + "\nOur plan,500,870,",  # the roof and the garden
        OWNED + "\nOur plan,999,999,",
        OWNED + "\n,200,310,",
        OWNED.replace("Owner\n", "Owner\nOur plan,500,870,\n\n"),
        OWNED + "Shed,7,9,Bo\n" * 20 + "\nOur plan,550,1000,",
        CODED + "Plan,,500,870",
        NOTED + "500,870,",
        NOTED + "303,472,",  # the means
        table() + ",200,310",
        table("Cost,Value,Project", "{1},{2},{0}") + "200,310,",
        table("Project,Cost,Value,Staff", "{},{},{},2") + "\nOur plan,200,310,",
        FLAGGED.format("no", "yes") + "Portfolio,600,900,",
    ],
)
def test_an_empty_cell_with_a_further_sign_still_marks_a_summary(heard, content):
    assert "may be a total" in heard(content, capacity=1000)[1]


def test_a_solver_sheets_whole_foot_is_understood(heard):
    foot = "\nChosen,500,870,\nBudget,1000,,\nLeft,500,,\n"
    instance, said = heard(FLAGGED.format(0, 1) + foot, totals="skip")
    assert (instance.names, instance.capacity) == (tuple("ABCD"), 1000)
    assert "line 9: left out as a summary" in said


@pytest.mark.parametrize(
    "content",
    [
        "Project | Cost | Value\n--- | --- | ---\n" + rows("{} | {} | {}"),
        "Words, more.\n\n|Project|Cost|Value|\n|-|-|-|\n" + rows("|**{}**|{}|`{}`|") + "\nEnd",
        "+--+\n| Project | Cost | Value |\n+--+\n" + rows("| {} | {} | {} |") + "+--+\n(6 rows)",
        "│ Project │ Cost │ Value │\n├──┼──┤\n" + rows("│ {} │ {} │ {} │"),
        "Project       Cost  Value\n------------  ----  -----\n" + rows("{:12}  {:4}  {:5}"),
        "Works, 2027\n\nProject name   Net cost   Value\n" + rows("{:15}{:<11}{}"),
        "     Project Cost Value  Note\n" + rows("{:>12} {:4} {:5}"),
        "Project       Note  Cost     Value\n" + rows("{:20}{:3} kg   $ {}") + "\n* a note\n",
        ("Project        Cost  Value\n" + rows("{:15}{}   {}")).replace(" ", "\xa0"),
        "Project\tCost  Value\n" + rows("{}\t{}   {}"),
    ],
)  # fmt: skip
def test_a_table_drawn_for_the_eye_is_read(heard, content):
    instance, said = heard(content, capacity=1000)
    assert (said, is_whole(instance), instance.names) == ("", True, NAMES)


def test_numbers_in_aligned_names_stay_in_the_names(heard):
    content = "item      weight  value  note\npallet 1      46     90\npallet 2   1,044   85.5\n"
    instance, said = heard(content, capacity=9)
    assert (instance.names, instance.weights, said) == (("pallet 1", "pallet 2"), (46, 1044), "")
