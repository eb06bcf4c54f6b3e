"""Runs the jobs that a store lacks."""

from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing

from ksa.bench.jobs import REFERENCE, Job, Outcome, Solver, instance_hash
from ksa.bench.own_solvers import run_own
from ksa.bench.records import Record, beats, is_verified, make_record, these_versions, this_machine
from ksa.bench.store import Store
from ksa.instance import Instance
from ksa.model.decimals import Number

Finished = Generator[tuple[Job, Outcome], None, None]
Executor = Callable[[Sequence[Job]], Finished]


def plan(instances: Sequence[Instance], solvers: Sequence[Solver], seeds: range) -> list[Job]:
    """The solvers take turns, each going first as often, so a machine's drift favours none."""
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
    records: Iterable[Record], best: dict[str, Number] | None = None
) -> dict[str, Number]:
    """The best verified profit for each instance's hash."""
    best = {} if best is None else best
    for record in filter(is_verified, records):
        digest, profit = record["instance_hash"], record["profit"]
        if digest not in best or beats(record, profit, best[digest]):
            best[digest] = profit
    return best


def run_missing(
    jobs: Sequence[Job],
    store: Store,
    executor: Executor,
    watcher: Callable[[Record], object] = lambda record: None,
) -> None:
    """The reference runs end first, so that each false proof is caught as it comes."""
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
    """For ksa's own solvers, one at a time."""
    for job in jobs:
        answer = run_own(job.solver, job.instance, job.seed)
        yield job, Outcome(answer, this_machine(), these_versions())
