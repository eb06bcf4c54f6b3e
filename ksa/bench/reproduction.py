"""This module states the paper's experiment as a campaign."""

from ksa.bench.campaign import plan
from ksa.bench.jobs import REFERENCE, Job
from ksa.bench.own_solvers import own_solver
from ksa.calls.anneal import Annealer
from ksa.devices import open_device
from ksa.devices.cpu import Cpu
from ksa.engines.annealers.paper import PAPER_CHAINS
from ksa.formats import load
from ksa.formats.benchmarks.builtin import BUILTIN_NAMES, builtin_path

PAPER_RUNS = 10
QUICK_RUNS, QUICK_CHAINS = 3, 16 * 1024


def paper_jobs(kind: str, seed: int, quick: bool) -> list[Job]:
    """Warms the device up, and lists the jobs of the paper's experiment.

    The devices' names are settings, so that times from two machines never share a table.
    """
    runs, chains = (QUICK_RUNS, QUICK_CHAINS) if quick else (PAPER_RUNS, PAPER_CHAINS)
    opened = open_device(kind)
    reference = own_solver(REFERENCE, "exact", time_limit=None)
    sequential = own_solver(
        "sequential", "paper", device="cpu", on=Cpu(1).name, threads=1, chains=1,
        moves_per_temperature=chains,
    )  # fmt: skip
    parallel = own_solver("parallel", "paper", device=opened.kind, on=opened.name, chains=chains)
    instances = [load(builtin_path(name)) for name in BUILTIN_NAMES]
    Annealer(device=opened.kind, seed=seed + runs - 1, chains=1024).run(instances[0])  # warms up
    jobs = []
    for instance in instances:
        jobs += plan([instance], [reference], range(1))
        jobs += plan([instance], [sequential, parallel], range(seed, seed + runs))
    return jobs
