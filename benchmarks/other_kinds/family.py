"""`ksa solve` on the other kinds of knapsack, against the best known values and two peers."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

import ksa
from benchmarks.support.campaigns import run_jobs
from benchmarks.support.timing import machine_note
from benchmarks.support.yardstick import data_folder, read_rows
from ksa.bench.lineup import Limits, comparison
from ksa.bench.records import Record
from ksa.reports.sheet import Sheet

SECONDS, QUICK_SECONDS, PEER_SECONDS, THREADS = 3.0, 0.3, 30.0, 2
PEERS = ("cp-sat", "highs")
KINDS = {
    "quadratic": "Quadratic, up to 300 items",
    "quadratic/1000": "Quadratic, 1,000 items",
    "conflicts": "Conflicts",
    "multiple-choice": "Multiple-choice, several limits",
    "set-union": "Set-union",
    "demands": "Demands",
    "knapsacks": "Several knapsacks",
    "assignment": "Assignment",
}
# Tempering was tuned on these, and on no others.
TUNED = """
    1000_25_1 1000_50_1 1000_100_1 2I1 4I1 8I1 14I1 20I1 I07 I11 sukp_300_285_0.10_0.75
    sukp_700_685_0.10_0.75 sukp_1000_1000_0.15_0.85 mdmkp_ct1#3 mdmkp_ct2#6 mdmkp_ct5#3 mdmkp_ct7#3
    mdmkp_ct5#12 mdmkp_ct7#6 mdmkp_ct7#9 mdmkp_ct7#12
    random10_60_2_1000_1_1 random15_45_2_1000_1_1 random150_300_2_1000_1_1
    random60_240_2_1000_1_1 random75_225_1_1000_1_1""".split()  # noqa: SIM905


class Entry(NamedTuple):
    kind: str
    instance: ksa.Instance
    best: float

    @property
    def sign(self) -> int:
        return -1 if self.instance.model.minimizes else 1

    def gap(self, record: Record, seconds: float = np.inf) -> float:
        """In percent; 100 without a choice."""
        seen = [profit for at, _, profit in record.get("improvements", ()) if at <= seconds]
        profit = record["profit"] if seconds == np.inf else seen[-1] if seen else None
        return 100 if profit is None else 100 * (self.sign - self.sign * float(profit) / self.best)


def _is_misnamed(file: Path) -> bool:
    """Billionnet and Soutif's files name their instance, and some copies hold another one."""
    own = re.match(r"\s*r(_\d+_\d+_\d+)\s", file.read_text("latin-1"))
    return bool(own and not file.stem.endswith(own[1]))


def entries() -> list[Entry]:
    load, found = cache(lambda file: ksa.load_all(data_folder() / file)), []
    for row in read_rows("family.csv"):
        if not row["file"].startswith(tuple(KINDS)) or _is_misnamed(data_folder() / row["file"]):
            continue
        instance = load(row["file"])[int(row["position"])]
        if row["file"].count("/") > 1 and "BPPC" in row["file"]:  # their names repeat
            instance.name = row["file"].partition("/")[2]
        kind = max((kind for kind in KINDS if row["file"].startswith(kind)), key=len)
        found.append(Entry(KINDS[kind], instance, float(row["best_known"])))
    return found


def _mean(gaps: Sequence[float]) -> str:
    return f"{fmean(gaps):.3f}" if gaps else ""


def _own_row(own: list[Entry], record: Callable[[Entry], Record]) -> list[str]:
    gaps = {entry: entry.gap(record(entry)) for entry in own}
    unseen = [gap for entry, gap in gaps.items() if entry.instance.name not in TUNED]
    early = [[entry.gap(record(entry), at) for entry in own] for at in (0.1, QUICK_SECONDS)]
    return [
        own[0].kind,
        _mean(list(gaps.values())),
        f"{_mean(unseen)} ({len(unseen)})",
        f"{max(gaps.values()):.3f}",
        f"{sum(gap < 1e-9 for gap in gaps.values())} of {len(own)}",
        str(sum(gap < 1e-9 for gap in early[0])),
        str(sum(record(entry)["status"] == "optimal" for entry in own)),
    ]


def _figure(groups: list[list[Entry]], record: Callable[[Entry], Record], path: Path) -> None:
    from matplotlib.figure import Figure

    figure, times = Figure(figsize=(7, 4), layout="constrained"), np.geomspace(0.05, SECONDS, 60)
    axes = figure.subplots()
    for own in groups:
        gaps = [max(0, fmean(entry.gap(record(entry), at) for entry in own)) for at in times]
        axes.plot(times, gaps, label=own[0].kind, drawstyle="steps-post")
    axes.set(xscale="log", xlabel="Seconds", ylabel="Mean gap to the best known value (%)")
    axes.set_yscale("symlog", linthresh=0.01)
    axes.set_ylim(bottom=0)
    axes.set_title(f"ksa solve. {machine_note()}", fontsize=9)
    axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=130)


def measure(results: Path, scratch: Path) -> list[Sheet]:
    every = entries()
    groups = [[entry for entry in every if entry.kind == kind] for kind in KINDS.values()]
    sample = [[e for e in own if e.instance.name not in TUNED][-1] for own in groups]
    jobs = [
        job
        for some, names, seconds in ((every, ["exact"], SECONDS), (sample, PEERS, PEER_SECONDS))
        for job in comparison(
            [entry.instance for entry in some],
            names,
            range(1),
            Limits(time_limit=seconds, threads=THREADS),
            0,
        )
    ]
    records = {(one["solver"], one["instance"]): one for one in run_jobs(jobs, results / "family")}

    def record(entry: Entry, solver: str = "exact") -> Record:
        return records[solver, entry.instance.name]

    for entry in every:
        failure, bound = record(entry)["failure"], float(record(entry)["bound"] or entry.best)
        if failure not in (None, "no answer") or entry.sign * (bound - entry.best) < 0:
            raise AssertionError(f"ksa's answer to {entry.instance.name} is wrong")
    _figure(groups, record, results / "family" / "gap-against-time.png")
    header = ["Kind", "Mean gap (%)", "Not tuned on", "Worst", "Met", "Met in 0.1 s", "Proofs"]
    peers = [
        [
            f"{entry.kind}: {entry.instance.name}",
            *(f"{entry.gap(record(entry), at):.3f}" for at in (QUICK_SECONDS, np.inf)),
            *(f"{entry.gap(record(entry, peer)):.3f}" for peer in PEERS),
        ]
        for entry in sample
    ]
    titles = ["Gap (%)", "ksa, 0.3 s", "ksa, 3 s", *(f"{peer}, 30 s" for peer in PEERS)]
    return [
        Sheet(
            "family", "family", header, [_own_row(own, record) for own in groups], [machine_note()]
        ),
        Sheet("family-peers", "family-peers", titles, peers, [machine_note()]),
    ]
