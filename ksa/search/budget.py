"""A call has one clock, one memory limit and one stop signal. All that it does draws on them."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event

from ksa.devices.protocol import Device
from ksa.machine import cpu_cores
from ksa.model.model import Model
from ksa.result import Stop

ENDLESS_BYTES, MOST_DEFAULT_MEGABYTES = 2**62, 4096
SLICE_SECONDS = 0.04  # of one native call: short for Ctrl-C and time limits, long for its overhead
# A set-up may exceed a limit by this much, so that even the smallest limit gets a first answer.
GRACE_SECONDS, GRACE_BYTES = 0.1, 4 * 10**6
# For checking and listing a result.
SECONDS_PER_ITEM, SECONDS_PER_SUM, SECONDS_PER_TERM = 5e-8, 2e-6, 2e-9
SECONDS_PER_PLACED_ITEM, OFFCUT_SECONDS = 1e-6, 0.3
# Where several reasons hold, the last of them is the one that is told.
_REASONS: tuple[Stop, ...] = "finished", "time limit", "memory limit", "interrupted"


class Stopped(Exception):
    """Leaves a step that cannot go on. `Budget.until_stopped` notes the reason."""

    def __init__(self, reason: Stop) -> None:
        self.reason = reason


class Budget:
    claimed = 0  # bytes
    _stop: Stop = "finished"
    _whole: "Budget | None" = None

    def __init__(
        self,
        time_limit: float = math.inf,
        most_bytes: int = ENDLESS_BYTES,
        workers: int | None = None,
        device: Device | None = None,
        event: Event | None = None,
    ) -> None:
        """Starts the clock. The time that a `device` spends on compiling does not count."""
        self.time_limit = self._deadline = time_limit
        self.is_timed = time_limit < math.inf
        self._most_bytes, self._workers, self._device = most_bytes, workers, device
        self._event, self._started = event, time.perf_counter()

    def part(self, seconds: float = math.inf) -> "Budget":
        """Gives a budget for a search within this one. What that claims is free once it ends."""
        shared = self._most_bytes, self._workers, self._device, self._event
        part = Budget(min(seconds, self.seconds_left), *shared)
        part.claimed, part._whole = self.claimed, self
        part._started += part.seconds  # less what was compiled before
        return part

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
        if not self.is_timed:
            return SLICE_SECONDS
        # An improvement is timed at its slice's end, so early slices are short.
        seconds = self.seconds
        return min(SLICE_SECONDS, max(seconds / 4, 0.001), self._deadline - seconds)

    def leave_time_for_result(self, model: Model) -> None:
        if self.is_timed:
            seconds = SECONDS_PER_ITEM * len(model) + SECONDS_PER_TERM * model.terms
            if model.bins:
                seconds += min(SECONDS_PER_PLACED_ITEM * len(model), self.time_limit / 2)
                seconds += min(self.time_limit / 10, OFFCUT_SECONDS) * (model.bins.keep is not None)
            self._deadline = self.time_limit - seconds - SECONDS_PER_SUM * model.sums

    @property
    def stop(self) -> Stop:
        """Tells why the work was cut short, or "finished" while nothing has done that."""
        return "interrupted" if self._event and self._event.is_set() else self._stop

    def stop_of(self, is_proven: bool) -> Stop:
        """Tells why a search ended. A limit that came too late to cost the proof is no reason."""
        stop = self.stop
        return "finished" if is_proven and stop != "interrupted" else stop

    def stop_of_parts(self, is_proven: bool, other_cause: str | None) -> Stop:
        """Does the same for many searches, each of which may have run out of its share of time."""
        lacked_time = self.is_timed and not (is_proven or other_cause) and self.stop == "finished"
        return "time limit" if lacked_time else self.stop_of(is_proven)

    @property
    def is_signalled(self) -> bool:
        """Tells whether the caller's event, and not Ctrl-C, has interrupted the work."""
        return self._event is not None and self._event.is_set()

    def _note(self, reason: Stop) -> None:
        self._stop = max(self._stop, reason, key=_REASONS.index)
        if self._whole and reason == "time limit":
            self._whole.is_spent()  # it may have time left
        elif self._whole:
            self._whole._note(reason)

    def is_spent(self) -> bool:
        if self.is_timed and self.seconds >= self._deadline:
            self._note("time limit")
        return self.stop != "finished"

    def poll(self) -> None:
        if self.is_spent():
            raise Stopped(self.stop)

    def poll_set_up(self) -> None:
        if self.stop == "interrupted" or (self.is_timed and self.seconds_left < -GRACE_SECONDS):
            self.poll()

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Wraps work that a limit or Ctrl-C may end, and notes which one did."""
        try:
            yield
        except (Stopped, KeyboardInterrupt) as cause:
            self.note(cause)

    def note(self, cause: Stopped | KeyboardInterrupt) -> None:
        self._note(cause.reason if isinstance(cause, Stopped) else "interrupted")

    @property
    def free_bytes(self) -> int:
        return max(0, min(self._most_bytes, self._most_bytes + GRACE_BYTES - self.claimed))

    def admits(self, size: int) -> bool:
        return self.claimed + size <= self._most_bytes + GRACE_BYTES

    def claim(self, size: int) -> None:
        """Counts bytes that are about to be allocated, or stops the step. Below 0, it frees."""
        if size > 0 and not self.admits(size):
            raise Stopped("memory limit")
        self.claimed += size

    def set_aside(self, size: int) -> None:
        """Takes bytes that can never be freed from later searches, where the limit allows that."""
        if (whole := self._whole) is not None:
            if whole._most_bytes > size:
                whole._most_bytes = max(whole._most_bytes - size, whole._most_bytes // 4)
            whole.set_aside(size)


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
