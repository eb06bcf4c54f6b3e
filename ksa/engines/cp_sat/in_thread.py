"""This runner keeps CP-SAT in a thread, so that the caller hears Ctrl-C and watches the limits.

That suits small models only: it heeds a stop late, or not at all, while it loads a large one.
"""

import platform
import sys
import threading
from collections.abc import Callable
from typing import Any

import psutil

from ksa.engines.cp_sat.messages import CRASHED, News, Order
from ksa.engines.cp_sat.translation import Translation
from ksa.errors import InputError, KsaError, MachineError
from ksa.lowering.program import LinearProgram
from ksa.search.budget import Stopped
from ksa.system import IS_WINDOWS

STOP_SECONDS = 0.002  # between two requests to stop; one that comes too early is lost


class InThread:
    def __init__(self, program: LinearProgram, send: Callable[[News], object]) -> None:
        self._program, self._send = program, send
        self._built: tuple[Any, Translation] | None = None
        self._thread: threading.Thread | None = None
        self._solver: Any = None
        self._is_closed = False
        self._process = psutil.Process()

    def begin(self, order: Order) -> None:
        self._thread = threading.Thread(target=self._run_and_tell, args=[order])
        self._thread.start()

    def resident_bytes(self) -> int:
        return self._process.memory_info().rss

    def close(self) -> None:
        """Stops the search. A thread that is still importing OR-Tools is left to finish that."""
        self._is_closed = True
        while self._solver is not None and self._thread and self._thread.is_alive():
            self._solver.stop_search()
            self._thread.join(STOP_SECONDS)

    def _poll(self) -> None:
        if self._is_closed:
            raise Stopped("finished")

    def _run_and_tell(self, order: Order) -> None:
        try:
            self._send(self._run(order))
        except Stopped:
            pass
        except KsaError as error:
            self._send(News(error=error))
        except BaseException:
            if not self._is_closed:  # else Python may be shutting down, which fails an import
                self._send(News(status=CRASHED))
                raise

    def _run(self, order: Order) -> News:
        cp_model, send, layout = _cp_model(), self._send, self._program.layout
        if self._built is None:
            send(News(loaded_bytes=self.resident_bytes()))
            model = cp_model.CpModel()
            self._built = model, Translation(self._program, model.Proto(), self._poll)
        model, translation = self._built
        if order.most_gain is not None:
            translation.limit_gain(order.most_gain)
        if order.hint is not None:
            model.clear_hints()
            translation.hint(layout.encode(order.hint).tolist())

        class Watcher(cp_model.CpSolverSolutionCallback):  # type: ignore[misc,name-defined]
            def on_solution_callback(self) -> None:
                send(News(choice=layout.decode(list(self.response_proto.solution))))

        self._solver = solver = cp_model.CpSolver()
        if (
            translation.has_clauses
        ):  # else its relaxation leaves them out, and 60 items get no proof
            solver.parameters.linearization_level = 2
        for name, value in order.settings.items():
            setattr(solver.parameters, name, value)
        solver.best_bound_callback = lambda bound: send(News(bound=-bound))
        self._poll()
        status = solver.status_name(solver.solve(model, Watcher()))
        if status == "MODEL_INVALID":
            cause = " ".join(model.validate()[:80].split())
            raise InputError(f"CP-SAT cannot hold these numbers ({cause}); round them")
        if status not in ("OPTIMAL", "FEASIBLE"):
            return News(status=status)
        choice = layout.decode(list(solver.response_proto.solution))
        return News(choice, -solver.best_objective_bound, status)


def _cp_model() -> Any:
    try:
        from ortools.sat.python import cp_model
    except ImportError as error:
        cure = "run pip install ortools"
        if sys.version_info >= (3, 15):
            cure = "use Python 3.14 or earlier"
        elif IS_WINDOWS and platform.machine() == "ARM64":
            cure = "it has no build for Windows on ARM, so use an x86-64 Python"
        raise MachineError(
            f"these rules need OR-Tools, which does not load ({error}); {cure}"
        ) from None
    return cp_model
