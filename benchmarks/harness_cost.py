"""What `ksa bench` adds to each run."""

import shutil
import subprocess
import time
from pathlib import Path

from benchmarks.support.timing import KSA, measures
from ksa.bench.store import read_records
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES
from ksa.reports.sheet import Sheet

INSTANCES = BUILTIN_NAMES[-10:]


def milliseconds_a_run(runs: int, folder: Path) -> float:
    """The whole command's time less the solver's own, so start-up and the summary count too."""
    shutil.rmtree(folder, ignore_errors=True)
    options = f"--solver greedy --jobs 1 --device cpu --seeds {runs // len(INSTANCES)} --out"
    started = time.perf_counter()
    subprocess.run(
        [KSA, "bench", *INSTANCES, *options.split(), folder], capture_output=True, check=True
    )
    elapsed = time.perf_counter() - started
    solving: float = sum(record["seconds"] for record in read_records(folder))
    return 1000 * (elapsed - solving) / runs


def measure(results: Path, scratch: Path) -> list[Sheet]:
    rows = [
        [f"Added to each of {runs:,} runs", f"{milliseconds_a_run(runs, scratch / 'runs'):.1f} ms"]
        for runs in (1000, 10_000)
    ]
    return [measures("harness-cost", rows)]
