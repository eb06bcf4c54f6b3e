"""A call's one clock and one memory limit, on which everything that it does draws."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ksa.devices.protocol import Device
from ksa.machine import cpu_cores
from ksa.model.linear import Model
from ksa.result import Stop

ENDLESS_BYTES = 2**62
SLICE_SECONDS = 0.04  # of one native call: short for Ctrl-C and time limits, long for its overhead
# A set-up may exceed a limit by this much, so that even the smallest limit gets a first answer.
GRACE_SECONDS, GRACE_BYTES = 0.1, 4 * 10**6
# For checking and listing a result.
SECONDS_PER_ITEM, SECONDS_PER_SUM, SECONDS_PER_TERM = 5e-8, 2e-6, 2e-9


class Stopped(Exception):
    """Leaves a step once the budget is spent. `Budget.stop` says which part of it."""


class Budget:
    def __init__(
        self,
        time_limit: float = math.inf,
        most_bytes: int = ENDLESS_BYTES,
        workers: int | None = None,
        device: Device | None = None,
    ) -> None:
        """The time that a `device` spends on compiling does not count."""
        self.time_limit = self._deadline = time_limit
        self.stop: Stop = "finished"
        self._most_bytes, self._claimed = most_bytes, 0
        self._workers, self._device = workers, device
        self._started = time.perf_counter()

    @property
    def workers(self) -> int:
        self._workers = self._workers or cpu_cores()
        return self._workers

    @property
    def seconds(self) -> float:
        compiling = self._device.compile_seconds if self._device else 0.0
        return time.perf_counter() - self._started - compiling

    @property
    def seconds_left(self) -> float:
        return self._deadline - self.seconds

    @property
    def slice_seconds(self) -> float:
        if self.time_limit == math.inf:
            return SLICE_SECONDS
        # An improvement is timed at its slice's end, so early slices are short.
        seconds = self.seconds
        return min(SLICE_SECONDS, max(seconds / 4, 0.001), self._deadline - seconds)

    @property
    def free_bytes(self) -> int:
        """For a search's own states."""
        return min(self._most_bytes, self._most_bytes + GRACE_BYTES - self._claimed)

    def leave_time_for_result(self, model: Model) -> None:
        if self.time_limit < math.inf:
            seconds = SECONDS_PER_ITEM * len(model) + SECONDS_PER_TERM * model.terms
            self._deadline = self.time_limit - seconds - SECONDS_PER_SUM * model.sums

    def part(self, seconds: float = math.inf) -> "Budget":
        """For a search within this one. What it claims is free again once it has ended."""
        part = Budget(
            min(seconds, self.seconds_left), self._most_bytes, self._workers, self._device
        )
        part.claim(self._claimed)
        part._started += part.seconds  # less what was compiled before
        return part

    def is_spent(self) -> bool:
        if self.stop == "finished" and self.seconds >= self._deadline:
            self.stop = "time limit"
        return self.stop != "finished"

    def poll(self) -> None:
        if self.is_spent():
            raise Stopped

    def poll_set_up(self) -> None:
        if self.stop == "interrupted" or self.seconds_left < -GRACE_SECONDS:
            self.poll()

    def admits(self, size: int) -> bool:
        return self._claimed + size <= self._most_bytes + GRACE_BYTES

    def claim(self, size: int) -> None:
        """Before so many bytes are allocated."""
        if not self.admits(size):
            self.stop = "memory limit"
            raise Stopped
        self._claimed += size

    def release(self, size: int) -> None:
        self._claimed -= size

    def release_all(self) -> None:
        self._claimed = 0

    @contextmanager
    def if_memory_allows(self) -> Iterator[None]:
        """Around a step that the search can do without."""
        claimed = self._claimed
        try:
            yield
        except Stopped:
            if self.stop != "memory limit":
                raise
            self.stop, self._claimed = "finished", claimed

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Around work that a limit or Ctrl-C may end."""
        try:
            yield
        except Stopped:
            pass
        except KeyboardInterrupt:
            self.stop = "interrupted"


class Pace:
    """Sizes slices of work, in multiples of `step`, from how long the last one took."""

    def __init__(self, budget: Budget, step: int) -> None:
        self._budget, self._step = budget, step
        self._started, self._size = 0.0, 0

    def next(self, most: int) -> int:
        now, size = time.perf_counter(), self._step
        if self._size:
            growth = min(16.0, self._budget.slice_seconds / max(now - self._started, 1e-9))
            size = max(1, int(self._size * growth) // self._step) * self._step
        self._started, self._size = now, min(size, most)
        return self._size
