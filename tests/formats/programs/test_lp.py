from decimal import Decimal

import pytest

from tests.formats.programs.examples import bounds, doubted, limits, read, refusal


def lp(rows="", ends="", goal="x + y", declared="Binary\n x y"):
    return f"Maximize\n {goal}\nSubject To\n {rows}\nBounds\n {ends}\n{declared}\nEnd\n"


@pytest.mark.parametrize(
    ("row", "weights", "least", "most"),
    [
        ("c:3x+2e1y<=4", [3, 20], None, 4),
        ("c : x + y + 2 x >= -4", [3, 1], -4, None),
        ("x - x + y = 1", [1], 1, 1),
        ("2 + x - 0.5 =< 4", [1], None, Decimal("2.5")),
        ("- - x + -.5 y => - 1", [1, Decimal("-0.5")], -1, None),
        ("c: -2 <= x + y + 1 < 5", [1, 1], -3, 4),
        ("5 >= x >= 2", [1], 2, 5),
        ("-inf <= x <= 2", [1], None, 2),
        ("1:\n+2\nx\n<=\n3 \\ + y", [2], None, 3),
        ("c: 0 >= -5", [], -5, None),
        ("end: x <= 1", [1], None, 1),
        ("bounds : x <= 1", [1], None, 1),
        ("-1e30 <= x <= 1", [1], None, 1),
        ("2e30 x <= 1e30", [2 * 10**30], None, 10**30),
        (f"{3**63} x + 1e-9 x <= 1", [Decimal(f"{3**63}.000000001")], None, 1),
        ("0.10000000000000001 x <= 0.29999999999999999", [Decimal("0.1")], None, Decimal("0.3")),
        ("0.12345678901234567 x <= 1", [Decimal("0.12345678901234567")], None, 1),
    ],
)
def test_a_row_is_read_exactly(row, weights, least, most):
    (found,) = read("lp", lp(row)).rows
    assert found[2:] == (weights, least, most)


def test_rows_need_no_names_and_one_without_a_limit_is_left_out():
    program = read("lp", lp("0 <= 1\n - x <= 2 b: y >= 1\n x <= inf\n y <= 1e30"))
    assert [row.name for row in program.rows] == ["R1", "R2", "b"]
    assert limits(program) == [(None, 1), (None, 2), (1, None)]


def test_a_section_may_begin_on_the_line_of_its_title():
    program = read("lp", "MIN cost: 2 - x + 1.5\nst x <= 1\nbin x\nsemi\nsos\nend")
    assert (program.minimizes, program.constant) == (True, Decimal("3.5"))
    assert (program.variables, limits(program)) == ([("x", 0, 1, -1)], [(None, 1)])


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("x <= 3", (0, 3)),
        ("3 >= x", (0, 3)),
        ("x = -2", (-2, -2)),
        ("-2.5 <= x <= -0.5", (-2, -1)),
        ("0.2 <= x <= 0.8", (1, 0)),
        ("x free\n x >= -1\n x <= 2", (-1, 2)),
        ("infinity >= x >= 1\n x <= 2", (1, 2)),
    ],
)
def test_bounds_round_inwards(text, ends):
    assert bounds(read("lp", lp("", text, "x", "General\n x"))) == {"x": ends}


@pytest.mark.parametrize("name", ["e1", "inf", "free", "st", "max", "end", "2x", "a-b", "a:b[1,2]"])
def test_a_declared_word_is_a_name(name):
    text = lp(f"{name} + x <= 1", f"{name} <= 4", f"x + 3 {name}", f"General\n{name}\nBinary\nx")
    program = read("lp", text)
    assert program.variables == [("x", 0, 1, 1), (name, 0, 4, 3)]
    assert program.rows[0][1:] == ([1, 0], [1, 1], None, 1)


def test_a_binary_variable_keeps_its_tighter_bounds():
    assert bounds(read("lp", lp(ends="x = 1\n y <= 0"))) == {"x": (1, 1), "y": (0, 0)}


