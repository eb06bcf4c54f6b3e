"""Tempering within `ksa solve`: beside CP-SAT, or alone where that cannot run."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from ksa.devices.cpu import Cpu
from ksa.engines.forms.zero_one import Forms
from ksa.engines.greedy import keep_start
from ksa.search.budget import Stopped
from ksa.search.engine import Engine
from ksa.search.state import Search

if TYPE_CHECKING:
    from ksa.engines.annealers.tempering import Tempering

MOVES_PER_SECOND = 5_000_000  # of the cheapest kind, on one thread
ALONE_SECONDS = 10.0  # of those moves, where it runs alone and without a time limit


class Finder:
    """It is set up at its first turn, if the memory allows. Without a time limit the search must
    not depend on the clock, so it makes only the moves that it is allowed, and holds its best
    choice back until it is asked."""

    def __init__(self, search: Search) -> None:
        self._search, self._seconds = search, 0.0
        self._is_timed = search.budget.time_limit < math.inf
        self._has_begun = False

    @cached_property
    def _tempering(self) -> "Tempering | None":
        from ksa.engines.annealers.tempering import MOST_CHAINS, Tempering

        search, budget = self._search, self._search.budget
        chains = budget.workers if self._is_timed and budget.workers > MOST_CHAINS else None
        with budget.if_memory_allows():
            if self._is_timed:
                keep_start(search.forms.start, search)
            tempering = Tempering(search, Cpu(budget.workers), 0, chains, None)
            self._has_begun = True
            return tempering
        return None

    @property
    def can_run(self) -> bool:
        return self._tempering is not None

    def allow(self, seconds: float) -> None:
        """About as many more moves as one thread makes in that time."""
        self._seconds += seconds

    def advance(self, workers: int) -> bool:
        """False if it has nothing to do."""
        if (tempering := self._tempering) is None:
            return False
        until = math.inf
        if not self._is_timed:
            until = self._seconds * MOVES_PER_SECOND // (tempering.move_cost * tempering.chains)
        if tempering.chain_moves >= until or tempering.gain >= self._search.bound:
            return False
        tempering.advance(workers, until)
        tempering.report()
        if self._is_timed:
            tempering.hand_over()
        return True

    def run(self, seconds: float = math.inf) -> None:
        """On all threads, for this long or for what it is allowed."""
        search, budget = self._search, self._search.budget
        search.threads, end = budget.workers, budget.seconds + seconds
        while not search.is_proven and budget.seconds < end and self.advance(budget.workers):
            budget.poll()
        self.hand_over()

    def hand_over(self) -> None:
        if self._has_begun and self._tempering:
            self._tempering.hand_over()


def _takes(forms: Forms) -> Forms:
    return forms


def _run(forms: Forms, search: Search) -> None:
    finder = Finder(search)
    finder.allow(ALONE_SECONDS)
    try:
        finder.run()
    finally:
        finder.hand_over()
    if not search.is_proven:
        search.budget.stop = "memory limit"  # or CP-SAT would have gone on
        raise Stopped


TEMPERING = Engine("tempering", _takes, _run)
