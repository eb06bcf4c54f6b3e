"""The scheduler alone decides whose turn it is. docs/architecture.md explains its rules."""

import math
from collections.abc import Sequence
from contextlib import ExitStack

from ksa.lowering.shortening import in_lowest_terms
from ksa.search.budget import Stopped
from ksa.search.engine import WORK_PER_SECOND, Engine, Outcome, Run
from ksa.search.state import Search

FIRST_TURN, LONGEST_TURN = 1 << 20, 1 << 25
LINGERING_SHARE = 1 / 8  # of its own, for a prover whose trial is over
TRIAL_SHARE = 1 / 3  # of a time limit, after which the general engines wait no longer
ALONE_SECONDS = 0.05  # for a run on its own threads, so that a quick proof stays quick
HOPELESS_GAP = 0.02


def turn_length(run: Run) -> int:
    return min(max(run.work // 4, FIRST_TURN), LONGEST_TURN)


class Scheduler:
    """Gives turns to every engine that accepts the model, until a proof or a limit ends that.

    Without a time limit, the order of the turns depends only on the work that they count.
    """

    _now: float = 0  # the due of a run that starts now
    _next: Engine | None = None
    _current: Run | None = None
    _generals_since: float | None = None  # the time at which they started
    _lacks_memory = False  # for the engine on which the proof rested

    def __init__(self, search: Search, engines: Sequence[Engine], most_work: float = math.inf):
        self._search, self._budget, self._work_left = search, search.budget, most_work
        self._engines = iter(engines)
        self._runs: list[Run] = []

    def run(self) -> None:
        """Searches until there is no more to do. The budget then tells why it stopped."""
        try:
            try:
                self._take_turns()
            finally:
                if self._runs:
                    self._close(self._runs)
        except (Stopped, KeyboardInterrupt) as cause:
            self._budget.note(cause)
        if self._lacks_memory and not self._search.is_proven:
            self._budget.note(Stopped("memory limit"))

    def _take_turns(self) -> None:
        search, budget = self._search, self._budget
        while budget.stop == "finished" and self._work_left > 0 and not search.is_proven:
            if (engine := self._next_engine()) and self._may_start(engine):
                self._next = None
                if self._start(engine):
                    break
            elif self._is_worth_going_on():
                self._give_a_turn()
            else:
                return
        # A run on its own threads may yet have the choice that makes the search repeat.
        while self._runs and (busy := self._busy_run()) and not budget.is_spent():
            self._look_at(busy, may_wait=True)

    def _next_engine(self) -> Engine | None:
        features = self._search.model.features
        while self._next is None and (engine := next(self._engines, None)):
            if engine.needs <= features <= engine.accepts:
                self._next = engine
        return self._next

    def _may_start(self, engine: Engine) -> bool:
        if engine.is_general and self._search.note:  # the numbers are too long for those too
            return False
        if not self._runs or self._generals_since is not None:
            return True
        if any(run.leads or not (run.work or run.delay) for run in self._runs):
            return False
        if not engine.is_general or all(run.lingers for run in self._runs):
            return True
        return self._budget.seconds >= TRIAL_SHARE * self._budget.time_limit

    def _start(self, engine: Engine) -> bool:
        """Starts an engine, and tells whether that alone has settled the search."""
        run = Run(engine, self._search)
        if engine.is_general and self._generals_since is None:
            self._generals_since = self._budget.seconds
        run.is_outweighed = any(self._share(other) > 1 for other in self._runs)
        self._runs.append(run)
        self._current = None
        is_settled = self._advance(run)
        run.due = self._now + run.delay
        if run.steps is not None and (engine.proves or not self._general_provers()):
            self._search.engine = engine.name
        return is_settled

    def _is_worth_going_on(self) -> bool:
        if self._lacks_memory or self._search.note:
            return not all(run.lingers for run in self._runs)
        return bool(self._runs)

    def _give_a_turn(self) -> None:
        budget, busy, run = self._budget, self._busy_run(), self._whose_turn()
        if run.work or self._generals_since is not None:
            budget.poll()  # but even the smallest time limit gets a first answer
        run.threads = budget.workers - (busy.busy_threads if busy else 0)
        if busy is None:
            self._charge(run)
            return
        has_waited = budget.seconds > (self._generals_since or 0) + ALONE_SECONDS
        runs_beside = run is not busy and run.threads > 0 and has_waited
        if runs_beside:
            self._charge(run)
            self._search.threads = budget.workers
        if self._is_hopeless():
            self._close([busy])
        elif busy in self._runs:
            self._look_at(busy, may_wait=not runs_beside)

    def _whose_turn(self) -> Run:
        run = self._current
        if run is None or run.turn <= 0 or run.busy_threads or run not in self._runs:
            runs = self._runs
            if self._budget.is_timed:  # then none needs to wait for a busy one
                runs = [run for run in runs if not run.busy_threads] or runs
            run = self._current = min(runs, key=lambda run: (run.due, self._is_behind(run)))
            run.turn = turn_length(run)
        return run

    def _look_at(self, busy: Run, may_wait: bool) -> None:
        busy.may_wait = may_wait
        self._charge(busy)

    def _charge(self, run: Run) -> None:
        """Lets a run go on to its next pause, and moves its next turn back by what that cost."""
        budget, before, started = self._budget, run.work, self._budget.seconds
        share = self._share(run)
        self._advance(run)
        work: float = run.work - before
        self._work_left -= work
        if budget.is_timed and self._generals_since is not None:  # then the clock is fairer
            booked = work if run.engine.proves else 0  # a prover may ask for work in advance
            work = max(booked, (budget.seconds - started) * WORK_PER_SECOND)
        run.due += work / share
        if not run.engine.is_general:
            self._now = min(other.due for other in (run, *self._runs))

    def _advance(self, run: Run) -> bool:
        """Lets a run go on to its next pause, and tells whether the search now has its proof."""
        search, engine = self._search, run.engine
        was_proven = run.busy_threads and search.is_proven
        outcome = run.advance()
        if (is_proven := search.is_proven) and engine.proves and not was_proven:
            search.engine = engine.name
        if outcome is not Outcome.PAUSED:
            self._runs.remove(run)
            run.close()
        if outcome is Outcome.OUT_OF_MEMORY:
            if run.leads:  # the engines after it would need far more
                self._next, self._engines = None, iter(())
            self._lacks_memory |= run.leads or (engine.is_general and not self._general_provers())
        if search.note and engine.is_general:
            self._close([other for other in self._runs if other.engine.is_general])
        return is_proven

    def _close(self, runs: list[Run]) -> None:
        with ExitStack() as closing:  # so that each is closed, whatever another one raises
            for run in list(runs):
                self._runs.remove(run)
                closing.callback(run.close)

    def _is_behind(self, run: Run) -> bool:
        is_over = run.lingers or (self._generals_since is not None and not run.engine.is_general)
        return run.engine.proves and is_over

    def _share(self, run: Run) -> float:
        return run.share * (LINGERING_SHARE if self._is_behind(run) else 1)

    def _busy_run(self) -> Run | None:
        return next((run for run in self._runs if run.busy_threads), None)

    def _general_provers(self) -> list[Run]:
        return [run for run in self._runs if run.engine.is_general and run.engine.proves]

    def _is_hopeless(self) -> bool:
        """Tells whether half of the time has gone, and better choices are all that may be had."""
        search, budget = self._search, self._budget
        if search.best is None or budget.seconds < budget.time_limit / 2:
            return False
        if not any(run.engine.is_general and not run.engine.proves for run in self._runs):
            return False
        gap = search.bound - search.gain
        return gap > abs(search.gain) * HOPELESS_GAP and gap > 2 * search.form(_gain_unit)


def _gain_unit(search: Search) -> int:
    return 1 if search.model.pairs else in_lowest_terms(search.model.gains)[1]
