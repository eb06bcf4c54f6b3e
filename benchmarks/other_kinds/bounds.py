"""This part compares ksa's bounds with two peers' on the kinds that none of them proves."""

import math
from pathlib import Path
from statistics import median

from benchmarks.other_kinds.family import KINDS, PEERS, SECONDS, THREADS, entries
from benchmarks.support.campaigns import run_jobs
from benchmarks.support.timing import machine_note
from ksa.bench.lineup import Limits, comparison
from ksa.reports.sheet import Sheet, significant

EVERY = {"quadratic/1000": 1, "set-union": 1, "demands": 2}


def measure(results: Path, scratch: Path) -> list[Sheet]:
    every = entries()
    groups = [[one for one in every if one.kind == KINDS[k]][::step] for k, step in EVERY.items()]
    instances, solvers = [one.instance for own in groups for one in own], ("exact", *PEERS)
    jobs = comparison(instances, solvers, range(1), Limits(time_limit=SECONDS, threads=THREADS), 0)
    bounds = {
        (one["solver"], one["instance"]): float(one["bound"] or math.inf)
        for one in run_jobs(jobs, results / "bounds")
    }
    rows = []
    for own in groups:
        gaps = [[100 * (bounds[s, e.instance.name] / e.best - 1) for e in own] for s in solvers]
        weaker = sum(ours > min(theirs) for ours, *theirs in zip(*gaps, strict=True))
        middles = (significant(m) if (m := median(one)) < math.inf else "none" for one in gaps)
        rows.append([own[0].kind, *middles, f"{weaker} of {len(own)}"])
    header = ["Bound over the best known value (%)", "ksa", "CP-SAT", "HiGHS", "ksa's is weaker"]
    return [Sheet("bounds", "bounds", header, rows, [machine_note()])]
