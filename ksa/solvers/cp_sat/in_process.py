"""CP-SAT in a process of its own, which can be ended at any moment and frees all its memory."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

import psutil

from ksa.errors import MachineError
from ksa.solvers.cp_sat.in_thread import InThread
from ksa.solvers.cp_sat.messages import CRASHED, News, Order
from ksa.solvers.forms.sparse import SparseForm

_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class InProcess:
    """Threads write to the process and read from it, so that the caller never waits for it."""

    def __init__(self, form: SparseForm, send: Callable[[News], object]) -> None:
        try:
            self._child = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C is for the caller
            )
        except OSError as error:
            raise MachineError(
                f"cannot start a process for CP-SAT ({error}); close other programs"
            ) from None
        self._process = psutil.Process(self._child.pid)
        self._waiting: SimpleQueue[SparseForm | Order | None] = SimpleQueue()
        self._waiting.put(form)
        for job, arguments in (
            (_write, (self._waiting, self._child.stdin)),
            (_read, (self._child, send)),
        ):
            threading.Thread(target=job, args=arguments, daemon=True).start()

    def begin(self, order: Order) -> None:
        self._waiting.put(order)

    def used_bytes(self) -> int:
        with suppress(psutil.Error):
            return self._process.memory_info().rss
        return 0

    def close(self) -> None:
        self._child.kill()
        self._waiting.put(None)


def _write(waiting: SimpleQueue[object], stream: IO[bytes]) -> None:
    with suppress(OSError), stream:
        for message in iter(waiting.get, None):
            pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
            stream.flush()


def _read(child: subprocess.Popen[bytes], send: Callable[[News], object]) -> None:
    assert child.stdout
    with suppress(EOFError, OSError, pickle.UnpicklingError), child.stdout:
        while True:
            send(pickle.load(child.stdout))
    child.wait()
    send(News(status=CRASHED))


def serve() -> None:
    """The other end. Its input closes however the caller ends, and then it ends too."""
    output, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # whatever a library prints must not pass for news

    def send(news: News) -> None:
        with lock:
            pickle.dump(news, output, pickle.HIGHEST_PROTOCOL)
            output.flush()

    try:
        runner = InThread(pickle.load(sys.stdin.buffer), send)
        while True:
            runner.begin(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)