@pytest.mark.parametrize(
    ("row", "ends", "expected"),
    [
        ("x + Rga-b = 7", "Rga-b <= 5", (2, 7)),
        ("x - 2 s = 1", "-1 <= s <= 2", (-1, 5)),
        ("x + Rgc = 7", "", (None, 7)),
        ("x + Rgc = 0.3", "Rgc <= 0.19999999999999998", (Decimal("0.1"), Decimal("0.3"))),
        ("x + Rgc = 1", "Rgc <= 0.1234567890123", (Decimal("0.8765432109877"), 1)),
        ("x + 2 k <= 7", "k = 1.5", (None, 4)),
        ("k = 3\n x + k >= 1", "", (-2, None)),
    ],
)
def test_a_slack_or_a_fixed_continuous_variable_moves_into_the_limits(row, ends, expected):
    program = read("lp", lp(row, ends))
    assert (list(bounds(program)), limits(program)) == (["x", "y"], [expected])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lp(ends="x <= 5\n y >= -1"), "line 2: 'x' is binary, so its bound"),
        (lp(ends="x <= 1\n x <= 0"), "line 7: 'x' has a bound already"),
        (lp(declared="Binary\n x y x"), "'x' is declared twice"),
        (lp("x + yy = 1"), "'yy' is declared nowhere"),
        (lp(goal="x + y\\z + x"), "backslash"),
        (lp("c: x <= 0.19999999999999998"), "'c' has the number 0.19999999999999998"),
        (lp(ends="x <= 0.9999999999999999"), "'x' has the number 0.9999999999999999"),
    ],
)
def test_a_guess_draws_one_warning(text, words):
    assert bounds(doubted("lp", text, words))["y"] == (0, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (lp("x + z <= 1"), "line 4: the variable 'z' is continuous"),
        (lp("x + z = 1\n y + z = 1"), "'z' is continuous"),
        (lp("x + z = 1", goal="z"), "'z' is continuous"),
        (lp("x + z = 1", "2 <= z <= 1"), "'z' is continuous"),
        (lp("z = 5\n x + z <= 9", "z <= 1"), "'z' is continuous"),
        (lp(declared="General\n x y"), "'x' has no finite upper bound"),
        (lp(ends="x <= 10E20", declared="General\n x y"), "'x' has no finite upper bound"),
        (lp(ends="-inf <= x <= 1", declared="General\n x y"), "'x' has no finite lower bound"),
        (lp(ends="x <= -1", declared="General\n x y"), "'x' has a negative upper bound"),
        (lp("c: x <= 3 + y\n - x <= 1"), "row 'c' has '+' where the end of the line"),
        (lp("c: x <= y"), "row 'c' has 'y' where a number"),
        (lp("c: x y <= 1"), "row 'c' has 'y' where a sign"),
        (lp("c: x + <= 1"), "row 'c' has '<=' where a term"),
        (lp("c: 1 <= x >= 0"), "row 'c' has '>='"),
        (lp("c: x >= inf"), "row 'c' must reach infinity"),
        (lp("c: x = 1 -> y <= 0"), "row 'c' is an indicator"),
        (lp("c: x + [ x * y ] <= 1"), "row 'c' has a quadratic term"),
        (lp("1e999 x <= 1"), "line 4: an exponent"),
        (lp(goal="3 * x"), "the objective has '*'"),
        (lp(ends="x y"), "the bound of 'x' has 'y'"),
        (lp(goal="x + 7", declared="Binary\n x 7"), "'7' cannot name a variable"),
        (lp(goal="x + bin", declared="General\nbin\nx"), "'bin' names both a section"),
        (lp(declared="Binary\n x y\nGeneral Constraints\n c: x = ABS ( y )"), "'General Con"),
        (lp() + "x <= 1", "last line is not End"),
        ("Subject To\n x <= 1\nEnd", "no objective"),
    ],
)
def test_a_fault_is_named(text, words):
    assert words in refusal("lp", text)
