"""This process runs one solver, over and over. sandbox.py starts it and watches it.

It receives (solver, whether to warm up), and answers once loaded and again once warm. Then for each
(packed instance, seed) it says when the clock starts, and sends the Outcome.
"""

import os
import pickle
import time
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from ksa.bench.jobs import Answer, Failure, NoAnswer, Outcome, Prepare, Solver
from ksa.bench.own_solvers import load_own
from ksa.bench.peers import PEERS, load_peer, peer_version
from ksa.bench.records import these_versions, this_machine
from ksa.bench.user_solvers import load_user
from ksa.devices import open_device
from ksa.devices.cuda.errors import GpuError
from ksa.errors import Infeasible, InputError, KsaError, MachineError, Unfinished
from ksa.flags import speaking_in_flags
from ksa.formats import load
from ksa.formats.text import one_line
from ksa.system import may_have_children, peak_bytes
from ksa.version import __version__

WARM_UP_LIMIT = 0.02


def main(parent: Connection) -> None:
    with suppress(EOFError, OSError), speaking_in_flags():
        solver, warm_up = parent.recv()
        try:
            prepare = _load(solver)
        except KsaError as error:
            return parent.send(error)
        except BaseException as error:
            return parent.send(InputError(f"cannot load {solver.name}: {_cause(error)}; mend it"))
        parent.send("loaded")
        if warm_up:
            with suppress(BaseException):  # a real run will report it
                prepare(load("KP2"), 0, WARM_UP_LIMIT)()
        parent.send("warm")
        while True:
            try:
                answer = _run(parent, prepare, solver, *parent.recv())
            except GpuError as error:
                return parent.send(error)
            parent.send(Outcome(answer, this_machine(), these_versions()))


def _load(solver: Solver) -> Prepare:
    if solver.code:
        return load_user(solver, solver.code)
    is_peer = solver.kind in PEERS
    version = peer_version(solver.kind) if is_peer else __version__
    if version != (wanted := solver.settings["version"]):
        raise MachineError(f"a worker has {solver.name} {version}; install {wanted} there too")
    if solver.on_gpu:
        open_device("gpu")  # its absence is no fault of the solver's
    return load_peer(solver) if is_peer else load_own(solver)


def _run(
    parent: Connection, prepare: Prepare, solver: Solver, instance: bytes, seed: int
) -> Answer | Failure:
    started = time.perf_counter()
    try:
        run = prepare(pickle.loads(instance), seed, solver.settings["time_limit"])
        parent.send("started")
        started, busy = time.perf_counter(), _cpu_seconds()
        answer = run()
        busy = round(_cpu_seconds() - busy, 6)
        if peak_bytes() / 1e6 > (most := solver.settings["memory_limit"]):  # between two looks
            return Failure("memory", f"it used over {most:.0f} MB", answer.seconds)
        return answer._replace(details={**answer.details, "cpu_seconds": busy})
    except NoAnswer as error:
        kind, message = error.kind, str(error)
    except (Unfinished, Infeasible) as error:
        kind, message = "no answer", str(error)
    except InputError as error:
        kind, message = "invalid", str(error)
    except BaseException as error:
        if isinstance(error, GpuError) and solver.on_gpu:  # no fault of the solver's
            raise
        kind, message = "memory" if isinstance(error, MemoryError) else "crash", _cause(error)
    return Failure(kind, message, time.perf_counter() - started)


def _cpu_seconds() -> float:
    """Gives the CPU seconds of this process and its children, ended or not."""
    times = os.times()
    seconds = time.process_time() + times.children_user + times.children_system
    with suppress(psutil.Error):
        children = psutil.Process().children(True) if may_have_children() else []
        seconds += sum(sum(child.cpu_times()[:4]) for child in children)
    return seconds


def _cause(error: BaseException) -> str:
    cause = one_line(f"{type(error).__name__}: {error}"[:300])
    if isinstance(error, SyntaxError):
        return cause
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{cause} ({Path(frame.filename).name}, line {frame.lineno})"
