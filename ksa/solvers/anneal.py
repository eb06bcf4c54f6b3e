"""`ksa.anneal`: checks the options, opens the device and runs one of the annealers."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from ksa.devices import open_device, with_fallback
from ksa.devices.protocol import MOST_THREADS, Device
from ksa.errors import Infeasible, InputError
from ksa.instance import Instance
from ksa.model.checker import check
from ksa.model.choices import counts_of
from ksa.result import Result, items_of
from ksa.solvers.annealers.core import anneal_core
from ksa.solvers.annealers.core_exchanges import anneal_exchanges
from ksa.solvers.annealers.paper import MOST_CHAINS, anneal_paper
from ksa.solvers.annealers.schedule import Schedule
from ksa.solvers.forms.knapsack import Chosen, KnapsackForm
from ksa.solvers.forms.matrix import MatrixForm
from ksa.solvers.forms.unsorted_knapsack import ANNEALER_PASSES, hurried
from ksa.solvers.search import (
    MOST_WORKERS,
    Callback,
    Reduced,
    Search,
    Watcher,
    checked_instance,
    whole_number,
)
from ksa.solvers.solve import LEAST_SECONDS, reduced

METHODS = ("paper", "core")
MOST_SEED = 2**64 - 1


@dataclass(frozen=True, kw_only=True)
class Annealer:
    """The arguments of `anneal`, and the threads a block, which only count chains."""

    method: str = "paper"
    device: str = "auto"
    seed: int = 0
    chains: int | None = None
    moves: int | None = None
    time_limit: float | None = None
    workers: int | None = None
    threads: int | None = None
    schedule: Schedule | None = None
    start: Result | Iterable[int] | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}; use {' or '.join(METHODS)}")
        if not isinstance(self.schedule, Schedule | None):
            raise InputError("that is not a Schedule; make one with ksa.Schedule")
        if self.method == "core" and self.schedule is not None:
            raise InputError("the core method sets its own temperatures; leave out the schedule")
        if self.method == "paper" and self.start is not None:
            raise InputError("the paper's method has a fixed start; use the core method for yours")
        object.__setattr__(self, "seed", whole_number(self.seed, "the seed", 0, MOST_SEED))
        limits = {
            "chains": MOST_CHAINS,
            "moves": MOST_CHAINS,
            "workers": MOST_WORKERS,
            "threads": MOST_THREADS,
        }
        for name, most in limits.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole_number(value, name, 1, most))

    def run(
        self, instance: Instance, callback: Callback | None = None, watcher: Watcher | None = None
    ) -> Result:
        if not checked_instance(instance).model.is_plain and self.method == "paper":
            raise InputError(
                f"the paper's method takes one constraint, and {instance.name} has more, or "
                "rules that it cannot keep; use --method core, or ksa solve"
            )
        searches: list[Search[KnapsackForm | MatrixForm]] = []

        def attempt(kind: str) -> Result:
            limit = self.time_limit
            if searches and limit is not None:  # a GPU failed on the way
                limit = max(searches[0].time_limit - searches[0].seconds, LEAST_SECONDS)
            device = open_device(kind, self.workers)
            started = time.perf_counter()
            passes = ANNEALER_PASSES
            if self.start is None and (
                early := hurried(instance, limit, callback, started, passes)
            ):
                return self._result(early, device, early.problem.guess, 0, 0)
            searches.append(Search(instance, reduced, limit, callback, watcher, device, started))
            return self._search(searches[-1], device)

        try:
            return with_fallback(self.device, attempt)
        except Infeasible as error:
            raise error.of(instance.name) from None

    def _search(self, search: Search[KnapsackForm | MatrixForm], device: Device) -> Result:
        work = self.seed, self.chains, self.moves
        start = None if self.start is None else _checked_start(search.problem, self.start)
        knapsack, program = cast(Search[KnapsackForm], search), cast(Search[MatrixForm], search)
        if self.method == "paper":
            done = anneal_paper(knapsack, device, self.schedule or Schedule(), *work)
        elif isinstance(search.problem, KnapsackForm):
            done = anneal_core(knapsack, device, *work, start)
        else:
            done = anneal_exchanges(program, device, *work, start)
        return self._result(search, device, *done)

    def _result(
        self,
        search: Search[Reduced],
        device: Device,
        chosen: Chosen | None,
        chains: int,
        moves: int,
    ) -> Result:
        return search.result(
            chosen,
            moves,
            method=self.method,
            device=device.kind,
            device_name=device.name,
            seed=self.seed,
            chains=chains,
            compile_seconds=device.compile_seconds,
        )


def _checked_start(problem: KnapsackForm | MatrixForm, start: Result | Iterable[int]) -> Chosen:
    try:
        counts = counts_of(problem.model, items_of(start))
    except InputError as error:
        raise InputError(f"in the start, {error}") from None
    if fault := check(problem.model, counts).fault:
        raise InputError(f"the start does not fit: {fault}; give one that does")
    return problem.chosen(counts)


def anneal(
    instance: Instance,
    method: str = "paper",
    device: str = "auto",
    seed: int = 0,
    chains: int | None = None,
    *,
    moves: int | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    schedule: Schedule | None = None,
    start: Result | Iterable[int] | None = None,
    callback: Callback | None = None,
) -> Result:
    """Runs simulated annealing and returns the best choice that it saw.

    `method` is "paper", which takes a `schedule`, or "core", which takes a result or the
    positions to `start` from. The same seed, chains and moves give the same answer on every device
    and worker count.

    `callback` receives each Improvement. Ctrl-C returns the best so far, with stop "interrupted".
    """
    annealer = Annealer(
        method=method,
        device=device,
        seed=seed,
        chains=chains,
        moves=moves,
        time_limit=time_limit,
        workers=workers,
        schedule=schedule,
        start=start,
    )
    return annealer.run(instance, callback)
