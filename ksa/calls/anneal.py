"""`ksa.anneal` checks the options, opens the device and runs one of the annealers."""

from dataclasses import dataclass
from threading import Event

from ksa.analysis.clash import explained
from ksa.analysis.distinct import search_with_switches
from ksa.analysis.goals import anneal_goals
from ksa.analysis.unlimited import narrow_to_useful_copies
from ksa.arguments import (
    MOST_WORKERS,
    checked_event,
    checked_instance,
    seconds_of,
    start_choice,
    whole_number,
)
from ksa.calls.checked_results import result_of_search
from ksa.calls.solve import Start
from ksa.devices import open_device, with_fallback
from ksa.devices.protocol import MOST_THREADS
from ksa.engines.annealers.core import anneal_core
from ksa.engines.annealers.core_exchanges import anneal_exchanges
from ksa.engines.annealers.paper import MOST_CHAINS, anneal_paper
from ksa.engines.annealers.schedule import Schedule
from ksa.engines.annealers.work import Work
from ksa.engines.forms.matrix import MatrixForm
from ksa.engines.forms.useful_copies import NoLimit, with_limited_copies
from ksa.engines.forms.zero_one import zero_one_form
from ksa.engines.greedy import as_a_last_resort, start_if_large
from ksa.engines.one_sum.unsorted import ANNEALER_PASSES, guess_if_short
from ksa.errors import Infeasible, InputError
from ksa.instance import Instance
from ksa.model.checker import check
from ksa.model.choices import Choice, lowered_choice
from ksa.model.model import Model
from ksa.result import Result
from ksa.search.budget import Budget
from ksa.search.state import Callback, Search, Watcher

METHODS = ("paper", "core", "tempering")
MOST_SEED = 2**64 - 1


