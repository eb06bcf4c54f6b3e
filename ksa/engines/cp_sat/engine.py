"""The engine for every shape that no native one proves: OR-Tools' CP-SAT."""

import math
from collections.abc import Callable
from importlib.util import find_spec
from queue import Empty, SimpleQueue
from typing import Any

from ksa.engines.cp_sat.messages import CRASHED, News, Order, Runner
from ksa.engines.cp_sat.translation import terms_needed
from ksa.engines.forms.sparse import SparseForm, TooLong
from ksa.engines.forms.zero_one import Forms
from ksa.engines.tempering import Finder
from ksa.errors import Infeasible, InputError
from ksa.model.checker import check
from ksa.search.budget import Stopped
from ksa.search.counts import CLASH
from ksa.search.engine import Engine
from ksa.search.state import Search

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
    "max_deterministic_time": (LEAN_SECONDS := 1.0),
}
GROWTH = 10
ALONE_SECONDS = 0.05  # before tempering joins in, so that a quick proof stays as quick
# It heeds no stop while it loads a model, or while it narrows a wide range step by step.
MOST_TERMS_IN_A_THREAD, MOST_COPIES_IN_A_THREAD = 30_000, 10_000
# CP-SAT takes at least so much, and far more once it searches.
PROCESS_BYTES, BYTES_PER_TERM = 100 * 10**6, 100
SECONDS_PER_TERM = 6e-6
HOPELESS, HOPELESS_GAP = "HOPELESS", 0.02
LOOK_SECONDS, MEMORY_SHARE = 0.01, 0.9

ROUNDED = "its numbers are too long for CP-SAT, which got rounded ones; round them yourself"
REFUTED = "a checked choice refutes CP-SAT's proof; try smaller numbers, or another OR-Tools"
BROKE_DOWN = "CP-SAT broke down, perhaps for lack of memory; free some, or lower --memory-limit"


def has_cp_sat() -> bool:
    return find_spec("ortools") is not None


def _take(all_news: list[News], form: SparseForm, search: Search) -> None:
    counts, claims = search.forms.counts, search.claims
    for news in all_news if form.is_exact else ():
        if news.status == "INFEASIBLE":
            claims[-1] = -math.inf
        elif news.bound is not None and math.isfinite(news.bound):
            # A whole number, though CP-SAT's floats may miss it by a hair.
            claims[-1] = min(claims[-1], round(news.bound) * form.gain_unit)
    choices = [(counts.gain(news.choice.counts), news.choice) for news in all_news if news.choice]
    gain, best = max(choices, key=lambda found: found[0], default=(0, None))
    if best and gain > search.gain and not check(counts.model, *best).faults:
        search.keep(best, gain)
    search.report()


class _Runs:
    """CP-SAT's runs on one model, with tempering on the threads that they leave."""

    def __init__(self, form: SparseForm, search: Search, finder: Finder) -> None:
        self._form, self._search, self._finder = form, search, finder
        search.tighten(search.forms.counts.bound)
        self._news: SimpleQueue[News] = SimpleQueue()
        self._runner = _runner_for(form)(form, self._news.put)
        # By default its relaxation leaves clauses out, and then even 60 items get no proof.
        has_clauses = len(form.needs) + len(form.rivals) + len(form.pairs.first)
        self._for_clauses = {"linearization_level": 2} if has_clauses else {}

    def run(self, threads: int, settings: dict[str, Any], most_gain: int | None = None) -> str:
        """Gives CP-SAT's status."""
        search, budget = self._search, self._search.budget
        budget.poll()
        search.claims.append(math.inf)
        search.threads, used = max(threads, search.threads), self._runner.used_bytes()
        settings = {**ALWAYS, **self._for_clauses, **settings, "num_workers": threads}
        self._runner.begin(Order(settings, search.best, most_gain))
        spare, joins_at, is_busy = budget.workers - threads, budget.seconds + ALONE_SECONDS, False
        while (status := self._listen(0 if is_busy else LOOK_SECONDS)) is None:
            before, used = used, self._runner.used_bytes()
            if 2 * used - before > MEMORY_SHARE * budget.free_bytes:  # by the next look
                budget.stop = "memory limit"
            budget.poll()
            if is_busy := bool(spare and budget.seconds > joins_at and self._finder.advance(spare)):
                search.threads = budget.workers
            if budget.time_limit < math.inf and search.is_proven:
                return "OPTIMAL"
            if self._is_hopeless():
                return HOPELESS
        return status

    def _is_hopeless(self) -> bool:
        """Half of the time has gone, and the bound is still far from the best choice."""
        search, budget = self._search, self._search.budget
        if search.best is None or budget.seconds < budget.time_limit / 2:
            return False
        far = max(abs(search.gain) * HOPELESS_GAP, 2 * self._form.gain_unit)
        return search.bound - search.gain > far and self._finder.can_run

    def close(self) -> None:
        self._runner.close()
        self._finder.hand_over()
        self._listen(0)

    def _listen(self, seconds: float) -> str | None:
        try:
            all_news = [self._news.get(timeout=seconds)]
        except Empty:
            self._search.report()
            return None
        all_news += [self._news.get() for _ in range(self._news.qsize())]
        _take(all_news, self._form, self._search)
        if error := next((news.error for news in all_news if news.error), None):
            raise error
        return next((news.status for news in all_news if news.status), None)


