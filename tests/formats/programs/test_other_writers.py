"""The inputs were written by the tools that they are named after; those in refused/ by Gurobi."""

import random
import warnings
from decimal import Decimal

import pytest

from ksa.errors import InputError
from ksa.formats.compression import unpacked
from ksa.formats.programs.detection import program_format
from ksa.formats.programs.program import Program, Row, Variable
from tests.conftest import need
from tests.formats.programs.examples import INPUTS, READERS, read, refusal

FILES = sorted(INPUTS.glob("*.*"))
PICNIC = Program(
    "picnic",
    [
        Variable("tent", 0, 1, Decimal("10.1")),
        Variable("water", 0, 6, 3),
        Variable("debt", -3, 4, -2),
        Variable("cold", -5, -2, 1),
        Variable("maps", 2, 2, Decimal("0.25")),
        Variable("rope", 1, 3, -1),  # given as 0.5 to 3.5
        Variable("spare", 0, 3, 0),
    ],
    [
        Row("weight", [0, 1, 2, 4], [Decimal("4.2"), Decimal("1.5"), -1, 1], None, Decimal("12.3")),
        Row("band", [1, 2, 3], [1, 2, -1], 2, Decimal("7.5")),
        Row("tie", [0, 5], [1, -1], -1, -1),
        Row("floor", [3, 5], [1, Decimal("0.1")], -4, None),
        Row("void", [], [], None, 5),
    ],
    False,
    Decimal("7.5"),
)


def inequalities(program):
    found = set()
    for row in program.rows:
        names = [program.variables[at].name for at in row.variables]
        terms = frozenset(zip(names, row.weights, strict=True))
        found |= {(terms, ">=", row.least), (terms, "<=", row.most)}
    return {each for each in found if each[2] is not None}


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_each_tools_file_gives_the_model_that_it_was_given(path):
    text = path.read_text()
    program = read(program_format(text), text)
    assert set(program.variables) | {PICNIC.variables[-1]} == set(PICNIC.variables)
    assert inequalities(program) == inequalities(PICNIC)
    assert not program.minimizes
    assert program.constant == (0 if "pulp" in path.name else PICNIC.constant)  # PuLP drops it


@pytest.mark.parametrize("kind", READERS)
def test_pyomos_rows_get_their_names_back(kind):
    program = read(kind, (INPUTS / f"pyomo.{kind}").read_text())
    assert [row.name for row in program.rows] == [row.name for row in PICNIC.rows]


@pytest.mark.parametrize(
    ("name", "in_lp", "in_mps"),
    [
        ("lazy", "'Lazy Constraints'", "'LAZYCONS'"),
        ("multi", "several objectives", "'OBJ0' is one of several objectives"),
        ("indicator", "'SOS'", "'SOS'"),
        ("quadratic", "the objective has a quadratic term", "'QUADOBJ'"),
        ("pwl", "'PWLObj'", "'PWLOBJ'"),
        ("semi", "'Semi-continuous'", "'y' is semi-continuous"),
        ("scenario", "'Scenario'", "'SCENARIOS'"),
    ],
)
def test_what_is_not_linear_is_refused_by_name(name, in_lp, in_mps):
    for kind, words in ("lp", in_lp), ("mps", in_mps):
        text = (INPUTS / "refused" / f"{name}.{kind}").read_text()
        assert program_format(text) == kind
        assert words in refusal(kind, text)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_file_that_is_cut_off_is_refused(path):
    text = path.read_text().rstrip()
    for length in range(0, len(text), 7):
        assert "cut off" in refusal(path.suffix[1:], text[:length])


def test_a_damaged_file_is_read_or_refused_in_one_line():
    generator = random.Random(0)
    junk = [*"+-:<=>[]*^\\\n\t .e0$", "inf", "-inf", "1e400", "1e999", "free", "End", "\x1b", "²"]
    for path in FILES * 150:
        words = path.read_text().replace("\n", " \n").split(" ")
        for _ in range(generator.randint(1, 3)):
            at = generator.choice([at for at, word in enumerate(words) if word])
            other = generator.choice(generator.choice([junk, words]))
            words[at] = generator.choice([other, words[at] + other, f"{other} {words[at]}"])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                READERS[path.suffix[1:]](" ".join(words), "model")
                continue
            except InputError as error:
                message = str(error)
        assert message.startswith("model, line ")
        assert message.isprintable()
        assert "; " in message


def miplib_text(data, name):
    return unpacked((data / "miplib" / f"{name}.mps.gz").read_bytes(), name).decode()


@pytest.mark.parametrize(
    "name", ["p0033", "p0201", "p0548", "lseu", "mod008", "enigma", "gt2", "stein27", "cap6000"]
)
def test_miplib_is_read_as_highs_reads_it(data, tmp_path, name):
    (path := tmp_path / "model.mps").write_text(text := miplib_text(data, name))
    program = read(program_format(text), text)
    highs = need("highspy").Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    model = highs.getLp()
    columns = model.col_names_, model.col_lower_, model.col_upper_, model.col_cost_
    ours = [variable._replace(cost=float(variable.cost)) for variable in program.variables]
    assert ours == list(zip(*columns, strict=True))
    assert (program.minimizes, program.constant) == (True, model.offset_)
    assert model.row_lower_ == [float("-inf" if r.least is None else r.least) for r in program.rows]
    assert model.row_upper_ == [float("inf" if r.most is None else r.most) for r in program.rows]
    entries = sorted(
        (column, at, float(weight))
        for at, row in enumerate(program.rows)
        for column, weight in zip(row.variables, row.weights, strict=True)
    )
    starts, rows, weights = model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_
    assert entries == sorted(
        (column, rows[at], weights[at])
        for column in range(len(ours))
        for at in range(starts[column], starts[column + 1])
    )


def test_miplibs_mixed_model_is_refused(data):
    assert "'UE1' is continuous" in refusal("mps", miplib_text(data, "flugpl"))
