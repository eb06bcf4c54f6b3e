"""`make test-windows`: the tests, on the Windows wheel, under Wine. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys

from scripts.wheels.installing import installed
from scripts.wheels.targets import ROOT, TARGETS, WORK

# All that the tests read, but for ksa itself, which must come from the wheel.
NEEDED = "tests", "benchmarks", "scripts", "docs", "instances", "results"
# It is about a build for the tests, which a wheel is not.
LEFT_OUT = "tests/devices/test_cpu.py::test_the_tests_have_every_lane_count_on_every_machine"


def _use_the_plain_clock() -> None:
    """Dask waits for Windows' coarse clock to repeat a value, which Wine's never does."""
    source = TARGETS["windows"].python_folder() / "Lib/site-packages/distributed/metrics.py"
    source.write_text(source.read_text().replace("\nif WINDOWS", "\nif False and WINDOWS"))


def main(arguments: list[str]) -> None:
    python = installed(
        TARGETS["windows"], "[web,bench,cluster]", ["--group", "test", "scikit-build-core"]
    )
    _use_the_plain_clock()
    shutil.rmtree(copy := WORK / "windows" / "tests", ignore_errors=True)
    for name in NEEDED:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, copy)
    command = [*python, "-m", "pytest", "-n", "2", "--dist", "loadfile", "--deselect", LEFT_OUT]
    settings = os.environ | {"CI": "true"}  # so that a missing package fails
    # Under Wine, Python's standard streams must be pipes.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen([*command, *arguments], cwd=copy, env=settings, **pipes) as tests:  # type: ignore[call-overload]
        while part := tests.stdout.read1():
            sys.stdout.buffer.write(part)
            sys.stdout.flush()
    sys.exit(tests.returncode)


if __name__ == "__main__":
    main(sys.argv[1:])
