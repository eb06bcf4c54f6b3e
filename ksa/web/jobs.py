"""A job answers one request in a thread, and sends its progress as lines of JSON.

Each page has a lane for each kind of request, in which a newer job stops the older one.
"""

import asyncio
import json
import threading
import time
from collections.abc import AsyncIterator, Callable, Hashable
from contextlib import suppress
from typing import Any

from ksa.flags import speaking_in_flags
from ksa.notation.doubts import collected_doubts

Line = dict[str, Any]
SECONDS_BETWEEN_TICKS = 0.1


class Job:
    def __init__(self, send: Callable[[Line], None]) -> None:
        self.stop, self.send = threading.Event(), send
        self.is_dropped, self._lock = False, threading.Lock()
        self._next_tick = time.monotonic() + SECONDS_BETWEEN_TICKS

    def drop(self) -> None:
        """Stops a job whose answer nobody wants any more."""
        with self._lock:
            self.is_dropped = True
        self.stop.set()

    def keep(self, desk: object, name: str, value: object) -> None:
        """Leaves a finding on a desk, unless a newer job may already have left its own."""
        with self._lock:
            if not self.is_dropped:
                setattr(desk, name, value)

    def is_due(self) -> bool:
        """Tells whether it is time for another line of progress, and if so starts a new wait."""
        if (now := time.monotonic()) < self._next_tick:
            return False
        self._next_tick = now + SECONDS_BETWEEN_TICKS
        return True


class Jobs:
    def __init__(self) -> None:
        self._lanes: dict[Hashable, Job] = {}
        self._threads: set[threading.Thread] = set()

    async def run(self, lane: Hashable, work: Callable[[Job], Line]) -> AsyncIterator[str]:
        """Yields the job's lines, of which the last is `done`. If nobody listens, the job stops."""
        loop, lines = asyncio.get_running_loop(), asyncio.Queue[Line | None]()

        def send(line: Line | None) -> None:
            with suppress(RuntimeError):  # the server has closed
                loop.call_soon_threadsafe(lines.put_nowait, line)

        def run_it() -> None:
            try:
                with speaking_in_flags(), collected_doubts(are_held=True):
                    send({**work(job), "done": True})
            finally:
                send(None)
                self._threads.discard(thread)

        if older := self._lanes.get(lane):
            older.drop()
        self._lanes[lane] = job = Job(send)
        self._threads.add(thread := threading.Thread(target=run_it, daemon=True))
        thread.start()
        try:
            while (line := await lines.get()) is not None:
                yield json.dumps(line) + "\n"
        finally:
            job.drop()
            if self._lanes.get(lane) is job:
                del self._lanes[lane]

    def stop(self, lane: Hashable) -> None:
        """Ends a job's search, and lets it send the best that it has."""
        if job := self._lanes.get(lane):
            job.stop.set()

    def stop_all(self) -> None:
        for job in list(self._lanes.values()):
            job.stop.set()

    def wait(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        for thread in list(self._threads):
            thread.join(max(end - time.monotonic(), 0))