def _needs_a_process(form: SparseForm) -> bool:
    is_wide = form.most.max(initial=0) > MOST_COPIES_IN_A_THREAD
    return bool(is_wide or terms_needed(form) > MOST_TERMS_IN_A_THREAD)


def _runner_for(form: SparseForm) -> Callable[[SparseForm, Callable[[News], object]], Runner]:
    from ksa.engines.cp_sat.in_child import InChild
    from ksa.engines.cp_sat.in_thread import InThread

    return InChild if _needs_a_process(form) else InThread


def _takes(forms: Forms) -> Forms | None:
    """Not a model that it could not even load within the limits."""
    try:
        form, budget = forms.sparse, forms.budget
    except TooLong:
        return forms
    if budget.time_limit < math.inf and not has_cp_sat():
        return None
    terms = terms_needed(form)
    fits = budget.admits(PROCESS_BYTES + BYTES_PER_TERM * terms)
    is_in_time = terms * SECONDS_PER_TERM < budget.seconds_left
    return forms if (fits and is_in_time) or not _needs_a_process(form) else None


def _is_settled(status: str, search: Search) -> bool:
    has_ended = status in ("OPTIMAL", "INFEASIBLE") and not search.is_refuted
    return has_ended or search.is_proven or status in (CRASHED, HOPELESS)


def _in_repeatable_turns(runs: _Runs, finder: Finder, search: Search) -> str:
    """Several workers race each other, so only one gives the same items every time. It and
    tempering get equal, growing shares of work, and learn of each other's only between those."""
    status, seconds = "UNKNOWN", LEAN_SECONDS
    while status in ("UNKNOWN", "FEASIBLE"):
        finder.run()
        if search.is_proven:
            break
        finder.allow(seconds := GROWTH * seconds)
        status = runs.run(1, {"max_deterministic_time": seconds})
    return status


def _until_the_limit(runs: _Runs, finder: Finder, search: Search) -> str:
    budget, status, seconds = search.budget, "UNKNOWN", LEAN_SECONDS
    if budget.workers > 1:
        return runs.run(budget.workers // 2, {})
    while status in ("UNKNOWN", "FEASIBLE"):
        finder.run(min(seconds, budget.seconds_left / 2))
        if search.is_proven:
            break
        status = runs.run(1, {"max_time_in_seconds": (seconds := GROWTH * seconds)})
    return status


def _run(forms: Forms, search: Search) -> None:
    try:
        form, budget = forms.sparse, search.budget
    except TooLong as error:
        if search.best is None:
            raise
        search.note = str(error)
        return
    budget.poll()
    finder, has_a_split = Finder(search), search.best and search.best.loads is not None
    runs, lean, is_timed = _Runs(form, search, finder), LEAN, budget.time_limit < math.inf
    if is_timed and budget.workers == 1:
        lean = {**LEAN, "max_time_in_seconds": budget.seconds_left / 2}
    try:
        finder.allow(LEAN_SECONDS)
        status = runs.run(1, lean, search.bound if has_a_split else None)
        if not _is_settled(status, search):
            status = (_until_the_limit if is_timed else _in_repeatable_turns)(runs, finder, search)
    except Stopped:
        if not (is_timed and budget.stop == "memory limit"):
            raise
        status = "UNKNOWN"
    finally:
        runs.close()
    if budget.stop == "memory limit":  # only CP-SAT has outgrown it
        budget.stop = "finished"
        finder.run()
        budget.stop = "memory limit"
    elif status == HOPELESS:
        finder.run()
    elif status == "INFEASIBLE" and search.best is None:
        raise Infeasible(CLASH) if form.is_exact else InputError(f"no choice was found: {ROUNDED}")
    elif status == CRASHED:
        search.note = BROKE_DOWN
    elif not search.is_proven:
        is_rounded = not ((form.is_exact and form.has_exact_gains) or search.is_refuted)
        search.note = ROUNDED if is_rounded else REFUTED


CP_SAT = Engine("cp-sat", _takes, _run)
