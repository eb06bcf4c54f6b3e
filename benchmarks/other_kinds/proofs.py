"""This part times the proofs with pairs, with conflicts and for assignments, beside two peers."""

import tarfile
from pathlib import Path
from statistics import median

import ksa
from benchmarks.other_kinds.family import KINDS, PEERS, THREADS, entries
from benchmarks.support.campaigns import run_jobs
from benchmarks.support.timing import machine_note
from benchmarks.support.yardstick import data_folder
from ksa.bench.lineup import Limits, comparison
from ksa.bench.records import Record
from ksa.formats.detection import parse
from ksa.reading.options import ReadOptions
from ksa.reports.sheet import Sheet, significant

SECONDS, SAMPLE = 10.0, 5


def _groups() -> dict[str, list[ksa.Instance]]:
    every, groups = entries(), dict[str, list[ksa.Instance]]()
    groups[KINDS["quadratic"]] = [one.instance for one in every if one.kind == KINDS["quadratic"]]
    with tarfile.open(data_folder() / "bettinelli.tar.xz") as archive:
        for member in sorted(archive, key=lambda member: member.name):
            if stream := archive.extractfile(member):
                (instance,) = parse(stream.read(), member.name, ReadOptions())
                instance.name = "/".join(path := member.name.split("/")[-2:])
                groups.setdefault(f"Conflicts, {path[0]}", []).append(instance)
    for one in every:
        if one.kind == KINDS["assignment"]:
            kind = "type D" if one.instance.name.startswith("d") else "types B, C and E"
            groups.setdefault(f"Assignment, {kind}", []).append(one.instance)
    return groups


def _sample(instances: list[ksa.Instance]) -> list[ksa.Instance]:
    """Takes instances at even steps, since the peers use up their time on most."""
    places = {(2 * at + 1) * len(instances) // (2 * SAMPLE) for at in range(SAMPLE)}
    return [instances[at] for at in sorted(places)]


def _summary(records: list[Record]) -> list[str]:
    proven = [one["seconds"] for one in records if one["status"] == "optimal"]
    seconds = median(proven + [SECONDS] * (len(records) - len(proven)))
    return [f"{len(proven)} of {len(records)}", significant(1000 * seconds)]


def _compare_answers(instance: ksa.Instance, own: Record, theirs: list[Record]) -> None:
    sign = -1 if instance.model.minimizes else 1
    beaten = any(sign * (one["profit"] - own["bound"]) > 0 for one in theirs if one["profit"])
    if own["failure"] or beaten:
        raise AssertionError(f"ksa's answer to {instance.name} is wrong")


def measure(results: Path, scratch: Path) -> list[Sheet]:
    groups, limits = _groups(), Limits(time_limit=SECONDS, threads=THREADS)
    jobs = [
        job
        for instances in groups.values()
        for some, names in ((instances, ["exact"]), (_sample(instances), PEERS))
        for job in comparison(some, names, range(1), limits, 0)
    ]
    records = {(one["solver"], one["instance"]): one for one in run_jobs(jobs, results / "proofs")}
    rows = []
    for title, instances in groups.items():
        sample = _sample(instances)
        for one in sample:
            own, *theirs = (records[solver, one.name] for solver in ("exact", *PEERS))
            _compare_answers(one, own, theirs)
        row = [title, *_summary([records["exact", one.name] for one in instances])]
        for solver in "exact", *PEERS:
            proven, time = _summary([records[solver, one.name] for one in sample])
            row.append(f"{time} ({proven})")
        rows.append(row)
    header = ["Set", "ksa proves", "Median (ms)", "Sample: ksa", "CP-SAT", "HiGHS"]
    return [Sheet("proofs-of-kinds", "proofs-of-kinds", header, rows, [machine_note()])]
