"""This module finds the efficient choices of any model, by probing one budget after another.

It probes a coarse grid first, and then walks down from each of its budgets in turn. So whenever it
is stopped, what it has covers the whole range.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ksa.analysis.questions.one_pass import in_one_pass
from ksa.analysis.questions.probes import Prober, widened
from ksa.analysis.questions.spending import MOST_CHOICES, Spending, Stairs, TooVast, evenly_spaced
from ksa.analysis.questions.variants import search_variant
from ksa.errors import Infeasible
from ksa.model.choices import Choice
from ksa.search.budget import Budget
from ksa.search.counts import CountsForm

Show = Callable[[float, int], None]  # takes the share that is done, and the choices so far

GRID, FIRST_STRIDE, LONGEST_STRIDE, SAMPLES = 9, 8, 256, 3
ENDS_SHARE, WALKING_SHARE = 1 / 4, 1 / 16  # of the time that is left, for one search
SURELY_VAST = 2 * MOST_CHOICES  # by an estimate


def efficient_choices(spending: Spending, budget: Budget, show: Show) -> Stairs:
    """Finds the frontier, or as much of it as the budget allows. It may then hold no choice."""
    model, own = spending.model, budget.part(budget.seconds_left / 2)
    with own.until_stopped():
        if stairs := in_one_pass(spending, own):
            return stairs
    walking = budget.part(budget.seconds_left / (2 if model.then else 1))
    walker = _Walker(spending, walking, show)
    with walking.until_stopped():
        walker.run()
    stairs, choices = walker.stairs()
    return _with_ties_broken(stairs, choices, spending, budget, show) if model.then else stairs


class _Walker:
    def __init__(self, spending: Spending, budget: Budget, show: Show) -> None:
        self._spending, self._budget, self._done = spending, budget, 0.0
        self._prober = Prober(spending, budget, lambda: show(self._done, len(self._ledger.spends)))
        self._ledger = self._prober.ledger
        self._top = math.inf if spending.highest is None else spending.highest
        self._grid: list[int] = []

    def run(self) -> None:
        spending, prober, ledger = self._spending, self._prober, self._ledger
        prober.prepare_dives()
        for is_last in (False, True) if self._budget.is_timed else (True,):
            share = 1 if is_last else ENDS_SHARE
            prober.settle(self._top, share)
            if ledger.bound_within(self._top) == -math.inf:
                raise Infeasible
            if spending.lowest is None:
                prober.find_the_cheapest(share)
            if spending.highest is None:
                self._find_the_cheapest_tie(self._top, share)
            if ledger.place_within(self._top) >= 0:
                self._cover_the_range(is_last)
            if self._is_complete():
                return

    def _cover_the_range(self, is_last: bool) -> None:
        spending, ledger = self._spending, self._ledger
        lowest = ledger.spends[0] if spending.lowest is None else spending.lowest
        highest = ledger.spends[-1] if spending.highest is None else spending.highest
        grid = self._grid = evenly_spaced(lowest, highest, spending.steps or GRID)
        for done, limit in enumerate(grid):
            share = 1 / (len(grid) - done + (0 if is_last else len(grid)))
            self._prober.settle(limit, share)
            if spending.steps or not done:
                self._find_the_cheapest_tie(limit, share / 2)
            self._done = (done + 1) / len(grid) if spending.steps else self._done
        if not spending.steps:
            self._walk(grid, 1 / 2 if is_last else WALKING_SHARE)

    def _find_the_cheapest_tie(self, limit: float, share: float) -> None:
        """Probes below the best choice within a budget until no cheaper one can be as good."""
        ledger, ties = self._ledger, 0
        while (place := ledger.place_within(limit)) >= 0 and not ledger.is_cheapest(place):
            below, short = ledger.spends[place] - 1, ledger.most_budget_below(ledger.gains[place])
            if ties > 1 and ties % 2 == 0:  # where many choices tie, as under a count
                short = max(short, min(ledger.spends[0], 0) - abs(below) - 1)
                below = (int(short) + below + 1) // 2
            if not self._prober.settle(below, share):
                return
            ties += 1

    def _walk(self, grid: list[int], share: float) -> None:
        ledger, cursors, stride = self._ledger, grid[1:], FIRST_STRIDE
        width = max(grid[-1] - grid[0], 1)
        while any(cursor > floor for cursor, floor in zip(cursors, grid, strict=False)):
            expected = 0.0
            for part, (floor, top) in enumerate(pairwise(grid)):
                for _ in range(stride):
                    if (cursor := cursors[part]) <= floor:
                        break
                    self._prober.settle(cursor, share)
                    self._find_the_cheapest_tie(cursor, share)
                    place = ledger.place_within(cursor)
                    cursors[part] = max(floor, ledger.spends[place] - 1) if place >= 0 else floor
                    self._done = min(1, self._done + (cursor - cursors[part]) / width)
                found = ledger.place_within(top) - ledger.place_within(cursors[part])
                expected += found * (top - floor) / max(top - cursors[part], 1)
            is_vast = expected > SURELY_VAST and self._count_by_samples(grid, share) > MOST_CHOICES
            if is_vast or len(ledger.spends) > MOST_CHOICES:
                raise TooVast
            stride = min(2 * stride, LONGEST_STRIDE)

    def _count_by_samples(self, grid: list[int], share: float) -> float:
        """Estimates the choices from the steps' widths at budgets all over the range.

        A walk sees only the top of each part, where steps may crowd behind one large item.
        """
        ledger, count = self._ledger, 0.0
        for floor, top in pairwise(grid):
            widths = []
            for limit in evenly_spaced(floor, top, SAMPLES + 2)[1:-1]:
                below = limit
                for _ in range(2):  # so that the width holds a whole step
                    self._prober.settle(below, share)
                    self._find_the_cheapest_tie(below, share)
                    place = ledger.place_within(below)
                    below = ledger.spends[place] - 1 if place >= 0 else min(below, floor)
                widths.append(limit - below)
            count += (top - floor) / max([*widths, 1])
        return count

    def _listed(self) -> dict[int, float]:
        """Gives the place of each choice to list, and the budget within which it should be best."""
        spending, ledger = self._spending, self._ledger
        if spending.steps and self._grid:
            listed: dict[int, float] = {ledger.place_within(limit): limit for limit in self._grid}
            listed.pop(-1, None)
            return listed
        first = 0 if spending.lowest is None else max(ledger.place_within(spending.lowest), 0)
        places = range(first, ledger.place_within(self._top) + 1)
        return {place: ledger.spends[place] for place in places}

    def _is_complete(self) -> bool:
        ledger, listed, lowest = self._ledger, self._listed(), self._spending.lowest
        limits: list[float] = [self._top, *self._grid]
        if lowest is None and ledger.spends:
            limits.append(ledger.spends[0] - 1)
        if not self._spending.steps:
            spends = (ledger.spends[place] for place in listed)
            limits += [spend - 1 for spend in spends if lowest is None or spend > lowest]
        is_exact = all(map(ledger.is_settled, limits)) and all(map(ledger.is_cheapest, listed))
        return is_exact and bool(self._grid)

    def stairs(self) -> tuple[Stairs, list[Choice]]:
        """Gives what is known, and the list of choices from which that reads."""
        ledger, listed, model = self._ledger, self._listed(), self._spending.model
        gains = [ledger.gains[place] for place in listed]
        bounds = [ledger.bound_within(limit) for limit in listed.values()]
        if any(not gain <= bound < math.inf for gain, bound in zip(gains, bounds, strict=True)):
            loose = 0 if model.target is not None else CountsForm(model).bound
            pairs = zip(gains, bounds, strict=True)
            bounds = [bound if gain <= bound < math.inf else loose for gain, bound in pairs]
        triples = zip(listed, gains, bounds, strict=True)
        choices = [ledger.choices[place] for place in listed]
        stairs = Stairs(
            [ledger.spends[place] for place in listed],
            gains,
            list(map(int, bounds)),
            [gain == bound and ledger.is_cheapest(place) for place, gain, bound in triples],
            lambda first, end: np.array([one.counts for one in choices[first:end]], np.int64),
            lambda place: choices[place].loads,
            self._is_complete(),
            "several" if self._prober.has_searched else "branch-and-bound",
            self._prober.note,
        )
        return stairs, choices


def _with_ties_broken(
    stairs: Stairs, choices: list[Choice], spending: Spending, budget: Budget, show: Show
) -> Stairs:
    """Replaces each proven choice by the best for the further goals, which spends the same."""
    are_proven = [False] * len(choices)
    with budget.until_stopped():
        for place in (place for place, is_proven in enumerate(stairs.are_proven) if is_proven):
            budget.poll()
            own = budget.part(budget.seconds_left * min(1, 4 / (len(choices) - place)))
            model = spending.within(stairs.spends[place])
            outcome = search_variant(model, own, widened(choices[place]))
            if outcome.status == "optimal" and outcome.choice is not None:
                choices[place], are_proven[place] = outcome.choice, True
            show(place / len(choices), len(choices))
    is_complete = stairs.is_complete and all(are_proven)
    return stairs._replace(are_proven=are_proven, is_complete=is_complete)
