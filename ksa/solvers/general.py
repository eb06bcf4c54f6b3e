"""The general engine, for every shape that no native solver fits: OR-Tools' CP-SAT."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from typing import Any

from ksa.errors import Infeasible, InputError, MachineError
from ksa.model.checker import Loads
from ksa.model.linear import Counts
from ksa.result import Result
from ksa.solvers.direct import CLASH, Direct
from ksa.solvers.general_model import GeneralModel
from ksa.solvers.search import Search

Choice = tuple[Counts, Loads | None]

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


def solve_general(
    search: Search[Direct], best: Choice | None, most_bytes: int, workers: int
) -> Result:
    """`best` is what an earlier engine found."""
    form, cp_model = search.problem, _cp_model()
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    general = GeneralModel(form, model.Proto())
    if best is not None:
        general.hint(*best)
        if form.model.knapsacks is not None:
            general.limit_gain(form.floor + search.bound)
    # Several workers race each other, so only one gives the same items every time.
    workers = solver.parameters.num_workers = 1 if search.time_limit == math.inf else workers
    solver.parameters.relative_gap_limit = solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = max(search.seconds_left, 0)
    found: list[list[int]] = []
    bounds: list[float] = []

    class Watcher(cp_model.CpSolverSolutionCallback):  # type: ignore[misc,name-defined]
        def on_solution_callback(self) -> None:
            found.append(list(self.response_proto.solution))

    def take_news() -> None:
        nonlocal best
        while found:
            choice = general.choice(found.pop())
            if best is None or form.profit(choice[0]) > form.profit(best[0]):
                best = choice
        if bounds and general.is_exact and math.isfinite(bounds[-1]):
            search.bound = min(
                search.bound, math.ceil(-bounds[-1]) * general.gain_unit - form.floor
            )
        search.report(-1 if best is None else form.profit(best[0]))

    solver.best_bound_callback = bounds.append
    status = _run(search, solver, model, Watcher(), take_news, most_bytes)
    if status == cp_model.MODEL_INVALID:
        raise InputError(f"CP-SAT cannot hold these numbers ({model.validate()[:80]}); round them")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        bounds.append(solver.best_objective_bound)
    else:
        bounds.clear()
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE) and search.stop == "finished":
        search.stop = "time limit"
    with search.until_stopped():
        take_news()
    if best is None:
        if status != cp_model.INFEASIBLE:
            raise search.without_an_answer("raise the limit")
        raise (
            Infeasible(CLASH)
            if general.is_exact
            else InputError(f"no choice was found, but {ROUNDED}")
        )
    is_short = search.stop == "finished" and form.profit(best[0]) < search.bound
    return search.proof(
        best[0], "cp-sat", workers, loads=best[1], note=ROUNDED if is_short else None
    )


def _run(
    search: Search[Direct], solver: Any, model: Any, watcher: Any, look: Any, most_bytes: int
) -> Any:
    """CP-SAT runs in a thread of its own, so that this one hears Ctrl-C and shows progress."""
    import psutil

    process = psutil.Process()
    most_bytes += process.memory_info().rss
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.solve, model, watcher)
        try:
            with search.until_stopped():
                while not wait([running], LOOK_SECONDS).done and search.stop == "finished":
                    look()
                    if process.memory_info().rss > most_bytes:
                        search.stop = "memory limit"
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], LOOK_SECONDS / 10)
        return running.result()
