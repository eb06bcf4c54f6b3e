import random
from decimal import Decimal

import pytest

from ksa.formats.programs.detection import program_format
from ksa.formats.programs.program import Program, Row, Variable
from tests.conftest import need
from tests.formats.programs.examples import NAMES, READERS, WRITERS, optimum, random_program, read

pytestmark = pytest.mark.parametrize("kind", WRITERS)


def by_highs(path):
    highspy = need("highspy")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if is_optimal else None


def by_scip(path):
    model = need("pyscipopt").Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else None


@pytest.fixture(params=[by_highs, by_scip])
def solved(request, kind, tmp_path):
    def solve(program):
        (path := tmp_path / f"model.{kind}").write_text(WRITERS[kind](program), "utf-8")
        return request.param(path)

    return solve


def test_ksa_reads_back_what_it_wrote(kind):
    for seed in range(300):
        program = random_program(random.Random(seed))
        text = WRITERS[kind](program)
        assert program_format(text) == kind
        again = read(kind, text)
        assert optimum(again) == optimum(program)
        assert [each.cost for each in again.variables] == [each.cost for each in program.variables]


def test_other_solvers_reach_the_optimum(solved):
    for seed in range(80):
        program = random_program(random.Random(seed))
        best = optimum(program)
        assert solved(program) == (None if best is None else pytest.approx(float(best), abs=1e-5))


def test_other_solvers_take_every_name(solved):
    variables = [Variable(name, 0, 2, at) for at, name in enumerate(NAMES)]
    rows = [Row(name, [at], [2], None, 3) for at, name in enumerate(NAMES)]
    assert solved(Program("", variables, rows, False, 0)) == sum(range(len(NAMES)))


def test_a_missing_bound_stays_missing(solved):
    ends = [(0, None, 1), (2, None, 1), (None, 3, -1), (None, None, -1)]
    variables = [Variable("x", *each) for each in ends]
    rows = [Row("", [at], [2], -15, 15) for at in range(4)]
    assert solved(Program("", variables, rows, False, 0)) == 28


def test_bounds_that_cross_become_a_row_that_leaves_no_choice(kind, solved):
    program = Program("", [Variable("x", 3, 2, 1)], [], True, 0)
    assert read(kind, WRITERS[kind](program)).rows == [("x_most", [0], [1], None, 2)]
    assert solved(program) is None


def test_numbers_keep_all_their_digits(kind):
    texts = "0.10000000000000001", "-1.00000000000000000000000000000001", "1e-300", "-7e300"
    numbers = [*map(Decimal, texts), 10**40 + 1]
    variables = [Variable(f"x{at}", -(2**60), 2**60, cost) for at, cost in enumerate(numbers)]
    row = Row("c", [0, 1, 2, 3, 4], numbers, None, numbers[1])
    text = WRITERS[kind](Program("", variables, [row], True, numbers[0]))
    with pytest.warns(UserWarning, match="all its digits"):
        again = READERS[kind](text, "model")
    assert again[1:5] == (variables, [row], True, numbers[0])
    assert max(map(len, text.splitlines())) < 80


def test_names_stay_recognisable_and_a_comment_keeps_the_original(kind):
    names = ["Crème brûlée", "a b", "a_b", "a_b", "水\n火", "2 ß", "info", "End"]
    safe = ["Creme_brulee", "a_b_3", "a_b", "a_b_2", "x5", "_2_ss", "_info", "_End"]
    variables = [Variable(name, 0, 1, 1) for name in names]
    text = WRITERS[kind](Program("", variables, [], True, 0, ["From a\nsheet"]))
    assert [each.name for each in read(kind, text).variables] == safe
    comments = [line[2:] for line in text.splitlines() if line[0] in "\\*"]
    assert {'Creme_brulee is "Crème brûlée"', 'x5 is "水 火"', "From a sheet"} <= set(comments)
    assert not any(comment.startswith("a_b is") for comment in comments)


def test_lines_are_short(kind):
    variables = [Variable(name, 0, 1, 1) for name in NAMES * 3]
    row = Row("long " * 200, range(len(variables)), [1] * len(variables), 1, 5)
    text = WRITERS[kind](Program("long " * 200, variables, [row], True, 0, ["long " * 200]))
    assert max(map(len, text.splitlines())) < 255