@dataclass(frozen=True, kw_only=True)
class Annealer:
    """Holds the arguments of `anneal`, and the threads a block, which only count chains."""

    method: str = "paper"
    device: str = "auto"
    seed: int = 0
    chains: int | None = None
    moves: int | None = None
    time_limit: float | None = None
    workers: int | None = None
    threads: int | None = None
    schedule: Schedule | None = None
    start: Start = None
    stop: Event | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"there is no method {self.method!r}; use {', '.join(METHODS)}")
        if not isinstance(self.schedule, Schedule | None):
            raise InputError("that is not a Schedule; make one with ksa.Schedule")
        if self.method != "paper" and self.schedule is not None:
            raise InputError(
                f"the {self.method} method sets its own temperatures; leave out the schedule"
            )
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
        if checked_instance(instance).model.bins or instance.model.bin_rules:
            raise InputError(
                f"the annealers know no bins and no rules for each, as {instance.name} has; "
                "use ksa solve"
            )
        if not instance.model.is_textbook and self.method == "paper":
            raise InputError(
                f"the paper's method takes one constraint, and {instance.name} has more, or "
                "rules that it cannot keep; use --method core or tempering, or ksa solve"
            )
        time_limit, start = seconds_of(self.time_limit), _checked_start(instance.model, self.start)
        model, event = instance.model.lowered(), checked_event(self.stop)
        budgets: list[Budget] = []

        def attempt(kind: str) -> Result:
            device = open_device(kind, self.workers)
            spent = budgets[0].seconds if budgets else 0  # by a GPU that failed on the way
            budgets.append(budget := Budget(time_limit - spent, device=device, event=event))
            budget.leave_time_for_result(model)
            search, schedule = Search(model, budget, callback, watcher), self.schedule or Schedule()
            work = Work(device, self.seed, self.chains, self.moves, schedule, start)
            chains, moves = self._search(search, work)
            details = {
                "method": self.method,
                "device": device.kind,
                "device_name": device.name,
                "seed": self.seed,
                "chains": chains,
                "moves": moves,
                "compile_seconds": device.compile_seconds,
                "stop": budget.stop,
                "note": search.note,
            }
            cure = "ksa solve finds one, or proves that there is none"
            return result_of_search(instance, search, cure, details)

        try:
            return with_fallback(self.device, attempt)
        except Infeasible as error:
            raise explained(error, instance, budgets[-1]) from None
        except NoLimit as error:
            raise (error.of(instance) if self.method == "tempering" else error) from None

    def _search(self, search: Search, work: Work) -> tuple[int, int]:
        """Anneals, and gives the chains and the moves that repeat the run."""
        if search.model.has_goals:
            return self._search_goals(search, work)
        if search.model.distinct:
            return self._search_distinct(search, work)
        if self.method == "tempering":
            return _temper(search, work)
        budget = search.budget
        spare, found = Search(search.model, budget), None  # for a set-up that outlasts the budget
        with budget.until_stopped():
            if work.start is None:
                guess_if_short(search, ANNEALER_PASSES)
            spare.narrow(with_limited_copies(search.model, budget))
            if budget.is_timed:
                start_if_large(spare)
            form = zero_one_form(spare.model, budget)
            search.tighten(form.gain(form.bound()))
            if isinstance(form, MatrixForm):
                found = anneal_exchanges(form, search, work)
            elif self.method == "paper":
                found = anneal_paper(form, search, work)
            else:
                found = anneal_core(form, search, work)
            if found.chosen is not None:
                gain = form.gain(form.profit(found.chosen))
                search.keep(Choice(form.counts(found.chosen)), gain, found.moves)
        if found is not None:
            return found.chains, found.moves
        is_guessed = search.model.is_textbook and search.best is not None
        if not (spare.model.is_unlimited or is_guessed):
            _keep_without_moves(spare, work.start, search)
        return 0, 0

    def _search_distinct(self, search: Search, work: Work) -> tuple[int, int]:
        runs = [(0, 0)]
        search.start = work.start
        search_with_switches(
            search, lambda part: runs.append(self._search(part, work._replace(start=part.start)))
        )
        return runs[-1]

    def _search_goals(self, search: Search, work: Work) -> tuple[int, int]:
        """Anneals for all the goals, and gives the chains and the moves that repeat the run.

        The sums on either side of a target get the same moves.
        """
        runs: list[tuple[int, int]] = []

        def run(part: Search) -> None:
            is_inside = work.start and not check(part.model, *work.start).faults
            own = work._replace(start=work.start if is_inside else None)
            if runs and runs[0][1] and search.budget.is_timed and not work.moves:
                own = own._replace(moves=runs[0][1])
            runs.append(self._search(part, own))

        anneal_goals(search, run)
        return max(runs, key=lambda run: run[1], default=(0, 0))


def _temper(search: Search, work: Work) -> tuple[int, int]:
    from ksa.engines.annealers.tempering import anneal_tempering

    with search.budget.until_stopped():
        narrow_to_useful_copies(search)
        if not search.model.is_unlimited:
            return anneal_tempering(search, work)
    if not search.model.is_unlimited:
        as_a_last_resort(search)
    return 0, 0


def _keep_without_moves(spare: Search, start: Choice | None, search: Search) -> None:
    if start is not None:
        spare.keep(start)
    as_a_last_resort(spare)
    search.tighten(spare.bound)
    if spare.best is not None:
        search.keep(spare.best, int(spare.gain))


def _checked_start(model: Model, start: Start) -> Choice | None:
    if start is None:
        return None
    choice = start_choice(model, start)
    if fault := check(model, *choice).fault:
        raise InputError(f"the start does not fit: {fault}; give one that does")
    return lowered_choice(model, choice)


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
    start: Start = None,
    callback: Callback | None = None,
    stop: Event | None = None,
) -> Result:
    """Runs simulated annealing and returns the best choice that it saw.

    `method` is "paper", which takes a `schedule`, or "core" or "tempering", which take a result
    or the positions to `start` from. Only "tempering" takes every model. The same seed, chains
    and moves give the same answer on every device and worker count.

    `callback` receives each Improvement. At Ctrl-C, or once the event `stop` is set, it returns the
    best so far.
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
        stop=stop,
    )
    return annealer.run(instance, callback)
