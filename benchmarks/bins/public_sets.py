"""This part runs the public sets of bins, beside an arc-flow model, binpacking and prtpy."""

import csv
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import ksa
from benchmarks.bins import arc_flow
from benchmarks.support.timing import machine_note
from benchmarks.support.yardstick import data_folder
from ksa.formats import load_many
from ksa.reading.options import PackOptions, SplitOptions
from ksa.reports.sheet import Sheet, significant

THREADS, PEER_SECONDS, SAMPLE = 2, 10.0, 3
SETS = {  # by folder, each with its title and its time limit
    "falkenauer": ("Falkenauer", 3),
    "scholl": ("Scholl", 3),
    "schwerin": ("Schwerin", 3),
    "waescher": ("W\u00e4scher", 3),
    "hard28": ("Hard28", 60),
    "gschwind-irnich": ("Gschwind and Irnich", 60),
    "ai": ("AI", 60),
    "ani": ("ANI", 60),
    "machines": ("Even split", 1),
    "vector": ("Several limits", 3),
}


class Entry(NamedTuple):
    instance: ksa.Instance
    best: int
    is_proven: bool
    anchor_seconds: float | None


def entries(name: str) -> Iterator[Entry]:
    folder = data_folder() / "bins"
    with (folder / "best-known.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith(f"{name}/")]
    for row in rows:
        options = SplitOptions() if name == "machines" else PackOptions()
        (instance,) = load_many([folder / row["file"]], options)
        seconds = float(row["anchor_seconds"]) if row["anchor_seconds"] else None
        yield Entry(instance, int(row["best_known"]), row["proven"] == "yes", seconds)


def solved(entry: Entry, seconds: float) -> ksa.Result:
    result = ksa.solve(entry.instance, seconds, workers=THREADS)
    if result.bound > entry.best or (entry.is_proven and result.profit < entry.best):
        raise AssertionError(f"ksa's answer to {entry.instance.name} contradicts the published one")
    return result


def _own_row(title: str, seconds: float, own: list[Entry], results: list[ksa.Result]) -> list[str]:
    pairs = list(zip(own, results, strict=True))
    anchors = [entry.anchor_seconds for entry in own if entry.anchor_seconds is not None]
    return [
        title,
        f"{seconds} s",
        str(len(own)),
        str(sum(result.status == "optimal" for result in results)),
        str(sum(result.profit <= entry.best for entry, result in pairs)),
        f"{mean(100 * (int(result.profit) / entry.best - 1) for entry, result in pairs):.2f}%",
        str(max(result.profit - result.bound for result in results)),
        significant(mean(result.seconds for result in results)),
        significant(mean(anchors)) if anchors else "",
    ]


def _packages(instance: ksa.Instance) -> tuple[tuple[int, float], tuple[int, float]]:
    """Gives the value and the seconds of binpacking, and of the best of prtpy's quick methods."""
    import binpacking
    import prtpy
    from prtpy.packing import best_fit

    sizes, into = list(map(int, instance.weights)), instance.bins and instance.bins.into
    started, sums = time.perf_counter(), prtpy.out.Sums
    if into:
        first = max(map(sum, binpacking.to_constant_bin_number(sizes, into)))
    else:
        first = len(binpacking.to_constant_volume(sizes, instance.capacity))
    middle = time.perf_counter()
    if into:
        ways = prtpy.partitioning.multifit, prtpy.partitioning.karmarkar_karp
        second = min(max(prtpy.partition(way, into, sizes, outputtype=sums)) for way in ways)
    else:
        ways = prtpy.packing.first_fit_decreasing, best_fit.decreasing
        second = min(
            len(prtpy.pack(way, instance.capacity, sizes, outputtype=sums)) for way in ways
        )
    return (first, middle - started), (int(second), time.perf_counter() - middle)


def _peer_row(title: str, own: list[Entry], results: list[ksa.Result]) -> list[str]:
    quick, row = [_packages(entry.instance) for entry in own], [title]
    for package in zip(*quick, strict=True):
        hits = sum(value <= entry.best for entry, (value, _) in zip(own, package, strict=True))
        row.append(f"{hits} of {len(own)}, {significant(mean(took for _, took in package))} s")
    if own[0].instance.bins and own[0].instance.bins.into:
        return [*row, "", ""]
    flows, ours = [], []
    for at in ((2 * step + 1) * len(own) // (2 * SAMPLE) for step in range(SAMPLE)):
        instance, most = own[at].instance, min(value for value, _ in quick[at])
        sizes, capacity = list(map(int, instance.weights)), int(instance.capacity)
        flows.append(arc_flow.solve(sizes, capacity, most, PEER_SECONDS, THREADS))
        if flows[-1].bins < results[at].bound:
            raise AssertionError(f"the arc-flow model beats ksa's bound on {instance.name}")
        ours.append((results[at].status == "optimal", results[at].seconds))
    for runs in [(flow.is_proven, flow.seconds) for flow in flows], ours:
        proven = [took for is_proven, took in runs if is_proven and took <= PEER_SECONDS]
        seconds = mean(proven + [PEER_SECONDS] * (SAMPLE - len(proven)))
        row.append(f"{len(proven)} of {SAMPLE}, {significant(seconds)} s")
    return row


def measure(results: Path, scratch: Path) -> list[Sheet]:
    ksa.solve(next(entries("hard28")).instance, 1)  # loads HiGHS
    rows, peers = [], []
    for name, (title, seconds) in SETS.items():
        own = list(entries(name))
        found = [solved(entry, seconds) for entry in own]
        rows.append(_own_row(title, seconds, own, found))
        peers += [_peer_row(title, own, found)] if name != "vector" else []
        print(*rows[-1], *peers[-1], sep=" | ", file=sys.stderr)
    header = ["Set", "Limit", "Files", "Proven", "At the best known", "Mean excess"]
    header += ["Most above its bound", "Mean (s)", "Published (s)"]
    others = ["Set", "binpacking", "prtpy", "Sample: arc flow", "ksa"]
    return [
        Sheet("bins", "bins", header, rows, [machine_note()]),
        Sheet("bins-peers", "bins-peers", others, peers, [machine_note()]),
    ]
