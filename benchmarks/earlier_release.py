"""This part builds the last release from git, and times it in turns with this checkout."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

from benchmarks.support import timed_calls
from benchmarks.support.timing import PATHS, measures
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES
from ksa.reports.sheet import Sheet
from scripts.prepare import INSTALL
from scripts.wheels.targets import ROOT, run

RELEASE, ROUNDS = "a523488", 5
LISTS = (200, 1, 3), (200, 1, 5), (1000, 1, 5), (200, 1, 10), (150, 2, 3), (150, 2, 5)

Ask = Callable[[str], tuple[float, Any]]


def released_python(scratch: Path) -> Path:
    python, source = scratch / "venv" / "bin" / "python", scratch / "release.tar.gz"
    run("git", "archive", "--prefix=ksa/", f"--output={source}", RELEASE, cwd=ROOT)
    run(sys.executable, "-m", "venv", scratch / "venv")
    run(python, *INSTALL, source)
    return python


@contextmanager
def _serving(python: Path | str, cpu_path: str) -> Iterator[Ask]:
    command, pipe = [python, "-I", timed_calls.__file__], subprocess.PIPE
    variables = {**os.environ, "KSA_CPU_PATH": cpu_path}
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=variables) as process:

        def ask(words: str) -> tuple[float, Any]:
            assert process.stdout
            print(words, file=process.stdin, flush=True)
            seconds, answer = json.loads(process.stdout.readline())
            return seconds, answer

        yield ask


def _paper_gain(name: str, then: Ask, now: Ask) -> float:
    rounds = [(then(f"paper {name}"), now(f"paper {name}")) for _ in range(ROUNDS)]
    if any(before[1] != after[1] for before, after in rounds):
        raise AssertionError(f"the paper's method has another answer to {name}")
    return median(before[0] / after[0] for before, after in rounds)


def measure(results: Path, scratch: Path) -> list[Sheet]:
    released, rows = released_python(scratch), []
    for path in PATHS:
        with _serving(released, path) as then, _serving(sys.executable, path) as now:
            gains = [_paper_gain(name, then, now) for name in BUILTIN_NAMES]
        figure = (
            f"{geometric_mean(gains):.2f}x as fast, from {min(gains):.2f}x to {max(gains):.2f}x"
        )
        rows.append([f"The paper's parallel run on KP1-KP16, {path}", figure])
    with _serving(released, PATHS[0]) as then, _serving(sys.executable, PATHS[0]) as now:
        for size, limits, differ in LISTS:
            runs = (ask(f"list {size} {limits} {differ}") for ask in (now, then))
            under = "one limit" if limits == 1 else f"{limits} limits"
            title = f"50 choices from {size:,} items under {under} that differ by {differ}"
            rows.append([title, ", against ".join(f"{n} in {time:.2f} s" for time, n in runs)])
    return [measures("release", rows)]
