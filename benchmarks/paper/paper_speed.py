"""This part times the paper's method on the CPU, against the plain port in baseline.cpp."""

import ctypes
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

import ksa
from benchmarks.support.timing import (
    KSA,
    PATHS,
    Samples,
    in_turns,
    measures,
    peak_megabytes,
    quietly,
    ratio,
)
from ksa.devices.protocol import PaperJob
from ksa.engines.annealers.paper import PAPER_CHAINS, paper_job
from ksa.engines.annealers.schedule import temperatures_of
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES
from ksa.formats.benchmarks.generators import generate
from ksa.machine import cpu_cores
from ksa.reports.sheet import Sheet
from scripts.compiler import host_compiler

CHAINS, LENGTH, ROUNDS = 4096, 135, 25
VECTOR_FLAGS = {
    "avx512": ("-DKSA_LANES=16", "-mavx512f", "-mavx512bw", "-mavx512dq", "-mavx512vl"),
    "avx2": ("-DKSA_LANES=8", "-mavx2"),
}

Baseline = Callable[[KnapsackForm, int, int], object]


def build_baseline(folder: Path) -> Baseline:
    source, library = Path(__file__).with_name("baseline.cpp"), folder / "baseline.so"
    subprocess.run([*host_compiler(), "-O3", "-shared", "-fPIC", source, "-o", library], check=True)
    function = ctypes.CDLL(str(library)).baseline
    function.restype = ctypes.c_int64

    def baseline(problem: KnapsackForm, moves_per_temperature: int, chains: int) -> object:
        items, wide = problem.knapsack, ctypes.c_int64
        unit = problem.profit_unit / 10**problem.model.objective.places
        temperatures = np.array(temperatures_of(ksa.Schedule())) / unit
        columns = items.profits.ctypes, items.weights.ctypes, len(items), wide(items.capacity)
        cooling = temperatures.ctypes, len(temperatures), wide(moves_per_temperature)
        return function(*columns, *cooling, wide(chains), wide(0))

    return baseline


def share_of_the_stream(folder: Path, path: str, problems: list[KnapsackForm]) -> float:
    source, library = Path(__file__).with_name("stream.cpp"), folder / f"stream-{path}.so"
    flags = "-std=c++17", "-O3", "-shared", "-fPIC", *VECTOR_FLAGS[path]
    subprocess.run([*host_compiler(), *flags, source, "-o", library], check=True)
    draw = partial(ctypes.CDLL(str(library)).draw, *map(ctypes.c_int64, (CHAINS, LENGTH)))
    runs = (partial(job_of(one).on_cpu(path).run, 0, CHAINS, LENGTH, 1) for one in problems)
    samples = (in_turns({"stream": draw, "all": run}, ROUNDS) for run in runs)
    return geometric_mean(ratio(one, "stream", "all") for one in samples)


def job_of(problem: KnapsackForm, moves_per_temperature: int = 1) -> PaperJob:
    return paper_job(problem, ksa.Schedule(moves_per_temperature=moves_per_temperature), 0)[0]


def against_baseline(baseline: Baseline, problem: KnapsackForm, long: bool) -> Samples:
    """Times the plain port and each CPU path in turns.

    Both sides make the same moves on one core: as many short chains, or as one long one.
    """
    period, chains = (CHAINS, 1) if long else (1, CHAINS)
    contenders: dict[str, Callable[[], object]] = {
        "baseline": partial(baseline, problem, period, chains)
    }
    for path in PATHS:
        native = job_of(problem, period).on_cpu(path)
        contenders[path] = partial(native.run, 0, chains, period * LENGTH, 1)
    return in_turns(contenders, ROUNDS)


def two_workers(name: str) -> Samples:
    """Times one worker, two workers, and two halves of the work that share nothing.

    The halves show what the machine's second core is worth.
    """
    instance, half = ksa.load(name), PAPER_CHAINS // 2
    halves = [job_of(KnapsackForm(instance.model)).on_cpu(PATHS[0]) for _ in range(2)]

    def apart() -> None:
        with ThreadPoolExecutor(2) as threads:
            threads.map(lambda chains: chains.run(0, half, LENGTH, 1), halves)

    run = partial(ksa.anneal, instance, device="cpu")
    return in_turns(
        {"one": partial(run, workers=1), "two": partial(run, workers=2), "apart": apart}, 7
    )


def growth_with_items() -> float:
    runs = {}
    for items in 1000, 10_000:
        problem = KnapsackForm(generate("paper", items, seed=1, capacity=10 * items).model)
        runs[str(items)] = partial(job_of(problem).on_cpu(PATHS[0]).run, 0, CHAINS, LENGTH, 1)
    return ratio(in_turns(runs, 4 * ROUNDS), "10000", "1000")


def start_up() -> float:
    commands = {
        "ksa": partial(quietly, [KSA, "run", "KP1", "--chains", "1"]),
        "numpy": partial(quietly, [sys.executable, "-c", "import numpy"]),
    }
    return ratio(in_turns(commands, ROUNDS), "ksa", "numpy")


def measure(scratch: Path) -> Sheet:
    problems = [KnapsackForm(ksa.load(name).model) for name in BUILTIN_NAMES]
    rows = []
    baseline = build_baseline(scratch)
    for long, shape in (False, "Many chains"), (True, "One long chain"):
        samples = [against_baseline(baseline, problem, long) for problem in problems]
        for path in PATHS:
            gain = geometric_mean(ratio(one, "baseline", path) for one in samples)
            ours, plain = (
                geometric_mean(median(one[side]) for one in samples) * 1e9 / (CHAINS * LENGTH)
                for side in (path, "baseline")
            )
            figure = f"{gain:.1f}x ({ours:.1f} against {plain:.1f} ns a move)"
            rows.append([f"{shape}, one core, {path}, against the baseline", figure])
    for path in filter(VECTOR_FLAGS.__contains__, PATHS):
        share = share_of_the_stream(scratch, path, problems)
        figure = f"{share:.0%}, so at most {1 / share:.1f}x more"
        rows.append([f"The random stream's share of many chains' time, {path}", figure])
    if cpu_cores() > 1:
        samples = list(map(two_workers, BUILTIN_NAMES))
        gain, apart = (
            geometric_mean(ratio(one, "one", side) for one in samples) for side in ("two", "apart")
        )
        rows.append(["Two workers against one", f"{gain:.2f}x (two separate halves: {apart:.2f}x)"])
    peak = max(
        peak_megabytes([KSA, "run", "KP16", "--device", "cpu", "--chains", str(chains)])
        for chains in (1, 1 << 20, 1 << 23)
    )
    rows += [
        ["Time a move at n = 10,000 against n = 1,000", f"{growth_with_items():.2f}x"],
        ["Peak memory of ksa run KP16, up to 8 million chains", f"{peak:.0f} MB"],
        ["ksa run KP1 --chains 1 against importing NumPy", f"{start_up():.2f}x"],
    ]
    return measures("paper-speed", rows)
