"""The package's names load late, but behave as if they had always been there."""

import pickle
import subprocess
import sys

import pytest

import ksa


@pytest.mark.parametrize(
    "program",
    [
        "import sys, ksa.cli; assert not {'numpy', 'click'} & set(sys.modules)",
        "from ksa import *; solve(load('KP1')), Schedule, __version__",
        "import ksa; assert {'solve', 'Instance'} <= set(dir(ksa))",
        "import ksa; ksa.InputError; assert set(ksa.__all__) <= set(vars(ksa))",
        "import ksa; ksa.errors.Unbounded; assert not hasattr(ksa, 'slove')",
        "import ksa.machine",  # it says `from ksa import system`
    ],
)
def test_a_fresh_python_finds_the_names(program):
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_fresh_python_reads_a_pickled_instance_and_result():
    instance = ksa.load("KP1")
    program = "import pickle, sys; print(pickle.load(sys.stdin.buffer)[1].profit)"
    pickled = pickle.dumps((instance, ksa.solve(instance)))
    assert int(subprocess.check_output([sys.executable, "-c", program], input=pickled)) == 295
