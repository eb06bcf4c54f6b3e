"""The core annealer against the paper's, against CP-SAT, and against its own scalar path."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean, median
from unittest.mock import patch

import ksa
from benchmarks.support.campaigns import run_campaign, span
from benchmarks.support.timing import PATHS, in_turns, measures, ratio
from benchmarks.support.yardstick import SETS, yardstick
from ksa.bench.lineup import Limits, comparison
from ksa.devices.cpu import PATH_VARIABLE
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES
from ksa.formats.benchmarks.generators import generate
from ksa.machine import cpu_cores
from ksa.reports.campaign_tables import conditions, percent
from ksa.reports.scores import Run, Scores, mean_gap
from ksa.reports.sheet import Sheet, significant

SEEDS, MOVES = range(3), 2_000_000
LIMITS = Limits(time_limit=1.0, threads=min(2, cpu_cores()))


def moves_to_optimum(run: Run) -> float:
    return float(run.record["improvements"][-1][1] if run.gap == 0 else "inf")


def side_by_side(results: Path) -> Sheet:
    def cells(runs: Sequence[Run]) -> list[str]:
        seconds = median(run.seconds_to(0) or float("inf") for run in runs)
        return [
            str(sum(run.gap == 0 for run in runs)),
            percent(mean_gap(runs)),
            significant(1000 * seconds, 2) if seconds < float("inf") else "-",
        ]

    jobs = comparison(list(map(ksa.load, BUILTIN_NAMES)), ["paper", "core"], range(10), LIMITS)
    scores, rows = Scores(run_campaign(jobs, results / "annealers")), []
    for name in BUILTIN_NAMES:
        paper, core = scores.cells[name, "paper"], scores.cells[name, "core"]
        rows.append([name, *cells(paper), *cells(core), f"{max(map(moves_to_optimum, core)):,.0f}"])
    titles = "optima of 10", "gap (%)", "ms to optimum"
    header = ["Instance", *(f"{m}: {title}" for m in ("paper", "core") for title in titles)]
    notes = [f"{conditions(scores)} Gaps are means and times are medians, over the seeds."]
    sheet = Sheet("annealers", "Both annealers", [*header, "core: most moves"], rows, notes)
    (results / "annealers" / "side-by-side.csv").write_text(sheet.render("csv"))
    return sheet


def on_the_yardstick(results: Path) -> list[list[str]]:
    entries = yardstick()
    jooken = [entry.instance for entry in entries if entry.set == "jooken"]
    others = [entry.instance for entry in entries if entry.set != "jooken"]
    jobs = comparison(others, ["core"], SEEDS, LIMITS)
    jobs += comparison(jooken, ["core", "cp-sat"], SEEDS, LIMITS)
    scores, rows = Scores(run_campaign(jobs, results / "two-workers")), []
    for group in *SETS, "all":
        known = [e for e in entries if e.optimum is not None and group in (e.set, "all")]
        hits = [
            run.record["seed"]
            for entry in known
            for run in scores.cells[entry.instance.name, "core"]
            if run.record["profit"] == entry.optimum
        ]
        found = span([hits.count(seed) for seed in SEEDS])
        rows.append([f"Published optima found in 1 s: {group}", f"{found} of {len(known)}"])
    ours, theirs = (
        fmean(
            float(r.gap) for one in jooken for r in scores.cells[one.name, solver] if not r.failed
        )
        for solver in ("core", "cp-sat")
    )
    share = f"1/{theirs / ours:.0f}" if ours else "0"
    return [
        *rows,
        ["Mean gap on Jooken's, against CP-SAT's", f"{share} ({ours:.1e} against {theirs:.1e})"],
    ]


def against_scalar(bits: int) -> list[str]:
    def run(instance: ksa.Instance, path: str) -> None:
        with patch.dict(os.environ, {PATH_VARIABLE: path}):
            result = ksa.anneal(instance, "core", "cpu", moves=MOVES, workers=1)
        assert result.moves == MOVES

    kinds, span = ("uncorrelated", "weakly-correlated", "circle"), 10**5 if bits == 32 else 10**12
    samples = [
        in_turns(
            {path: partial(run, generate(kind, 1000, span), path) for path in (PATHS[0], "scalar")},
            9,
        )
        for kind in kinds
    ]
    gain = geometric_mean(ratio(one, "scalar", PATHS[0]) for one in samples)
    speed = geometric_mean(MOVES / median(one[PATHS[0]]) for one in samples) / 1e6
    measure = f"One core, {bits}-bit values, {PATHS[0]} against scalar"
    return [measure, f"{gain:.1f}x ({speed:.0f} million moves a second)"]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    return [measures("core-quality", [*on_the_yardstick(results), *map(against_scalar, (32, 64))])]
