import subprocess
import sys

import pytest

from ksa.formats.programs.detection import program_format
from tests.formats.programs.examples import INPUTS


@pytest.mark.parametrize(
    "text",
    [
        "Max,Weight\n3,4\n",
        "Max Weight\n3 4\nEnd\n",
        "Minimize\tWeight\n3\t4\n",
        "Max profit: EUR,Weight\n3,4\n",
        "Maximize\nsubject to\nweight <= 10\nname,profit,weight\na,3,4\n",
        "Name Profit Weight\nROWS 3 4\nN 1 2\n",
        "NAME\nROWS\n3\n",
        "max: 3x + 2y;\nc1: x + y <= 4;\nint x;\n",
        "max : 3x + 2y + z + w + v;\nc1: x + y <= 4;\n",
        "* 3 4\n",
        "",
    ],
)
def test_a_table_or_another_dialect_is_no_program(text):
    assert program_format(text) is None


def test_no_other_input_is_taken_for_a_program():
    root = INPUTS.parents[3]
    paths = [*root.glob("tests/formats/inputs/**/*.*"), *root.glob("instances/*")]
    assert len(paths) > 16
    for path in paths:
        if path.suffix not in (".lp", ".mps"):
            assert program_format(path.read_text("latin-1")) is None, path


@pytest.mark.parametrize("path", sorted(INPUTS.glob("*.*")), ids=lambda path: path.name)
def test_a_program_is_known_behind_comments_and_when_cut_off(path):
    kind, text = path.suffix[1:], path.read_text()
    comments = ("\\" if kind == "lp" else "*") + " a comment\n\n"
    assert program_format(comments * 10_000 + text) == kind
    assert program_format(text[: len(text) * 2 // 3]) == kind


def test_an_objective_may_be_longer_than_the_sample():
    assert program_format("Maximize\n" + " - 3 x + 2 y\n" * 20_000) == "lp"


def test_detection_imports_no_reader():
    code = "import sys, ksa.formats.programs.detection; print(*sys.modules)"
    assert "programs.draft" not in subprocess.check_output([sys.executable, "-c", code], text=True)
