"""Eight solvers on the yardstick, and the exact solver's answers and growth."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import ksa
from benchmarks.support.campaigns import run_campaign, span
from benchmarks.support.timing import (
    KSA,
    in_turns,
    machine_note,
    measures,
    peak_megabytes,
    quietly,
    ratio,
)
from benchmarks.support.yardstick import SETS, published_optima, yardstick
from ksa.bench.jobs import REFERENCE
from ksa.bench.lineup import Limits, comparison
from ksa.bench.peers import PEERS, peer_version
from ksa.bench.records import Record
from ksa.formats.benchmarks.generators import generate
from ksa.formats.benchmarks.item_lists import plain_text
from ksa.reports.scores import Run, Scores
from ksa.reports.sheet import Sheet

SEEDS, SECONDS = range(3), 1.0
SOLVERS = "paper", "core", "exact", "greedy"


def is_proof(run: Run) -> bool:
    return bool(run.record["status"] == "optimal" and run.record["seconds"] <= SECONDS)


def proofs(scores: Scores) -> Sheet:
    groups = {name: [e.instance.name for e in yardstick() if e.set == name] for name in SETS}
    groups["all"] = scores.instances
    rows = []
    for solver in "exact", *PEERS:
        proven = [run for run in scores.by_solver[solver] if is_proof(run)]
        counts = (
            [
                sum(r.instance in names and r.record["seed"] == seed for r in proven)
                for seed in SEEDS
            ]
            for names in groups.values()
        )
        version = f" {peer_version(solver)}" if solver in PEERS else " (ksa solve)"
        rows.append([solver + version, *map(span, counts)])
    header = ["Proven within 1 s", *(f"{name} ({len(names)})" for name, names in groups.items())]
    return Sheet("proofs", "proofs", header, rows, [machine_note()])


def speed_ups(scores: Scores) -> list[float]:
    """Each solver's median over its seeds' proofs, where ksa and some peer both have one."""
    ratios = []
    for instance in scores.instances:
        times = {
            solver: median(seconds)
            for solver in ("exact", *PEERS)
            if (
                seconds := [
                    r.record["seconds"] for r in scores.cells[instance, solver] if is_proof(r)
                ]
            )
        }
        if (ours := times.pop("exact", None)) and times:
            ratios.append(min(times.values()) / ours)
    return ratios


def wrong_answers(records: Sequence[Record]) -> str:
    optima = {entry.instance.name: entry.optimum for entry in yardstick()}
    ours = [record for record in records if record["method"] == "exact"]
    wrong = sum(
        record["failure"] is not None
        or (optimum is not None and not record["profit"] <= optimum <= record["bound"])
        for record in ours
        for optimum in [optima[record["instance"]]]
    )
    entries = published_optima()
    for entry in entries:
        result = ksa.solve(entry.instance)
        wrong += (result.profit, result.status) != (entry.optimum, "optimal")
    return f"{wrong}, in {len(ours)} yardstick runs and on {len(entries):,} published optima"


def growth(scratch: Path) -> str:
    commands = {}
    for items in 100_000, 1_000_000:
        (path := scratch / f"{items}.txt").write_text(
            plain_text(generate("uncorrelated", items, 10**6))
        )
        commands[str(items)] = [KSA, "solve", str(path), "--json"]
    samples = in_turns({name: partial(quietly, words) for name, words in commands.items()}, 7)
    times, seconds = ratio(samples, "1000000", "100000"), median(samples["1000000"])
    return f"{times:.1f}x the time ({seconds:.1f} s), {peak_megabytes(commands['1000000']):.0f} MB"


def measure(results: Path, scratch: Path) -> list[Sheet]:
    instances = [entry.instance for entry in yardstick()]
    jobs = comparison(instances, [*SOLVERS, *PEERS], SEEDS, Limits(time_limit=SECONDS))
    records = run_campaign(jobs, results / "yardstick")
    scores, jooken = Scores(records), {e.instance.name for e in yardstick() if e.set == "jooken"}
    proven = {
        r["instance"] for r in records if (r["solver"], r["status"]) == (REFERENCE, "optimal")
    }
    ratios = speed_ups(scores)
    speed = f"{geometric_mean(ratios):.0f}x on {len(ratios)} instances"
    rows = [
        ["Jooken's instances proven within 10 s", f"{len(proven & jooken)} of {len(jooken)}"],
        ["Speed against the fastest peer", f"{speed}; slower on {sum(r < 1 for r in ratios)}"],
        ["Wrong values or false proofs", wrong_answers(records)],
        ["1,000,000 items against 100,000, whole process", growth(scratch)],
    ]
    return [proofs(scores), measures("exact-speed", rows)]
