from decimal import Decimal

import pytest

from tests.formats.programs.examples import bounds, doubted, limits, read, refusal

FIXED = """\
NAME          MY MODEL
ROWS
 N  MY COST
 L  ROW 1
COLUMNS
    MARK 1    'MARKER'                 'INTORG'
    ITEM 1    MY COST            1.5   ROW 1              2.0           00000007
    MARK 2    'MARKER'                 'INTEND'
RHS
              ROW 1              4.0
BOUNDS
 UP BND 1     ITEM 1             3.0
ENDATA
"""


def mps(head="", rows=" L c", column="x cost 2 c 3", sides="B c 4", ends="UP B x 5", more=""):
    return (
        f"NAME m\n{head}\nROWS\n N cost\n{rows}\nCOLUMNS\n M 'MARKER' 'INTORG'\n {column}\n"
        f" M 'MARKER' 'INTEND'\nRHS\n {sides}\n{more}\nBOUNDS\n {ends}\nENDATA\n"
    )


def test_fixed_format_has_names_with_spaces():
    program = read("mps", FIXED)
    assert program.name == "MY MODEL"
    assert program.variables == [("ITEM 1", 0, 3, Decimal("1.5"))]
    assert program.rows == [("ROW 1", [0], [2], None, 4)]
    assert "line 12: COLUMNS has no" in refusal("mps", FIXED.replace("1     ITEM", "1     ATOM"))


def test_a_number_that_overflows_its_fixed_field_is_not_cut():
    assert "line 10" in refusal("mps", FIXED.replace("   4.0", "   4.05"))


@pytest.mark.parametrize(
    "head", ["OBJSENSE MAX", "OBJSENSE\n  MAXIMIZE", "objsense\nmax", "*SENSE:Maximize"]
)
def test_the_sense_may_be_stated_in_several_ways(head):
    assert not read("mps", mps(head)).minimizes
    assert read("mps", mps()).minimizes


def test_the_objectives_right_side_is_minus_its_constant():
    assert read("mps", mps(sides="cost 1.5D1 c 4")).constant == -15


def test_data_may_begin_in_the_first_column_and_end_in_a_comment():
    text = mps(column="x cost 2 $ no more\n x c 3", sides="RHS c 4", more="SOS")
    assert read("mps", text.replace("\n ", "\n")) == read("mps", mps())


@pytest.mark.parametrize(
    ("kind", "width", "expected"),
    [
        ("L", 3, (1, 4)),
        ("L", -3, (1, 4)),
        ("G", -3, (4, 7)),
        ("E", 3, (4, 7)),
        ("E", -3, (1, 4)),
        ("G", 0, (4, 4)),
        ("L", "1e30", (None, 4)),
        ("L", "0.20000000000000018", (Decimal("3.8"), 4)),
    ],
)
def test_a_range_depends_on_its_rows_kind(kind, width, expected):
    text = mps(rows=f" {kind} c", more=f"RANGES\n R c {width}")
    assert limits(read("mps", text)) == [expected]


@pytest.mark.parametrize(
    ("ends", "expected"),
    [
        ("BV B x", (0, 1)),
        ("BV x", (0, 1)),
        ("BV x 1", (0, 1)),
        ("BV B x 1.0", (0, 1)),
        ("FX B x 1\n BV B x", (1, 1)),
        ("UI x 7.5", (0, 7)),
        ("UP B x -2\n LI B x -4", (-4, -2)),
    ],
)
def test_a_bound_may_make_a_column_whole(ends, expected):
    assert bounds(read("mps", mps(ends=ends).replace("INTORG", "INTEND"))) == {"x": expected}


def test_an_integer_column_without_bounds_is_binary_with_a_warning():
    assert bounds(doubted("mps", mps(ends=""), "such as 'x', are read as 0/1")) == {"x": (0, 1)}


@pytest.mark.parametrize(("head", "cost"), [("", 2), ("OBJNAME\n c", 3)])
def test_one_n_row_is_the_objective_and_another_draws_a_warning(head, cost):
    program = doubted("mps", mps(head, " N c"), "is ignored")
    assert (program.variables[0].cost, program.rows) == (cost, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (mps().replace("INTORG", "INTEND"), "line 8: the variable 'x' is continuous"),
        (mps().replace("INTORG", "SOSORG"), "SOSORG"),
        (mps(ends="LO B x 1"), "no finite upper bound"),
        (mps(ends="PL B x"), "no finite upper bound"),
        (mps(ends="UP B x Infinity"), "no finite upper bound"),
        (mps(ends="MI B x\n UP B x 1"), "no finite lower bound"),
        (mps(ends="FR B x"), "no finite lower bound"),
        (mps(ends="UP B x -1"), "negative upper bound"),
        (mps(ends="UP B y 1"), "COLUMNS has no 'y'"),
        (mps(ends="XX B x 1"), "a line of BOUNDS"),
        (mps(ends="UP B x 1\n LO C x 0"), "BOUNDS has a second set, 'C'"),
        (mps(sides="B c 4\n C cost 1"), "RHS has a second set, 'C'"),
        (mps(sides="B c 4 c 5"), "'c' is in RHS twice"),
        (mps(sides="B d 4"), "ROWS has no 'd'"),
        (mps(rows=" L c\n G c"), "two rows are named 'c'"),
        (mps(column="x c 1 c 2"), "'x' is in row 'c' twice"),
        (mps(column="x c 1\n y c 1\n x cost 1"), "'x' begins again"),
        (mps(column="x c 1,5"), "'1,5' is not a finite number"),
        (mps("*SENSE:Maximize\nOBJSENSE MIN"), "sense is unclear"),
        (mps("OBJSENSE UP"), "sense is unclear"),
        (mps(" OBJSENSE MAX"), "belongs to no table"),
        (mps("MAX").replace("NAME m", "NAME"), "belongs to no table"),
        (mps("OBJNAME c"), "'c' is no N row"),
        (mps(more="INDICATORS\n IF c x 1"), "'INDICATORS' is not supported"),
        (mps(more="EXTRA"), "'EXTRA' is not supported"),
        (mps() + "QUADOBJ\n x x 1\nENDATA", "goes on after ENDATA"),
    ],
)
def test_a_fault_is_named(text, words):
    assert words in refusal("mps", text)
