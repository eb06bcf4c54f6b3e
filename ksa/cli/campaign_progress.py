"""This module runs a campaign with a progress bar, and says what resumed and what failed."""

from collections.abc import Sequence
from itertools import count

import click

from ksa.bench.campaign import Executor, missing, run_missing
from ksa.bench.jobs import Job
from ksa.bench.records import Record
from ksa.bench.store import Store
from ksa.cli.progress import progress_bar


def run_with_progress(jobs: Sequence[Job], store: Store, executor: Executor) -> None:
    left = len(missing(jobs, store))
    if left < len(jobs):
        click.echo(f"ksa: {len(jobs) - left} of {len(jobs)} runs are already recorded", err=True)
    done = count(1)
    with progress_bar(f"{left} runs") as bar:

        def watch(record: Record) -> None:
            run = f"{record['solver']} on {record['instance']}, seed {record['seed']}"
            if record["failure"]:
                bar.say(f"ksa: warning: {run}: {record['failure']}: {record['message']}")
            bar.show(next(done) / left, run)

        run_missing(jobs, store, executor, watch)
