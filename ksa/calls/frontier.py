"""`ksa.frontier` lists every efficient choice over a range of budgets."""

import operator
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from threading import Event
from typing import Any, overload

from ksa.analysis.clash import explained
from ksa.analysis.questions.frontier import efficient_choices
from ksa.analysis.questions.spending import MOST_CHOICES, Spending, Stairs
from ksa.arguments import checked_choosing, whole_number
from ksa.caching import cached
from ksa.calls.checked_results import checked_result, failed_check, nothing_found
from ksa.calls.solve import budget_of
from ksa.errors import Infeasible, InputError, KsaWarning
from ksa.instance import Instance, with_model, wording_in
from ksa.kernels import _native
from ksa.machine import cpu_name
from ksa.model.choices import Choice, lowered_choice
from ksa.model.decimals import Number, total
from ksa.model.sizes import Counts
from ksa.result import Result, Stop, result_of
from ksa.rules.varying import Varied, varied_in
from ksa.search.budget import Budget
from ksa.search.state import Progress, Watcher

CELLS_PER_BLOCK = 1 << 15


@dataclass(frozen=True, kw_only=True)
class Step(Result):
    """Holds one efficient choice, with its sum of the amount that is varied."""

    spend: Number


class Frontier(Sequence[Step]):
    """Holds efficient choices, cheapest first. Each is built and checked when it is read."""

    def __init__(
        self, instance: Instance, varied: Varied, spending: Spending, stairs: Stairs, budget: Budget
    ) -> None:
        self.spending = spending
        self.instance, self.varied, self.stairs = instance, varied, stairs
        self.is_complete, self.seconds = stairs.is_complete, budget.seconds
        self.stop: Stop = budget.stop_of_parts(stairs.is_complete, stairs.note)
        self._budget = budget
        self._unlimited = with_model(instance, varied.model)

    def __len__(self) -> int:
        return len(self.stairs.spends)

    def __repr__(self) -> str:
        return f"<Frontier of {self.instance.name}: {len(self):,} choices>"

    @overload
    def __getitem__(self, index: int) -> Step: ...
    @overload
    def __getitem__(self, index: slice) -> list[Step]: ...
    def __getitem__(self, index: int | slice) -> Step | list[Step]:
        if isinstance(index, slice):
            return [self[place] for place in range(len(self))[index]]
        place = range(len(self))[operator.index(index)]
        return self._step(place, self.stairs.counts(place, place + 1)[0])

    def __iter__(self) -> Iterator[Step]:
        model, size = self.varied.model, self._block_size
        has_short_sums = model.objective.scaled.dtype == self.varied.column.scaled.dtype == "int64"
        is_plain = has_short_sums and not model.rules and model.features <= {"minimizing"}
        if is_plain and self.stairs.flags is not None:
            shared = vars(self[0])
            blocks = (self._plain_steps(at, at + size, shared) for at in range(0, len(self), size))
            return chain.from_iterable(blocks)
        rows = (row for _, block in self.blocks() for row in block)
        return map(self._step, range(len(self)), rows)

    @cached
    def _positions(self) -> tuple[int, ...]:
        return tuple(range(len(self.instance)))

    @property
    def _block_size(self) -> int:
        return max(CELLS_PER_BLOCK // max(len(self.instance), 1), 4)

    def blocks(self, places: range | None = None) -> Iterator[tuple[int, Counts]]:
        """Yields the choices as rows of counts, some at a time, with the place of the first."""
        places = range(len(self)) if places is None else places
        size = self._block_size
        for first in places[::size]:
            yield first, self.stairs.counts(first, min(first + size, places.stop))

    def within(self, budget: Number) -> Instance:
        """Gives the instance that has this budget in place of its own."""
        return with_model(self.instance, self.spending.within(self.varied.column.floor(budget)))

    @property
    def shortfall(self) -> str | None:
        """Says why choices may be missing, or gives None if none is."""
        if self.is_complete:
            return None
        causes = {"finished": "a proof was lacking", "interrupted": "it was interrupted"}
        cause = causes.get(self.stop, f"of the {self.stop}")
        cure = self.stairs.note or "give it more time, or take fewer budgets with --steps"
        return f"the frontier may lack choices, because {cause}; {cure}"

    def _step(self, place: int, counts: Counts) -> Step:
        stairs, model, column = self.stairs, self.varied.model, self.varied.column
        details = {
            "method": "exact",
            "engine": stairs.engine,
            "device": "cpu",
            "device_name": cpu_name(self._budget.workers if stairs.engine == "several" else 1),
            "stop": self.stop,
            "status": "optimal" if stairs.are_proven[place] else "feasible",
            "note": self.shortfall,
        }
        choice = lowered_choice(model, Choice(counts, stairs.loads(place)))
        bound = model.value(stairs.bounds[place])
        result = checked_result(self._unlimited, choice, bound, self._budget, details)
        spend = total(column.scaled, counts, model.copies is None)
        if (spend, result.profit) != (stairs.spends[place], model.value(stairs.gains[place])):
            raise failed_check(self.instance)
        own = {"spend": column.number(spend), "seconds": self.seconds}
        return result_of(vars(result) | own, Step)

    def _plain_steps(self, first: int, end: int, shared: dict[str, Any]) -> list[Step]:
        """Checks a whole block at once, which needs only two sums where there is no rule."""
        stairs, model, column = self.stairs, self.varied.model, self.varied.column
        assert stairs.flags is not None
        flags, names = stairs.flags(first, end).ravel(), self.instance.names
        places, ends, *sums = _native.list_chosen(flags, model.gains, column.scaled)
        gains, spends = (own.tolist() for own in sums)
        if (gains, spends) != (stairs.gains[first:end], stairs.spends[first:end]):
            raise failed_check(self.instance)
        items = _native.split_labels(places, ends, self._positions)
        named = repeat(None) if names is None else _native.split_labels(places, ends, names)
        amounts = map(column.number, spends) if column.places else spends
        steps, new, adopt = [], object.__new__, object.__setattr__  # far quicker than Step()
        for profit, spend, own, labels in zip(
            map(model.valuer(), gains), amounts, items, named, strict=False
        ):
            values = shared.copy()
            values["profit"] = values["bound"] = profit
            values["spend"], values["items"], values["names"] = spend, own, labels
            adopt(step := new(Step), "__dict__", values)
            steps.append(step)
        return steps


def frontier(
    instance: Instance,
    vary: str | None = None,
    time_limit: float | None = None,
    *,
    from_: Any = None,
    to: Any = None,
    steps: int | None = None,
    memory_limit: float | None = None,
    workers: int | None = None,
    stop: Event | None = None,
) -> Sequence[Step]:
    """Lists every efficient choice, cheapest first. Each is a Result with its `spend`.

    A choice is efficient if none is better for as much of the amount `vary` or less, and none is as
    good for less. The model's own upper limit on that amount is set aside. `from_` and `to` give
    the range of budgets, and `steps` takes only so many evenly spaced ones.

    At a limit or at Ctrl-C it warns, and returns what it has. A choice that is not proven
    efficient has the status "feasible".
    """
    budget = budget_of(time_limit, memory_limit, workers, stop)
    found = frontier_of(instance, vary, (from_, to), steps, budget)
    if found.shortfall:
        warnings.warn(found.shortfall, KsaWarning, stacklevel=2)
    return found


def frontier_of(
    instance: Instance,
    vary: str | None,
    ends: tuple[Any, Any],
    steps: int | None,
    budget: Budget,
    watcher: Watcher | None = None,
) -> Frontier:
    varied = varied_in(checked_choosing(instance).model, wording_in(instance), vary)
    lowest, highest = map(varied.scaled_budget, ends, ("--from", "--to"))
    if lowest is not None and highest is not None and lowest > highest:
        raise InputError("--from lies above --to; swap them")
    if steps is not None:
        steps = whole_number(steps, "the number of steps", 1, MOST_CHOICES)
    spending = Spending(varied.model, varied.name, varied.column, lowest, highest, steps)

    def show(share: float, choices: int) -> None:
        if watcher:
            watcher(Progress(share, None, 0, f"{choices:,} choices"))

    try:
        stairs = efficient_choices(spending, budget, show)
    except Infeasible as error:
        limited = with_model(instance, spending.within(highest))
        raise explained(error, limited, budget) from None
    if not stairs.spends:
        raise nothing_found(instance, budget, stairs.note or "raise the limit")
    return Frontier(instance, varied, spending, stairs, budget)
