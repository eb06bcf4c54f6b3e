"""This module plans a campaign's jobs, and runs those that its store lacks."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing

import numpy as np

from ksa.bench.jobs import REFERENCE, Job, Outcome, Solver, instance_hash
from ksa.bench.own_solvers import run_own
from ksa.bench.records import Record, is_verified, make_record, these_versions, this_machine
from ksa.bench.standings import Standing, further_goals, standing_of
from ksa.bench.store import Store
from ksa.instance import Instance

Finished = Generator[tuple[Job, Outcome], None, None]
Executor = Callable[[Sequence[Job]], Finished]


def plan(instances: Sequence[Instance], solvers: Sequence[Solver], seeds: range) -> list[Job]:
    """Lists the jobs. The solvers take turns at going first, so a machine's drift favours none."""
    jobs = []
    for index, instance in enumerate(instances):
        digest = instance_hash(instance)
        for round_number, seed in enumerate(seeds):
            first = (index + round_number) % len(solvers)
            jobs += [Job(instance, digest, s, seed) for s in (*solvers[first:], *solvers[:first])]
    return jobs


def missing(jobs: Iterable[Job], store: Store) -> list[Job]:
    finished = {record["key"] for record in store.records}
    return [job for job in jobs if job.key not in finished]


def records_of(jobs: Iterable[Job], store: Store) -> list[Record]:
    wanted = {job.key for job in jobs}
    return [record for record in store.records if record["key"] in wanted]


def best_known(
    records: Iterable[Record], best: dict[str, Standing] | None = None
) -> dict[str, Standing]:
    """Gives the best verified standing for each instance's hash."""
    best = {} if best is None else best
    for record in filter(is_verified, records):
        digest, own = record["instance_hash"], standing_of(record)
        known = best.setdefault(digest, own)
        says_more = len(own.values) > len(known.values) and not known.beats(own)
        if own.beats(known) or says_more:
            best[digest] = own
    return best


def _add_further_goals(jobs: Sequence[Job], store: Store) -> None:
    """Completes the records that an earlier ksa wrote without their further goals."""
    models = {job.instance_hash: job.instance.model for job in jobs if job.instance.model.then}
    for place, record in enumerate(store.records):
        model = models.get(record["instance_hash"])
        if model is not None and is_verified(record) and "then" not in record:
            counts = np.zeros(len(model), dtype=np.int64)
            counts[record["items"]] = record.get("counts", 1)
            store.amend(place, record | further_goals(model, counts))


def run_missing(
    jobs: Sequence[Job],
    store: Store,
    executor: Executor,
    watcher: Callable[[Record], object] = lambda record: None,
) -> None:
    """Runs the missing jobs. The reference goes first, so a false proof is caught at once."""
    _add_further_goals(jobs, store)
    best, left = best_known(store.records), missing(jobs, store)
    for is_reference in True, False:
        batch = [job for job in left if (job.solver.name == REFERENCE) == is_reference]
        with closing(executor(batch)) as finished:
            for job, outcome in finished:
                record = make_record(job, outcome, best.get(job.instance_hash))
                store.append(record)
                best_known([record], best)
                watcher(record)


def in_this_process(jobs: Sequence[Job]) -> Finished:
    """Runs jobs of ksa's own solvers in this process, one at a time."""
    for job in jobs:
        answer = run_own(job.solver, job.instance, job.seed)
        yield job, Outcome(answer, this_machine(), these_versions())
