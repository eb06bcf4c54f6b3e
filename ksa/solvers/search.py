"""What every search has: a clock, a history, watchers, and a checked result at the end."""

import copy
import math
import operator
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Generic, NamedTuple, Protocol, TypeVar, cast

from ksa.devices.protocol import Device
from ksa.errors import Infeasible, InputError, Unfinished
from ksa.instance import Instance
from ksa.machine import cpu_name
from ksa.model.checker import Loads
from ksa.model.decimals import Number
from ksa.model.linear import Counts, Model
from ksa.result import Improvement, Result, Stop
from ksa.solvers.checked_results import checked_result
from ksa.solvers.forms.counts import CLASH, CountsForm

MOST_WORKERS = 4096
SLICE_SECONDS = 0.04  # of one native call: short for Ctrl-C and time limits, long for its overhead


class OutOfTime(Exception):
    """Raised by a poll, to leave a native solver."""


class Progress(NamedTuple):
    share: float | None  # of the work, where that is known
    profit: Number | None
    bound: Number


Callback = Callable[[Improvement], object]
Watcher = Callable[[Progress], object]


def checked_instance(instance: Any) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError("that is not an Instance; make one with ksa.load or ksa.Instance")
    return instance


def whole_number(value: Any, what: str, least: int, most: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = least - 1
    if not least <= number <= most:
        raise InputError(f"{what} cannot be {value}; use a whole number from {least} to {most:,}")
    return number


def positive_number(value: Any, what: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 < number < math.inf:
        raise InputError(f"{what} cannot be {value}; use a finite number above 0")
    return number


class Reduced(Protocol):
    """A model as some solver wants it, with whole profits >= 0, and the way back."""

    least_profit: int  # below which a choice breaks a rule

    def bound(self) -> int: ...
    def profit(self, chosen: Any) -> int: ...
    def counts(self, chosen: Any) -> Counts: ...
    def user_profit(self, profit: int) -> Number: ...


Form = TypeVar("Form", bound=Reduced, covariant=True)


class Search(Generic[Form]):
    def __init__(
        self,
        instance: Instance,
        reduce: Callable[[Model], Form],
        time_limit: float | None,
        callback: Callback | None = None,
        watcher: Watcher | None = None,
        device: Device | None = None,
        started: float | None = None,
    ) -> None:
        self.instance = checked_instance(instance)
        self.time_limit = math.inf
        if time_limit is not None:
            self.time_limit = positive_number(time_limit, "the time limit")
        self._callback, self._watcher, self._device = callback, watcher, device
        self._started = started or time.perf_counter()
        self._improvements: list[Improvement] = []
        self.problem = reduce(instance.model)
        self._profit = self.problem.least_profit - 1
        self.bound = self.problem.bound()
        self.stop: Stop = "finished"
        self.workers = 1  # for an exact search
        # Building and checking the result takes about a quarter as long as this set-up did.
        self._deadline = self.time_limit - self.seconds / 4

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

    def out_of_time(self) -> bool:
        if self.seconds >= self._deadline:
            self.stop = "time limit"
        return self.stop == "time limit"

    def report(self, profit: int, moves: int = 0, share: float | None = None) -> None:
        """Tells the watchers of the best profit so far, in the knapsack's units."""
        if profit > self._profit:
            self._profit = profit
            improvement = Improvement(self.seconds, moves, self.problem.user_profit(profit))
            self._improvements.append(improvement)
            if self._callback:
                self._callback(improvement)
        if self._watcher:
            if self.time_limit < math.inf:
                share = min(1.0, max(share or 0.0, self.seconds / self.time_limit))
            bound = self.problem.user_profit(self.bound)
            best = self._improvements[-1].profit if self._improvements else None
            self._watcher(Progress(share, best, bound))

    def without_an_answer(self, cure: str) -> BaseException:
        if self.stop == "interrupted":
            return KeyboardInterrupt()
        within = "its moves" if self.stop == "finished" else f"the {self.stop}"
        return Unfinished(
            f"no feasible choice of {self.instance.name} was found within {within}, "
            f"though there may be one; {cure}"
        )

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Around a search that the clock or Ctrl-C may end."""
        try:
            yield
        except OutOfTime:
            pass
        except KeyboardInterrupt:
            self.stop = "interrupted"

    def recast(self, form: CountsForm) -> "Search[CountsForm]":
        """The same search, for an engine that takes over."""
        other = cast(Search[CountsForm], copy.copy(self))
        other.problem, other.bound = (
            form,
            min(form.bound(), form.profit_of(self.problem.user_profit(self.bound))),
        )
        other._profit = form.profit_of(self._improvements[-1].profit) if self._improvements else -1
        return other

    def result(
        self, chosen: Any, moves: int = 0, loads: Loads | None = None, **details: Any
    ) -> Result:
        self._watcher = None
        self.report(self.problem.profit(chosen), moves)
        counts, bound = self.problem.counts(chosen), self.problem.user_profit(self.bound)
        details |= {"stop": self.stop, "moves": moves, "improvements": tuple(self._improvements)}
        return checked_result(
            self.instance, counts, loads, bound, seconds=lambda: self.seconds, **details
        )

    def proof(self, chosen: Any, engine: str, workers: int = 1, **details: Any) -> Result:
        """The end of an exact search, which may have found nothing."""
        least = self.problem.least_profit
        if chosen is None or (profit := self.problem.profit(chosen)) < least:
            if self.bound < least:
                raise Infeasible(CLASH)
            raise self.without_an_answer("raise the limit, or round the numbers")
        if profit == self.bound and self.stop != "interrupted":
            self.stop = "finished"
        device_name = cpu_name(workers)
        return self.result(
            chosen, method="exact", engine=engine, device="cpu", device_name=device_name, **details
        )


class Pace:
    """Sizes slices of work, in multiples of `step`, from how long the last one took."""

    def __init__(self, search: Search[Reduced], step: int) -> None:
        self._search, self._step = search, step
        self._started, self._size = 0.0, 0

    def next(self, most: int) -> int:
        now, size = time.perf_counter(), self._step
        if self._size:
            growth = min(16.0, self._search.slice_seconds / max(now - self._started, 1e-9))
            size = max(1, int(self._size * growth) // self._step) * self._step
        self._started, self._size = now, min(size, most)
        return self._size
