"""The Linux wheel, which Zig built, against this environment's own build."""

import subprocess
import sys
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks.support.timing import machine_note, ratio
from ksa.reports.sheet import Sheet
from scripts.compiler import host_compiler
from scripts.wheels.check import seeded_runs
from scripts.wheels.installing import installed
from scripts.wheels.targets import ROOT, TARGETS, run

SCALE, ROUNDS = 40, 5


def measure(results: Path, scratch: Path) -> list[Sheet]:
    run("make", "wheels", "ARGS=linux", cwd=ROOT)
    pythons = {"own": [sys.executable], "wheel": installed(TARGETS["linux"])}
    rounds = [{n: seeded_runs(p, SCALE) for n, p in pythons.items()} for _ in range(ROUNDS)]
    rows, ratios = [], []
    for title in rounds[0]["own"]:
        samples = {name: [one[name][title].seconds for one in rounds] for name in pythons}
        ratios.append(ratio(samples, "wheel", "own"))
        rows.append([title, f"{median(samples['own']):.2f}", f"{ratios[-1]:.2f}x"])
    rows.append(["Geometric mean", "", f"{geometric_mean(ratios):.2f}x"])
    compiler = subprocess.check_output([*host_compiler(), "--version"], text=True).splitlines()[0]
    header = ["One thread", "From source (s)", "The wheel's time"]
    return [Sheet("wheel", "wheel", header, rows, [f"From source: {compiler}. {machine_note()}"])]
