"""A search holds what its engines hand on to each other: the best choice, a bound and the forms.

Choices are compared by gain, which is the scaled objective with the sign that makes more better.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from ksa.errors import Infeasible
from ksa.model.bins.listing import Certificate
from ksa.model.choices import Choice
from ksa.model.decimals import Number
from ksa.model.model import Model
from ksa.result import Improvement
from ksa.search.budget import Budget
from ksa.search.counts import CountsForm

Form = TypeVar("Form")


class Progress(NamedTuple):
    share: float | None  # of the work, where that is known
    profit: Number | None
    bound: Number
    words: str | None = None  # for work of many searches, such as "3 of 50 choices"


Callback = Callable[[Improvement], object]
Watcher = Callable[[Progress], object]


class Search:
    best: Choice | None = None
    gain: float = -math.inf  # of the best choice; a whole number once there is one
    hint: Choice | None = None  # the user's start
    start: Choice | None = None  # the same, if it keeps every rule
    remark: str | None = None  # why it does not
    engine: str | None = None
    threads = 1  # the most that were used
    note: str | None = None  # why no engine can give a proof
    certificate: Certificate | None = None
    has_open_ties = False  # a further goal lacks its proof
    shared_bytes = 0  # which the forms have claimed
    # Another solver's bounds, or -inf for "infeasible". A better choice voids them.
    claims: tuple[float, ...] = ()
    shown_bound: float = math.inf  # for the watcher alone

    _bound: int | None = None
    _reported: float = -math.inf

    def __init__(
        self,
        model: Model,
        budget: Budget,
        callback: Callback | None = None,
        watcher: Watcher | None = None,
    ) -> None:
        """Starts a search of a model that has been lowered."""
        self.model, self.budget, self._callback, self._watcher = model, budget, callback, watcher
        self.improvements: list[Improvement] = []
        self._forms: dict[object, Any] = {}

    def form(self, build: Callable[["Search"], Form]) -> Form:
        """Builds a form of the model once, for all the engines that ask for it."""
        if build not in self._forms:
            others = self.budget.claimed - self.shared_bytes
            self._forms[build] = build(self)
            self.shared_bytes = self.budget.claimed - others
        form: Form = self._forms[build]
        return form

    def built(self, build: Callable[["Search"], Form]) -> Form | None:
        """Gives a form only if it has been built."""
        return self._forms.get(build)

    @property
    def counts(self) -> CountsForm:
        return self.form(_counts_form)

    def narrow(self, model: Model) -> None:
        """Goes on with a model of the same items, in which a best choice must remain."""
        if model is not self.model:
            self.model, self._forms = model, {}

    @property
    def bound(self) -> int:
        sure = self.counts.bound if self._bound is None else self._bound
        if not self.claims:
            return sure
        least = max(self.gain, self.counts.least_gain)
        return int(min([sure, *(claim for claim in self.claims if claim >= least)]))

    @property
    def is_proven(self) -> bool:
        return self.best is not None and self.gain >= self.bound and not self.has_open_ties

    @property
    def is_refuted(self) -> bool:
        return any(claim < self.gain for claim in self.claims)

    def tighten(self, bound: int) -> None:
        if self._bound is None or bound < self._bound:
            self._bound = bound

    def limit_the_rest(self, bound: float) -> None:
        """Takes a bound on the choices that beat the best one, or -inf if there are none."""
        if (bound := max(bound, self.gain)) == -math.inf:
            raise Infeasible
        self.tighten(int(bound))

    def keep(self, choice: Choice, gain: int | None = None, moves: int = 0) -> None:
        """Takes a feasible choice, unless the search has as good a one."""
        gain = self.counts.gain(choice.counts) if gain is None else gain
        if gain > self.gain:
            self.best, self.gain = choice, gain
            self.report(gain, moves)

    def report(self, gain: int | None = None, moves: int = 0, share: float | None = None) -> None:
        """Tells the watchers. An engine may report a gain long before it hands over its choice."""
        budget, value = self.budget, self.model.value
        if gain is not None and gain > self._reported:
            self._reported, improvement = gain, Improvement(budget.seconds, moves, value(gain))
            self.improvements.append(improvement)
            if self._callback:
                self._callback(improvement)
        if self._watcher:
            if budget.is_timed:
                share = min(1.0, max(share or 0.0, budget.seconds / budget.time_limit))
            best = self.improvements[-1].profit if self.improvements else None
            self._watcher(Progress(share, best, value(int(min(self.bound, self.shown_bound)))))

    def history(self) -> tuple[Improvement, ...]:
        """Gives the improvements, without any whose choice was lost to Ctrl-C on its way here."""
        if self._reported <= self.gain:
            return tuple(self.improvements)
        return tuple(one for one in self.improvements if self.model.gain(one.profit) <= self.gain)


def _counts_form(search: Search) -> CountsForm:
    return CountsForm(search.model)
