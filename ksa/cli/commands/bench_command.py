"""This module defines the command `ksa bench`."""

from contextlib import closing
from pathlib import Path
from typing import Any

import click

from ksa.arguments import MOST_WORKERS, positive_number, whole_number
from ksa.bench.campaign import missing, records_of
from ksa.bench.cluster import Cluster
from ksa.bench.jobs import Job
from ksa.bench.lineup import DEFAULT_MEGABYTES, REFERENCE_SECONDS, Limits, comparison
from ksa.bench.local import Local
from ksa.bench.store import open_store
from ksa.calls.anneal import METHODS, MOST_SEED
from ksa.cli import options
from ksa.cli.campaign_progress import run_with_progress
from ksa.devices import with_fallback
from ksa.engines.annealers.paper import MOST_CHAINS
from ksa.errors import InputError
from ksa.formats import load_many
from ksa.machine import cpu_cores
from ksa.reports.campaign_tables import summary_table
from ksa.reports.scores import Scores

MOST_RUNS = 10**7

EXAMPLES = ("ksa bench KP11 KP12 --solver core --solver mine.py:solve --out runs",)


@click.command(cls=options.Reading, examples=EXAMPLES)
@options.instances
@click.option(
    "--solver",
    "names",
    metavar="NAME",
    multiple=True,
    required=True,
    help="Give it once for each solver.",
)
@click.option(
    "--out", type=Path, metavar="DIR", required=True, help="Keep the records here; resume from it."
)
@click.option("--seeds", type=int, default=5, metavar="N", help="Runs of each.  [default: 5]")
@options.seed
@click.option(
    "--time-limit", type=float, default=1.0, metavar="SECONDS", help="For each run.  [default: 1]"
)
@click.option(
    "--moves", type=int, metavar="N", help="For the annealers, instead of the time limit."
)
@click.option("--threads", type=int, default=1, metavar="N", help="For each run.  [default: 1]")
@click.option(
    "--jobs", "at_once", type=int, metavar="N", help="Runs at once.  [default: cores / threads]"
)
@click.option(
    "--memory-limit",
    type=float,
    default=DEFAULT_MEGABYTES,
    metavar="MB",
    help=f"For each run.  [default: {DEFAULT_MEGABYTES}]",
)
@options.device
@click.option(
    "--reference-time",
    type=float,
    default=REFERENCE_SECONDS,
    metavar="SECONDS",
    help=f"To prove each optimum; 0 for none.  [default: {REFERENCE_SECONDS:g}]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@options.reading_any
def command(
    sources: tuple[str, ...],
    names: tuple[str, ...],
    out: Path,
    seeds: int,
    seed: int,
    at_once: int | None,
    reference_time: float,
    scheduler: str | None,
    device: str,
    **values: Any,
) -> None:
    """Run instances x solvers x seeds, and record each run.

    The solvers are paper, core, tempering, exact, greedy, ortools-bb, ortools-dc, cp-sat, highs,
    and yours as file.py:function or module:function. The same command resumes a campaign.
    """
    read_options = options.take_read_options(values)
    limits = _checked(**values)
    if reference_time:
        positive_number(reference_time, "the reference time")
    instances = load_many(sources, read_options)
    whole_number(seeds, "seeds", 1, max(1, MOST_RUNS // len(instances) // len(names)))
    numbers = range(whole_number(seed, "the seed", 0, MOST_SEED - seeds), seed + seeds)

    def attempt(kind: str) -> None:
        """Runs the whole campaign on this kind of device.

        The device is one of a solver's settings, so a solver's runs never mix two devices.
        """
        with closing(_executor(scheduler, at_once, limits["threads"])) as executor:
            if kind == "gpu":
                executor.expect_a_gpu()
            shared = Limits(**limits, device=kind)
            _campaign(comparison(instances, names, numbers, shared, reference_time), out, executor)

    with_fallback(device if set(names) & set(METHODS) else "cpu", attempt)
    click.echo(f"ksa: for the tables and figures, run: ksa report {out}", err=True)


def _campaign(jobs: list[Job], out: Path, executor: Local | Cluster) -> None:
    with open_store(out) as store:
        for solver in {job.solver.name: job.solver for job in missing(jobs, store)}.values():
            executor.check(solver)
        try:
            run_with_progress(jobs, store, executor)
        finally:
            if (scores := Scores(records_of(jobs, store), store.records)).runs:
                click.echo(summary_table(scores).render("text"), nl=False)


def _checked(
    time_limit: float, moves: int | None, threads: int, memory_limit: float
) -> dict[str, Any]:
    return {
        "time_limit": positive_number(time_limit, "the time limit"),
        "moves": None if moves is None else whole_number(moves, "moves", 1, MOST_CHAINS),
        "threads": whole_number(threads, "threads", 1, MOST_WORKERS),
        "memory_limit": positive_number(memory_limit, "the memory limit"),
    }


def _executor(scheduler: str | None, at_once: int | None, threads: int) -> Local | Cluster:
    if scheduler:
        if at_once is not None:
            raise InputError("--jobs is for this machine; give each worker --nthreads instead")
        return Cluster(scheduler)
    cores = cpu_cores()
    at_once = (
        max(1, cores // threads) if at_once is None else whole_number(at_once, "jobs", 1, 10**6)
    )
    if at_once * threads > cores:
        raise InputError(
            f"{at_once} job(s) of {threads} thread(s) would compete for {cores} core(s); "
            "lower --jobs or --threads"
        )
    return Local(at_once)
