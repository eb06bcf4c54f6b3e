"""Several constraints: the annealer and the proofs on the public sets, beside CP-SAT and HiGHS."""

import csv
import os
import time
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from statistics import fmean, geometric_mean, median
from typing import NamedTuple
from unittest.mock import patch

import ksa
from benchmarks.support.campaigns import run_campaign
from benchmarks.support.timing import PATHS, in_turns, measures, ratio
from benchmarks.support.yardstick import data_folder
from ksa.bench.lineup import Limits, comparison
from ksa.bench.records import Record
from ksa.devices.cpu import PATH_VARIABLE
from ksa.formats.benchmarks.generators import chu_beasley
from ksa.reports.sheet import Sheet

THREADS = 2


class Known(NamedTuple):
    instance: ksa.Instance
    position: int
    best: float
    chu_beasley: float
    lp_bound: float

    def gap(self, profit: float) -> float:
        return 100 * (self.lp_bound - profit) / self.lp_bound


def known(prefix: str) -> list[Known]:
    load = cache(lambda file: ksa.load_all(data_folder() / file))
    with (data_folder() / "best-known.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith(prefix)]
    return [
        Known(
            load(row["file"])[int(row["position"])],
            int(row["position"]),
            *(float(row[key] or 0) for key in ("best_known", "chu_beasley", "lp_bound")),
        )
        for row in rows
    ]


def annealing(entries: Sequence[Known]) -> list[list[str]]:
    found = [
        float(ksa.anneal(one.instance, "core", "cpu", time_limit=1, workers=THREADS).profit)
        for one in entries
    ]
    columns = found, [one.chu_beasley for one in entries], [one.best for one in entries]
    gaps = [fmean(map(Known.gap, entries, profits)) for profits in columns]
    met = [sum(p >= one.best for one, p in zip(entries, c, strict=True)) for c in columns[:2]]
    return [
        [
            f"Annealer, 1 s: mean gap on the {len(entries)} of mknapcb",
            "{:.3f}% (Chu and Beasley {:.3f}%, best known {:.3f}%)".format(*gaps),
        ],
        ["Best known values met there", "{} (Chu and Beasley {})".format(*met)],
    ]


def against_peers(entries: Sequence[Known], folder: Path) -> Sheet:
    instances, lineup = (
        [one.instance for one in entries],
        {1: ["exact"], 10: ["exact", "cp-sat", "highs"]},
    )
    jobs = [
        job
        for seconds, names in lineup.items()
        for job in comparison(
            instances, names, range(1), Limits(time_limit=seconds, threads=THREADS), 0
        )
    ]
    runs: dict[tuple[str, int], dict[str, Record]] = {}
    for record in run_campaign(jobs, folder):
        key = record["solver"], int(record["settings"]["time_limit"])
        runs.setdefault(key, {})[record["instance"]] = record

    def profits(key: tuple[str, int]) -> list[float]:
        return [float(runs[key][one.name]["profit"] or 0) for one in instances]

    rows = [
        [
            f"{'ksa solve' if solver == 'exact' else solver}, {seconds} s",
            f"{fmean(map(Known.gap, entries, profits((solver, seconds)))):.3f}",
            str(
                sum(
                    p >= one.best
                    for one, p in zip(entries, profits((solver, seconds)), strict=True)
                )
            ),
            str(sum(record["status"] == "optimal" for record in records.values())),
            str(sum(map(float.__gt__, profits((solver, seconds)), profits(("exact", 1))))),
            str(sum(map(is_wrong, entries, (records[one.name] for one in instances)))),
        ]
        for (solver, seconds), records in runs.items()
    ]
    header = ["On the 27", "Mean gap (%)", "Best known met", "Proofs", "Beats ksa's 1 s", "Wrong"]
    return Sheet("several-peers", "several-peers", header, rows, measures("", []).notes)


def is_wrong(entry: Known, record: Record) -> bool:
    """An infeasible answer, a false proof or a false bound."""
    claim = record["profit"] if record["status"] == "optimal" else record["bound"]
    return record["failure"] in ("overweight", "false proof") or (claim or entry.best) < entry.best


def small_sets() -> list[str]:
    instances = [
        *ksa.load_all(data_folder() / "orlib/mknap1.txt"),
        *ksa.load_all(data_folder() / "sac94"),
    ]
    seconds = []
    for instance in instances:
        results = [ksa.solve(instance, workers=THREADS) for _ in range(5)]
        assert {result.bound for result in results} == {instance.source.stated_optimum}
        seconds.append(median(result.seconds for result in results))
    times = f"median {1000 * median(seconds):.1f} ms, slowest {1000 * max(seconds):.1f} ms"
    return [f"Proving the {len(instances)} of mknap1 and sac94", times]


def glover_kochenberger() -> list[str]:
    entries = known("glover")
    found = [float(ksa.solve(one.instance, 3, workers=THREADS).profit) for one in entries]
    distance = fmean(100 * (one.best - p) / one.best for one, p in zip(entries, found, strict=True))
    return [
        f"{len(entries)} of Glover and Kochenberger's, 3 s: from the best known",
        f"{distance:.4f}%",
    ]


def against_scalar() -> list[str]:
    def run(instance: ksa.Instance, path: str) -> None:
        with patch.dict(os.environ, {PATH_VARIABLE: path}):
            ksa.anneal(instance, "core", "cpu", moves=2**21, workers=1)

    samples = [
        in_turns(
            {path: partial(run, chu_beasley(250, rows), path) for path in (PATHS[0], "scalar")}, 3
        )
        for rows in (5, 10, 30)
    ]
    gain = geometric_mean(ratio(sample, "scalar", PATHS[0]) for sample in samples)
    return [f"One core, {PATHS[0]} against scalar", f"{gain:.1f}x"]


def scaling() -> list[str]:
    def seconds_to_target(instance: ksa.Instance) -> float:
        target = 0.999 * float(ksa.anneal(instance, "core", "cpu", moves=1).bound)

        def stop_there(improvement: ksa.Improvement) -> None:
            if improvement.profit >= target:
                raise KeyboardInterrupt

        started = time.perf_counter()
        with suppress(KeyboardInterrupt):
            ksa.anneal(instance, "core", "cpu", time_limit=10, workers=THREADS, callback=stop_there)
        return time.perf_counter() - started

    small, large = (
        median(seconds_to_target(chu_beasley(items, 10, 0.5, seed=seed)) for seed in range(5))
        for items in (1000, 10_000)
    )
    title = "Time to 0.1% of the bound, 10 constraints: 10,000 items against 1,000"
    return [title, f"{large / small:.1f}x ({1000 * large:.0f} against {1000 * small:.0f} ms)"]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    entries = known("orlib/mknapcb")
    peers = against_peers([one for one in entries if one.position % 10 == 0], results / "several")
    rows = [small_sets(), glover_kochenberger(), against_scalar(), scaling()]
    return [peers, measures("several", [*annealing(entries), *rows])]
