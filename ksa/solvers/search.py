"""What every search has: a clock, a history, watchers, and a checked result at the end."""

import math
import operator
import time
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from ksa.devices.protocol import Device
from ksa.errors import Infeasible, InputError, Unfinished
from ksa.instance import Instance
from ksa.model.checker import check
from ksa.model.decimals import Number
from ksa.model.linear import Counts, Model
from ksa.result import Improvement, Result, Stop
from ksa.solvers.problem import Chosen

MOST_WORKERS = 4096
SLICE_SECONDS = 0.04  # of one native call: short for Ctrl-C and time limits, long for its overhead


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
    """A model as some solver's 0/1 items, with whole profits >= 0, and the way back."""

    def bound(self) -> int: ...
    def profit(self, chosen: Chosen) -> int: ...
    def counts(self, chosen: Chosen) -> Counts: ...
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
    ) -> None:
        self.instance = checked_instance(instance)
        self.time_limit = math.inf
        if time_limit is not None:
            self.time_limit = positive_number(time_limit, "the time limit")
        self._callback, self._watcher, self._device = callback, watcher, device
        self._started = time.perf_counter()
        self._improvements: list[Improvement] = []
        self._profit = -1
        try:
            self.problem = reduce(instance.model)
        except Infeasible as error:
            raise error.of(instance.name) from None
        self.bound = self.problem.bound()
        self.stop: Stop = "finished"
        # Building and checking the result takes about a quarter as long as this set-up did.
        self._deadline = self.time_limit - self.seconds / 4

    @property
    def seconds(self) -> float:
        compiling = self._device.compile_seconds if self._device else 0.0
        return time.perf_counter() - self._started - compiling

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

    def result(self, chosen: Chosen, moves: int = 0, **details: Any) -> Result:
        """Checks the choice against the user's own numbers, whatever the solver believed."""
        instance, counts = self.instance, self.problem.counts(chosen)
        profit, uses, fault = check(instance.model, counts)
        bound = self.problem.user_profit(self.bound)
        if fault or profit > bound:
            raise AssertionError(f"ksa's answer to {instance.name} failed its own check")
        self._watcher = None
        self.report(self.problem.profit(chosen), moves)
        items, table = np.flatnonzero(counts).tolist(), instance.source.table
        return Result(
            instance=instance.name,
            profit=profit,
            weight=uses[0].used,
            capacity=instance.capacity,
            items=tuple(items),
            names=None if instance.names is None else tuple(instance.names[i] for i in items),
            counts=None if instance.model.copies is None else tuple(counts[items].tolist()),
            bound=bound,
            status="optimal" if profit == bound else "feasible",
            stop=self.stop,
            moves=moves,
            seconds=self.seconds,
            improvements=tuple(self._improvements),
            columns=table.titles if table else None,
            sheet=table.sheet if table else None,
            constraints=uses,
            **details,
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
