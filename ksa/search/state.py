"""What solvers hand on to each other: the best choice, a bound, and the history.

Both are gains: the model's scaled objective, with the sign that makes more better.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from ksa.calls.checked_results import checked_result
from ksa.engines.forms.zero_one import Forms
from ksa.errors import Unfinished
from ksa.instance import Instance
from ksa.model.choices import Choice
from ksa.model.decimals import Number
from ksa.model.linear import Model
from ksa.result import Improvement, Result
from ksa.search.budget import Budget


class Progress(NamedTuple):
    share: float | None  # of the work, where that is known
    profit: Number | None
    bound: Number
    listed: tuple[int, int] | None = None  # the choices so far, and those that are wanted


Callback = Callable[[Improvement], object]
Watcher = Callable[[Progress], object]


class Search:
    best: Choice | None = None
    gain: float = -math.inf  # of the best choice; a whole number once there is one
    engine: str | None = None  # the last that ran
    threads = 1  # which it used
    note: str | None = None  # why no engine can give a proof
    has_open_ties = False  # a further goal lacks its proof

    _bound: int | None = None
    _reported: float = -math.inf

    def __init__(
        self,
        model: Model,
        budget: Budget,
        callback: Callback | None = None,
        watcher: Watcher | None = None,
    ) -> None:
        self.forms, self.budget = Forms(model, budget), budget
        self._callback, self._watcher = callback, watcher
        self._improvements: list[Improvement] = []
        # Another solver's bounds, or -inf for "infeasible". A better choice voids them.
        self.claims: list[float] = []

    @property
    def bound(self) -> int:
        sure = self.forms.counts.bound if self._bound is None else self._bound
        if not self.claims:
            return sure
        least = max(self.gain, self.forms.counts.least_gain)
        return int(min([sure, *(claim for claim in self.claims if claim >= least)]))

    @bound.setter
    def bound(self, bound: int) -> None:
        self._bound = bound

    @property
    def is_proven(self) -> bool:
        return self.best is not None and self.gain >= self.bound and not self.has_open_ties

    @property
    def is_refuted(self) -> bool:
        return any(claim < self.gain for claim in self.claims)

    def tighten(self, bound: int) -> None:
        if self._bound is None or bound < self._bound:
            self._bound = bound

    def narrow(self, model: Model) -> None:
        """Goes on with fewer copies, among which a best choice must remain."""
        self.forms = Forms(model, self.budget)

    def keep(self, choice: Choice, gain: int, moves: int = 0) -> None:
        """A feasible choice, unless the search has as good a one."""
        if gain > self.gain:
            self.best, self.gain = choice, gain
            self.report(gain, moves)

    def report(self, gain: int | None = None, moves: int = 0, share: float | None = None) -> None:
        """Tells the watchers. A solver may report a gain long before it hands over its choice."""
        budget, value = self.budget, self.forms.model.value
        if gain is not None and gain > self._reported:
            self._reported, improvement = gain, Improvement(budget.seconds, moves, value(gain))
            self._improvements.append(improvement)
            if self._callback:
                self._callback(improvement)
        if self._watcher:
            if budget.time_limit < math.inf:
                share = min(1.0, max(share or 0.0, budget.seconds / budget.time_limit))
            best = self._improvements[-1].profit if self._improvements else None
            self._watcher(Progress(share, best, value(self.bound)))

    def result(self, instance: Instance, cure: str, **details: Any) -> Result:
        """`cure` is for a search that has found nothing."""
        budget, history = self.budget, self._improvements
        if self.best is None:
            if budget.stop == "interrupted":
                raise KeyboardInterrupt
            within = "its moves" if budget.stop == "finished" else f"the {budget.stop}"
            raise Unfinished(
                f"no feasible choice of {instance.name} was found within {within}, "
                f"though there may be one; {cure}"
            )
        if self._reported > self.gain:  # Ctrl-C came while a solver was handing over its choice
            history = [step for step in history if instance.model.gain(step.profit) <= self.gain]
        details["stop"], details["improvements"] = budget.stop, tuple(history)
        if self.has_open_ties:
            details["status"] = "feasible"
        return checked_result(instance, self.best, self.bound, budget, details)
