"""This module runs CP-SAT's attempts at one program, and judges what they find."""

import math
from queue import Empty, SimpleQueue

from ksa.engines.cp_sat.messages import News, Order, Runner
from ksa.lowering.shortening import ShortProgram
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.search.budget import Stopped
from ksa.search.state import Search

MEMORY_SHARE = 0.9
# A child takes at least so much. It is reserved only while there is no choice, since tempering
# makes better use of scarce memory once there is one.
PROCESS_BYTES = 100 * 10**6


class Attempts:
    """Holds CP-SAT's choice and bound back until they are handed over."""

    gain, _bound = -math.inf, math.inf
    _best: Choice | None = None
    _claimed = 0
    _resident: int
    _loaded_bytes: float

    def __init__(self, form: ShortProgram, search: Search, is_large: bool) -> None:
        self._form, self._search, self._is_large = form, search, is_large
        self._counts, self._earlier_claims = search.counts, search.claims
        self._open_runner(in_a_child=is_large)

    def begin(self, order: Order) -> None:
        self.gain, self._bound = self._search.gain, math.inf
        self._order, self._earlier_claims = order, self._search.claims
        self._runner.begin(order)

    def listen(self, seconds: float) -> str | None:
        """Takes in the news, and gives CP-SAT's status once the attempt has ended."""
        try:
            all_news = [self._news.get(timeout=seconds)]
        except Empty:
            all_news = []
        all_news += [self._news.get() for _ in range(self._news.qsize())]
        for news in all_news:
            self._take(news)
        if choices := [news.choice for news in all_news if news.choice]:
            best = max(choices, key=lambda choice: self._counts.gain(choice.counts))
            gain = self._counts.gain(best.counts)
            if gain > self.gain and not check(self._counts.model, *best).faults:
                self._best, self.gain = best, gain
        if self._bound >= max(self.gain, self._search.gain, self._counts.least_gain):
            self._search.shown_bound = min(self._bound, self._search.shown_bound)
        self._search.report(int(self.gain) if self._best else None)
        return next((news.status for news in all_news if news.status), None)

    def watch_memory(self) -> None:
        before, self._resident = self._resident, self._runner.resident_bytes()
        by_the_next_look = 2 * self._resident - min(before, self._resident) - self._loaded_bytes
        budget = self._search.budget
        budget.claim(-self._claimed)
        self._claimed = 0
        if by_the_next_look <= MEMORY_SHARE * budget.free_bytes:
            if self._is_in_a_child and self._is_large:  # so that no other run takes the same bytes
                least = PROCESS_BYTES if self._search.best is None else 0
                self._claimed = min(max(self._resident, least), budget.free_bytes)
                budget.claim(self._claimed)
            return
        if self._is_in_a_child:
            raise Stopped("memory limit")
        # Another thread may be what grew, and only a process of its own can tell.
        self._runner.close()
        self._open_runner(in_a_child=True)
        self._runner.begin(self._order)

    def hand_over(self) -> None:
        """Lets its choice win a tie, so that it does not matter which run got there first."""
        search, best, self._best = self._search, self._best, None
        search.claims = (*self._earlier_claims, self._bound)
        if best is not None and self.gain >= search.gain:
            search.keep(best)
            search.best = best

    def close(self) -> None:
        self._runner.close()
        self.listen(0)
        self.hand_over()

    def _open_runner(self, in_a_child: bool) -> None:
        from ksa.engines.cp_sat.in_child import InChild
        from ksa.engines.cp_sat.in_thread import InThread

        self._news: SimpleQueue[News] = SimpleQueue()
        self._is_in_a_child, self._resident = in_a_child, 0
        # A small model is not charged for OR-Tools' own code, which is measured once it is loaded.
        self._loaded_bytes = 0 if self._is_large else math.inf
        kind = InChild if in_a_child else InThread
        self._runner: Runner = kind(self._form.program, self._news.put)

    def _take(self, news: News) -> None:
        if news.error:
            raise news.error
        if news.loaded_bytes and not self._is_large:
            self._loaded_bytes = self._resident = news.loaded_bytes
        if not self._form.has_exact_rows:
            return
        if news.status == "INFEASIBLE":
            self._bound = -math.inf
        elif news.bound is not None and math.isfinite(news.bound):
            # It is a whole number, though CP-SAT's floats may miss that by a hair.
            self._bound = min(self._bound, round(news.bound) * self._form.gain_unit)
