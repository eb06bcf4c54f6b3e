"""This module finds solvers by name, and plans the jobs that compare them under the same limits."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ksa.bench.campaign import plan
from ksa.bench.jobs import REFERENCE, Job, Solver
from ksa.bench.own_solvers import OWN_SOLVERS, own_solver
from ksa.bench.peers import PEERS, peer_solver
from ksa.bench.user_solvers import user_solver
from ksa.calls.anneal import METHODS
from ksa.calls.solve import solve
from ksa.errors import InputError, Unfinished
from ksa.instance import Instance
from ksa.model.checker import check
from ksa.model.choices import choice_of

DEFAULT_MEGABYTES = 4096
REFERENCE_SECONDS = 10.0
CHECKING_SECONDS = 0.1
SEARCH_MEMORY_SHARE = 0.75  # the rest is for Python and the instance


@dataclass(frozen=True, kw_only=True)
class Limits:
    time_limit: float
    moves: int | None = None  # takes the clock's place for the annealers
    threads: int = 1
    memory_limit: float = DEFAULT_MEGABYTES
    device: str = "cpu"


def solver_named(name: str, limits: Limits) -> Solver:
    settings: dict[str, Any] = {
        "time_limit": float(limits.time_limit),
        "threads": limits.threads,
        "memory_limit": float(limits.memory_limit),
    }
    if name in METHODS:
        if limits.moves:
            settings |= {"time_limit": None, "moves": limits.moves}
        return own_solver(name, name, device=limits.device, **settings)
    if name == "exact":
        settings["search_memory"] = SEARCH_MEMORY_SHARE * limits.memory_limit
    if name in OWN_SOLVERS:
        return own_solver(name, name, **settings)
    if name in PEERS:
        return peer_solver(name, settings)
    if ":" in name:
        return user_solver(name, settings)
    known = ", ".join([*OWN_SOLVERS, *PEERS])
    raise InputError(f"there is no solver {name!r}; use {known}, or yours as file.py:function")


def comparison(
    instances: Sequence[Instance],
    names: Sequence[str],
    seeds: range,
    limits: Limits,
    reference_seconds: float = REFERENCE_SECONDS,
) -> list[Job]:
    solvers = [solver_named(name, limits) for name in dict.fromkeys(names)]
    labels = [REFERENCE, *(solver.name for solver in solvers)]
    if taken := [label for label in labels if labels.count(label) > 1]:
        raise InputError(f"the name {taken[0]!r} is taken; give your solver another")
    for instance in instances:
        nothing = choice_of(instance.model, [()] * len(instance.model.capacities))
        if instance.model.is_unlimited or check(instance.model, *nothing).faults:
            with suppress(Unfinished):  # refuses one that plainly has no feasible or no best choice
                solve(instance, CHECKING_SECONDS)
    jobs = plan(instances, solvers, seeds)
    if not reference_seconds:
        return jobs
    exact = solver_named(
        "exact", Limits(time_limit=reference_seconds, memory_limit=limits.memory_limit)
    )
    return plan(instances, [replace(exact, name=REFERENCE)], range(1)) + jobs
