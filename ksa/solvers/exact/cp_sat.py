"""The general engine, for every shape that no native solver fits: OR-Tools' CP-SAT."""

import math
import sys
from importlib.util import find_spec
from typing import Any

import numpy as np

from ksa.errors import Infeasible, InputError, MachineError
from ksa.model.checker import Loads, check
from ksa.model.linear import Counts
from ksa.result import Result
from ksa.solvers.forms.counts import CLASH, CountsForm
from ksa.solvers.forms.cp_sat_model import GeneralModel
from ksa.solvers.search import Search

Choice = tuple[Counts, Loads | None]

# A full relaxation and nothing else settles most rules far sooner than CP-SAT's defaults do. Those
# get their turn after a fixed amount of its repeatable measure of time.
LEAN = {
    "num_workers": 1,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 2,
    "max_deterministic_time": 1.0,
}
ENDS = "OPTIMAL", "INFEASIBLE"
LOOK_SECONDS = 0.05
ROUNDED = "its numbers are too long for CP-SAT, which got rounded ones; round them yourself"


def has_cp_sat() -> bool:
    return find_spec("ortools") is not None


def _cp_model() -> Any:
    try:
        from ortools.sat.python import cp_model
    except ImportError as error:
        cure = (
            "use Python 3.14 or earlier"
            if sys.version_info >= (3, 15)
            else "run pip install ortools"
        )
        raise MachineError(
            f"these rules need OR-Tools, which does not load ({error}); {cure}"
        ) from None
    return cp_model


class _Engine:
    def __init__(self, search: Search[CountsForm], best: Choice | None, most_bytes: int) -> None:
        self._search, self._form, self._most_bytes = search, search.problem, most_bytes
        self._cp_model = _cp_model()
        self._model = self._cp_model.CpModel()
        self.general = GeneralModel(self._form, self._model.Proto())
        self.best = best
        self._found: list[list[int]] = []  # these two are filled by CP-SAT's threads
        self._bounds: list[float] = []

    def run(self, **settings: Any) -> str:
        """Gives CP-SAT's status."""
        search, solver, found = self._search, self._cp_model.CpSolver(), self._found
        settings |= {
            "relative_gap_limit": 0,
            "absolute_gap_limit": 0,
            "catch_sigint_signal": False,
            "max_time_in_seconds": max(search.seconds_left, 0),
        }
        for name, value in settings.items():
            setattr(solver.parameters, name, value)
        if self.best is not None:
            self._model.clear_hints()
            self.general.hint(*self.best)

        class Watcher(self._cp_model.CpSolverSolutionCallback):  # type: ignore[misc,name-defined]
            def on_solution_callback(self) -> None:
                found.append(list(self.response_proto.solution))

        solver.best_bound_callback = self._bounds.append
        status: str = solver.status_name(self._watched(solver, Watcher()))
        if status == "MODEL_INVALID":
            cause = self._model.validate()[:80]
            raise InputError(f"CP-SAT cannot hold these numbers ({cause}); round them")
        self._bounds[:] = [solver.best_objective_bound] * (status in ("OPTIMAL", "FEASIBLE"))
        with search.until_stopped():
            self._take_news()
        return status

    def _watched(self, solver: Any, watcher: Any) -> Any:
        """CP-SAT runs in a thread of its own, so that this one hears Ctrl-C and shows progress."""
        from concurrent.futures import ThreadPoolExecutor, wait

        import psutil

        search, process = self._search, psutil.Process()
        most_bytes = self._most_bytes + process.memory_info().rss
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(solver.solve, self._model, watcher)
            try:
                with search.until_stopped():
                    while search.stop == "finished" and not wait([running], LOOK_SECONDS).done:
                        self._take_news()
                        if process.memory_info().rss > most_bytes:
                            search.stop = "memory limit"
            finally:
                while not running.done():
                    solver.stop_search()
                    wait([running], LOOK_SECONDS / 10)
            return running.result()

    def _take_news(self) -> None:
        search, form, general = self._search, self._form, self.general
        while self._found:
            choice = general.choice(self._found.pop(0))
            if self.best is None or form.profit(choice[0]) > form.profit(self.best[0]):
                self.best = choice
        if self._bounds and general.is_exact and math.isfinite(bound := self._bounds[-1]):
            # A whole number, though CP-SAT's floats may miss it by a hair.
            search.bound = min(search.bound, round(-bound) * general.gain_unit - form.floor)
        search.report(-1 if self.best is None else form.profit(self.best[0]))


def solve_general(
    search: Search[CountsForm], best: Choice | None, most_bytes: int, workers: int
) -> Result:
    """`best` is what an earlier engine found."""
    form, engine = search.problem, _Engine(search, best, most_bytes)
    if best is not None and form.model.knapsacks is not None:
        engine.general.limit_gain(form.floor + search.bound)
    threads, status = 1, engine.run(**LEAN)
    if status not in ENDS and search.stop == "finished" and not search.out_of_time():
        # Several workers race each other, so only one gives the same items every time.
        threads = 1 if search.time_limit == math.inf else workers
        status = engine.run(num_workers=threads)
    if status not in ENDS and search.stop == "finished":
        search.stop = "time limit"

    if (best := engine.best or _least_choice(form)) is None:
        if status != "INFEASIBLE":
            raise search.without_an_answer("raise the limit")
        if not engine.general.is_exact:
            raise InputError(f"no choice was found, but {ROUNDED}")
        raise Infeasible(CLASH)
    is_short = search.stop == "finished" and form.profit(best[0]) < search.bound
    note = ROUNDED if is_short else None
    return search.proof(best[0], "cp-sat", threads, loads=best[1], note=note)


def _least_choice(form: CountsForm) -> Choice | None:
    """Only what must be taken, if that keeps the rules."""
    loads = None
    if form.model.knapsacks is not None:
        loads = np.zeros((len(form.model.knapsacks.capacities), len(form.model)), dtype=np.int64)
        loads[0] = form.fewest
    return None if check(form.model, form.fewest, loads).faults else (form.fewest, loads)
