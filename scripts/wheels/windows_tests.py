"""`make test-windows`: the tests, on the Windows wheel, under Wine. Arguments go to pytest."""

import os
import shutil
import subprocess
import sys

from scripts.wheels.installing import installed
from scripts.wheels.targets import ROOT, TARGETS, WORK

# All that the tests read, but for ksa itself, which must come from the wheel.
NEEDED = "tests", "benchmarks", "scripts", "docs", "instances", "results"


def main(arguments: list[str]) -> None:
    python = installed(TARGETS["windows"], "[bench,cluster]", ["--group", "test"])
    shutil.rmtree(copy := WORK / "windows" / "tests", ignore_errors=True)
    for name in NEEDED:
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "pyproject.toml", "README.md":
        shutil.copy(ROOT / name, copy)
    command = [*python, "-m", "pytest", "-n", "2", "--dist", "loadfile", *arguments]
    settings = {name: value for name, value in os.environ.items() if name != "CI"}
    # Under Wine, Python's standard streams must be pipes.
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=copy, env=settings, **pipes) as tests:  # type: ignore[call-overload]
        while part := tests.stdout.read1():
            sys.stdout.buffer.write(part)
            sys.stdout.flush()
    sys.exit(tests.returncode)


if __name__ == "__main__":
    main(sys.argv[1:])
