"""Timing on a machine whose speed drifts: many short samples in turns, compared round by round."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from ksa.kernels import _native
from ksa.machine import cpu_cores, cpu_model
from ksa.reports.sheet import Sheet

Samples = dict[str, list[float]]

KSA = str(Path(sys.executable).with_name("ksa"))
PATHS = [path for path in _native.paths() if path in ("avx512", "avx2", "portable")]

# Linux counts the parent's memory into a child's peak, so a small process must start the command.
_PEAK = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def in_turns(contenders: Mapping[str, Callable[[], object]], rounds: int) -> Samples:
    """Seconds for each call, after one round to warm up."""
    samples: Samples = {name: [] for name in contenders}
    for _ in range(rounds + 1):
        for name, contender in contenders.items():
            started = time.perf_counter()
            contender()
            samples[name].append(time.perf_counter() - started)
    return {name: seconds[1:] for name, seconds in samples.items()}


def ratio(samples: Samples, numerator: str, denominator: str) -> float:
    pairs = zip(samples[numerator], samples[denominator], strict=True)
    return statistics.median(above / below for above, below in pairs)


def quietly(command: Sequence[str]) -> None:
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


def peak_megabytes(command: Sequence[str]) -> float:
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", _PEAK, *command]))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def machine_note() -> str:
    return f"CPU: {cpu_model()}, {cpu_cores()} cores, {PATHS[0]}. No GPU was used."


def measures(name: str, rows: Sequence[Sequence[str]]) -> Sheet:
    return Sheet(name, name, ["Measure", "Result"], rows, [machine_note()], (0, 1))
