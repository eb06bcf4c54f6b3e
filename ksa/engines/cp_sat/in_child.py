"""This runner keeps CP-SAT in a child process, which can be ended and measured at any moment."""

import os
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue

import psutil

from ksa.engines.cp_sat.in_thread import InThread
from ksa.engines.cp_sat.messages import CRASHED, News, Order
from ksa.errors import MachineError
from ksa.lowering.program import LinearProgram
from ksa.system import Child


class InChild:
    """Threads write to the process and read from it, so that the caller never waits for it."""

    def __init__(self, program: LinearProgram, send: Callable[[News], object]) -> None:
        try:
            self._child = Child(f"{__name__}:serve", {}, subprocess.DEVNULL)
        except OSError as error:
            raise MachineError(
                f"cannot start a process for CP-SAT ({error}); close other programs"
            ) from None
        self._process = psutil.Process(self._child.process.pid)
        self._waiting: SimpleQueue[LinearProgram | Order | None] = SimpleQueue()
        self._waiting.put(program)
        self._reader = threading.Thread(target=self._read, args=[send], daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, daemon=True).start()

    def begin(self, order: Order) -> None:
        self._waiting.put(order)

    def resident_bytes(self) -> int:
        with suppress(psutil.Error):
            return self._process.memory_info().rss
        return 0

    def close(self) -> None:
        self._child.kill()
        self._waiting.put(None)

    def _write(self) -> None:
        for message in iter(self._waiting.get, None):
            with suppress(OSError):
                self._child.channel.send(message)
        self._reader.join()
        self._child.close()

    def _read(self, send: Callable[[News], object]) -> None:
        with suppress(EOFError, OSError):
            while True:
                send(self._child.channel.recv())
        send(News(status=CRASHED))


def serve(parent: Connection) -> None:
    lock = threading.Lock()

    def send(news: News) -> None:
        with lock:
            parent.send(news)

    try:
        runner = InThread(parent.recv(), send)
        while True:
            runner.begin(parent.recv())
    finally:
        os._exit(0)
