"""Runs a comparison as `ksa bench` and `ksa report` would, one job at a time."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from ksa.bench.campaign import records_of
from ksa.bench.jobs import Job
from ksa.bench.local import Local
from ksa.bench.records import Record
from ksa.bench.store import open_store
from ksa.cli.campaign_progress import run_with_progress
from ksa.reports.campaign_report import write_report
from ksa.reports.scores import Scores


def run_jobs(jobs: Sequence[Job], folder: Path) -> list[Record]:
    with closing(Local(1)) as executor, open_store(folder) as store:
        run_with_progress(jobs, store, executor)
        return records_of(jobs, store)


def run_campaign(jobs: Sequence[Job], folder: Path) -> list[Record]:
    records = run_jobs(jobs, folder)
    write_report(Scores(records), folder)
    return records


def span(counts: Sequence[int]) -> str:
    """Of a count over the seeds."""
    return str(counts[0]) if min(counts) == max(counts) else f"{min(counts)} to {max(counts)}"
