"""The engine for every shape that no native one proves: OR-Tools' CP-SAT."""

import math
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any

from ksa.errors import Infeasible, InputError
from ksa.model.checker import check
from ksa.solvers.cp_sat.messages import CRASHED, News, Order, Runner
from ksa.solvers.exact.engine import Engine
from ksa.solvers.forms.counts import CLASH
from ksa.solvers.forms.cp_sat_model import variables_needed
from ksa.solvers.forms.forms import Forms
from ksa.solvers.forms.sparse import SparseForm, TooLong
from ksa.solvers.search import Search

ALWAYS = {
    "relative_gap_limit": 0,
    "absolute_gap_limit": 0,
    "catch_sigint_signal": False,
    # This part of 9.15's presolve loses optima once sums pass 2^31 (google/or-tools 5293).
    "presolve_inclusion_work_limit": 0,
}
# A full relaxation and nothing else settles most rules far sooner than CP-SAT's defaults do. Those
# get their turn after a fixed amount of its repeatable measure of time.
LEAN = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 2,
    "max_deterministic_time": 1.0,
}
# It heeds no stop while it loads a model, or while it narrows a wide range step by step.
MOST_TERMS_IN_A_THREAD, MOST_COPIES_IN_A_THREAD = 30_000, 10_000
# CP-SAT takes at least so much, and far more once it searches.
PROCESS_BYTES, BYTES_PER_TERM = 100 * 10**6, 100
LOOK_SECONDS, MEMORY_SHARE = 0.01, 0.9

ROUNDED = "its numbers are too long for CP-SAT, which got rounded ones; round them yourself"
REFUTED = "a checked choice refutes CP-SAT's proof; try smaller numbers, or another OR-Tools"
BROKE_DOWN = "CP-SAT broke down, perhaps for lack of memory; free some, or lower --memory-limit"


def has_cp_sat() -> bool:
    return find_spec("ortools") is not None


class _Claims:
    """CP-SAT's word counts only while no checked choice is better than it allows."""

    def __init__(self, form: SparseForm, search: Search) -> None:
        self._form, self._search = form, search
        self._sure = min(search.bound, search.forms.counts.bound)
        self._bounds: list[float] = []  # the last of each run; -inf for "infeasible"

    def begin_run(self) -> None:
        self._bounds.append(math.inf)

    @property
    def is_refuted(self) -> bool:
        return min(self._bounds) < self._search.gain

    def take(self, all_news: list[News]) -> None:
        search, form, counts = self._search, self._form, self._search.forms.counts
        for news in all_news if form.is_exact else ():
            if news.status == "INFEASIBLE":
                self._bounds[-1] = -math.inf
            elif news.bound is not None and math.isfinite(news.bound):
                # A whole number, though CP-SAT's floats may miss it by a hair.
                self._bounds[-1] = min(self._bounds[-1], round(news.bound) * form.gain_unit)
        choices = [
            (counts.gain(news.choice.counts), news.choice) for news in all_news if news.choice
        ]
        gain, best = max(choices, key=lambda found: found[0], default=(0, None))
        is_better = best and gain > search.gain and not check(counts.model, *best).faults
        least = max(gain if is_better else search.gain, counts.least_gain)
        search.bound = int(min([self._sure, *(bound for bound in self._bounds if bound >= least)]))
        if best and is_better:
            search.keep(best, gain)
        search.report()


class _Runs:
    def __init__(self, form: SparseForm, search: Search) -> None:
        self._search, self.claims = search, _Claims(form, search)
        self._news: SimpleQueue[News] = SimpleQueue()
        self._runner = self._start(form)

    def _start(self, form: SparseForm) -> Runner:
        from ksa.solvers.cp_sat.in_process import InProcess
        from ksa.solvers.cp_sat.in_thread import InThread

        budget, pairs = self._search.budget, len(form.needs) + len(form.rivals)
        terms = 3 * variables_needed(form) - 2 * len(form) + len(form.items) + 2 * pairs
        if terms <= MOST_TERMS_IN_A_THREAD and form.most.max(initial=0) <= MOST_COPIES_IN_A_THREAD:
            return InThread(form, self._news.put)
        budget.claim(least := PROCESS_BYTES + BYTES_PER_TERM * terms)
        budget.release(least)
        return InProcess(form, self._news.put)

    def run(self, threads: int, settings: dict[str, Any], most_gain: int | None = None) -> str:
        """Gives CP-SAT's status."""
        search, budget = self._search, self._search.budget
        budget.poll()
        self.claims.begin_run()
        search.threads, used = threads, self._runner.used_bytes()
        settings = {**ALWAYS, **settings, "num_workers": threads}
        self._runner.begin(Order(settings, search.best, most_gain))
        while (status := self._listen(LOOK_SECONDS)) is None:
            before, used = used, self._runner.used_bytes()
            if 2 * used - before > MEMORY_SHARE * budget.free_bytes:  # by the next look
                budget.stop = "memory limit"
            budget.poll()
        return status

    def close(self) -> None:
        self._runner.close()
        self._listen(0)

    def _listen(self, seconds: float) -> str | None:
        try:
            all_news = [self._news.get(timeout=seconds)]
        except Empty:
            self._search.report()
            return None
        all_news += [self._news.get() for _ in range(self._news.qsize())]
        self.claims.take(all_news)
        if error := next((news.error for news in all_news if news.error), None):
            raise error
        return next((news.status for news in all_news if news.status), None)


def _takes(forms: Forms) -> Forms:
    return forms


def _run(forms: Forms, search: Search) -> None:
    try:
        form, budget = forms.sparse, search.budget
    except TooLong as error:
        if search.best is None:
            raise
        search.note = str(error)
        return
    budget.poll()
    runs, has_a_split = _Runs(form, search), search.best and search.best.loads is not None
    try:
        status = runs.run(1, LEAN, search.bound if has_a_split else None)
        has_ended = status in ("OPTIMAL", "INFEASIBLE") and not runs.claims.is_refuted
        if not (has_ended or search.is_proven or status == CRASHED):
            # Several workers race each other, so only one gives the same items every time.
            status = runs.run(1 if budget.time_limit == math.inf else budget.workers, {})
    finally:
        runs.close()
    if status == "INFEASIBLE" and search.best is None:
        raise Infeasible(CLASH) if form.is_exact else InputError(f"no choice was found: {ROUNDED}")
    if status not in ("OPTIMAL", "INFEASIBLE"):
        search.note = BROKE_DOWN
    elif not search.is_proven:
        is_rounded = not ((form.is_exact and form.has_exact_gains) or runs.claims.is_refuted)
        search.note = ROUNDED if is_rounded else REFUTED


CP_SAT = Engine("cp-sat", _takes, _run)
