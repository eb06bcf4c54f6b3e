"""An engine is one method of search, and a run is one search by it, which can pause and resume."""

from collections.abc import Callable, Generator
from enum import Enum, auto
from typing import NamedTuple

from ksa.model.model import Features
from ksa.search.budget import Stopped
from ksa.search.state import Search

# Work is counted in steps of about a nanosecond, so that a search repeats on any machine.
WORK_PER_SECOND = 10**9

# An engine's search yields the work that it has done wherever it can pause.
Steps = Generator[int, None, None]


class Engine(NamedTuple):
    """`start` builds the engine's form and gives its steps, or None if the model does not suit it.

    Both leave their choices and bounds in the search, and may raise Infeasible, which is a proof.
    An engine that has to end for a reason that the user should know sets `search.note`.
    """

    name: str  # as `result.engine` has it
    accepts: Features
    start: Callable[[Search, "Run"], Steps | None]
    needs: Features = frozenset()
    proves: bool = True  # or else it only finds choices
    is_general: bool = False  # so it waits until the special engines have had their trials


class Outcome(Enum):
    PAUSED = auto()
    ENDED = auto()
    OUT_OF_MEMORY = auto()


class Run:
    """Holds an engine's steps, and what the engine and the scheduler tell each other."""

    # The engine sets these. It thereby says how well it suits the model.
    lead: float = 0  # the work before any later engine may start
    trial: float = 0  # the work before the general engines may start
    share: float = 1  # of the turns, against the others'
    delay = 0  # the work of the others before its first turn
    busy_threads = 0  # that go on working while it is paused

    # The scheduler sets these.
    work = 0  # so far
    turn = 0  # the work that is left of its turn
    threads = 1  # that it may use
    is_outweighed = False  # by a run that has a larger share than the usual one
    may_wait = False  # for its own threads, since no other run has work
    due: float = 0  # the run with the least has the next turn

    steps: Steps | None = None
    _bytes = 0

    def __init__(self, engine: Engine, search: Search) -> None:
        self.engine, self._search = engine, search

    @property
    def leads(self) -> bool:
        return self.work < self.lead

    @property
    def lingers(self) -> bool:
        return self.work >= max(self.lead, self.trial)

    def take_threads(self) -> int:
        """Gives the threads that it may use now, and notes them for the result."""
        self._search.threads = max(self._search.threads, self.threads)
        return self.threads

    def advance(self) -> Outcome:
        """Starts the engine at the first call, and then lets it go on to its next pause."""
        search, budget = self._search, self._search.budget
        before = budget.claimed - search.shared_bytes
        try:
            if self.steps is None:
                self.steps = self.engine.start(search, self)
                return Outcome.ENDED if self.steps is None else Outcome.PAUSED
            work = next(self.steps, None)
        except Stopped as stop:
            if stop.reason != "memory limit":
                raise
            return Outcome.OUT_OF_MEMORY
        finally:
            self._bytes += budget.claimed - search.shared_bytes - before
        if work is None:
            return Outcome.ENDED
        self.work, self.turn = self.work + work, self.turn - work
        return Outcome.PAUSED

    def close(self) -> None:
        """Lets the engine hand over what it holds back, and frees its memory."""
        self._search.budget.claimed -= self._bytes
        self._bytes = self.busy_threads = 0
        if self.steps is not None:
            self.steps.close()
