"""This module keeps each solver in processes of its own.

A crash, a hang or a blow-up then costs only one run. This guards against faults, not against
malice: a solver runs with the user's own rights.
"""

import math
import signal
import threading
import time
import warnings
from contextlib import suppress
from typing import Any

import psutil

from ksa.bench.jobs import Failure, Outcome, Solver
from ksa.bench.records import these_versions, this_machine
from ksa.errors import InputError, KsaError, KsaWarning, MachineError
from ksa.machine import cpu_cores
from ksa.system import Child

SET_UP_SECONDS, WARM_UP_SECONDS = 120.0, 10.0
GRACE_SHARE, GRACE_SECONDS = 0.1, 1.0  # past the time limit, before a run counts as a hang
LOOK_SECONDS = 0.05

_THREAD_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA", "NUMEXPR", "RAYON")


class Stopped(Exception):
    def __init__(self, kind: str, message: str, seconds: float) -> None:
        self.failure = Failure(kind, message, seconds)


class Sandbox:
    """Runs one solver in a worker process, and watches its time and memory."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        threads = {
            f"{name}_NUM_THREADS": str(solver.settings["threads"]) for name in _THREAD_VARIABLES
        }
        self._child = Child("ksa.bench.worker:main", threads, 2)  # what it prints is no result
        self._channel, self._process = self._child.channel, self._child.process

    def load(self, warm_up: bool) -> None:
        try:
            reply = self._ask(SET_UP_SECONDS, (self.solver, warm_up))
        except Stopped as stop:
            raise InputError(
                f"cannot load {self.solver.name}: {stop.failure.message}; "
                "check its imports and --memory-limit"
            ) from None
        if isinstance(reply, KsaError):
            raise reply
        self._ask(WARM_UP_SECONDS if warm_up else SET_UP_SECONDS)

    def run(self, instance: bytes, seed: int) -> Outcome:
        limit = self.solver.settings["time_limit"] or math.inf
        self.freeze(False)
        reply = self._ask(SET_UP_SECONDS, (instance, seed))
        if not isinstance(reply, Outcome):
            if self.solver.keeps_time:
                reply = self._ask(limit * (1 + GRACE_SHARE) + GRACE_SECONDS)
            else:
                reply = self._ask(limit, overdue="out of time")
        if isinstance(reply, KsaError):  # the machine's fault, which ends the campaign
            raise reply
        outcome: Outcome = reply
        return outcome

    def is_ready(self) -> bool:
        """Tells whether the idle worker still lives: it says nothing, unless by ending."""
        with suppress(OSError):
            return not self._channel.poll()
        return False

    def freeze(self, frozen: bool) -> None:
        """Pauses or resumes a user's solver, so that its stray threads cannot slow the next."""
        if self.solver.code:
            self._child.freeze(frozen)

    def kill(self) -> None:
        self._child.kill()

    def close(self) -> None:
        self._child.close()

    def _ask(self, patience: float, message: Any = None, overdue: str = "hang") -> Any:
        started, most = time.perf_counter(), self.solver.settings["memory_limit"]
        with suppress(EOFError, OSError, psutil.Error):
            if message:
                self._channel.send(message)
            while not self._channel.poll(LOOK_SECONDS):
                waited = time.perf_counter() - started
                if waited > patience:
                    raise Stopped(overdue, f"it gave no answer in {patience:.3g} s", waited)
                if self._uses_more(most * 1e6):
                    raise Stopped("memory", f"it used over {most:.0f} MB", waited)
            return self._channel.recv()
        seconds = time.perf_counter() - started
        time.sleep(LOOK_SECONDS)  # lets it end by itself, so the status is its own
        self.close()
        status = self._process.returncode
        ending = (
            f"status {status}" if status >= 0 else f"signal {-status} ({signal.strsignal(-status)})"
        )
        raise Stopped("crash", f"its process ended with {ending}", seconds)

    def _uses_more(self, most_bytes: float) -> bool:
        process = psutil.Process(self._process.pid)
        if process.status() == psutil.STATUS_ZOMBIE:
            raise EOFError  # a child of its own still holds the channel
        try:
            family = [process, *process.children(recursive=True)]
        except psutil.Error:
            family = [process]
        if sum(map(_resident_bytes, family)) <= most_bytes:
            return False
        # That counted shared pages once for each child. This is right, but slow.
        return len(family) == 1 or sum(map(_own_bytes, family)) > most_bytes


def _resident_bytes(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0  # it has ended or is another user's, and the rest must still be counted


def _own_bytes(process: psutil.Process) -> int:
    """Gives a process's memory without what it shares, where the system tells that."""
    try:
        details = process.memory_full_info()
    except psutil.AccessDenied:  # macOS tells only root
        return _resident_bytes(process)
    except psutil.Error:
        return 0
    return getattr(details, "pss", details.uss)


class Sandboxes:
    """Keeps sandboxes warm, for any number of threads to share."""

    def __init__(self) -> None:
        self._lock, self._closed = threading.Lock(), False
        self._idle: list[Sandbox] = []
        self._busy: set[Sandbox] = set()
        self._never_warm: set[str] = set()
        self._most_idle = 16 + 3 * cpu_cores()

    def check(self, solver: Solver) -> None:
        """Raises an error if the solver cannot be loaded."""
        self._put_back(self._take(solver), reuse=True)

    def run(self, solver: Solver, instance: bytes, seed: int) -> Outcome:
        sandbox, reuse = self._take(solver), False
        try:
            outcome = sandbox.run(instance, seed)
            reuse = not isinstance(outcome.answer, Failure)
            return outcome
        except Stopped as stop:
            return Outcome(stop.failure, this_machine(), these_versions())
        finally:
            self._put_back(sandbox, reuse)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for sandbox in self._busy:
                sandbox.kill()
        self.close_idle()

    def close_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def _take(self, solver: Solver) -> Sandbox:
        with self._lock:
            if self._closed:
                raise MachineError("the campaign has ended; run it again to resume")
            for sandbox in reversed(self._idle):
                if sandbox.solver.fingerprint == solver.fingerprint and sandbox.is_ready():
                    self._idle.remove(sandbox)
                    self._busy.add(sandbox)
                    return sandbox
            self._busy.add(sandbox := Sandbox(solver))
        warm_up = solver.fingerprint not in self._never_warm
        try:
            sandbox.load(warm_up)
        except BaseException as error:
            self._put_back(sandbox, reuse=False)
            if not (warm_up and isinstance(error, Stopped)):
                raise
            self._never_warm.add(solver.fingerprint)
            cause = f"{solver.name} failed to warm up ({error.failure.message})"
            cure = "it runs without, so do any slow set-up at import"
            warnings.warn(f"{cause}; {cure}", KsaWarning, stacklevel=1)
            return self._take(solver)
        return sandbox

    def _put_back(self, sandbox: Sandbox, reuse: bool) -> None:
        with self._lock:
            self._busy.discard(sandbox)
            if reuse and not self._closed:
                sandbox.freeze(True)
                self._idle.append(sandbox)
            else:
                sandbox.close()
            if len(self._idle) > self._most_idle:
                self._idle.pop(0).close()
