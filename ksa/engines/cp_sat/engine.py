"""OR-Tools' CP-SAT takes every model that no special engine has proven.

It cannot pause, so each of its turns is a fresh attempt, which works on threads of its own.
"""

import math
import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from functools import cache
from importlib.util import find_spec
from typing import Any

from ksa.engines.cp_sat.attempts import PROCESS_BYTES, Attempts
from ksa.engines.cp_sat.messages import CRASHED, Order
from ksa.engines.forms.matrix import ROWS_ALONE
from ksa.engines.forms.sparse import ONE_GOAL
from ksa.errors import Infeasible
from ksa.lowering.program import LinearProgram, lower, program_size
from ksa.lowering.shortening import ShortProgram, TooLong, shortened
from ksa.model.model import Model
from ksa.search.budget import Budget, Stopped
from ksa.search.engine import WORK_PER_SECOND, Engine, Run, Steps
from ksa.search.state import Search

ALWAYS = {
    "relative_gap_limit": 0,
    "absolute_gap_limit": 0,
    "catch_sigint_signal": False,
    # This part of 9.15's presolve loses optima once sums pass 2^31 (google/or-tools 5293).
    "presolve_inclusion_work_limit": 0,
}
# A full relaxation and nothing else settles most rules far sooner than CP-SAT's defaults do.
LEAN: dict[str, Any] = {
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "linearization_level": 2,
}
# Presolve pays on small models of sums alone. The fault named above needs longer sums.
MOST_PRESOLVED_TERMS, PRESOLVED_BITS = 5000, 31
LEAN_SECONDS, GROWTH = 1.0, 10  # by its own repeatable measure of time
# It heeds no stop while it loads a model, or while it narrows a wide range step by step.
MOST_TERMS_IN_A_THREAD, MOST_COPIES_IN_A_THREAD = 30_000, 10_000
# Loading a model takes at least so much, and searching it far more.
BYTES_PER_TERM, SECONDS_PER_TERM = 100, 6e-6
IMPORT_BYTES, LOOK_SECONDS = 70 * 10**6, 0.01

ROUNDED = "its numbers are too long for CP-SAT, which got rounded ones; round them yourself"
REFUTED = "a checked choice refutes CP-SAT's proof; try smaller numbers, or another OR-Tools"
BROKE_DOWN = "CP-SAT broke down, perhaps for lack of memory; free some, or lower --memory-limit"


@cache
def has_cp_sat() -> bool:
    return find_spec("ortools") is not None


def whole_program(search: Search) -> LinearProgram:
    return lower(search.model)


def short_program(search: Search) -> ShortProgram:
    return shortened(search.form(whole_program), search.budget.poll_set_up)


def is_too_long(search: Search) -> bool:
    """Tells whether CP-SAT could give no proof, since it would get rounded numbers."""
    try:
        form = search.form(short_program)
    except TooLong:
        return True
    return not (form.has_exact_rows and form.has_exact_gains)


def _start(search: Search, run: Run) -> Steps | None:
    budget, terms = search.budget, program_size(search.model)[2]
    is_wide = search.counts.most.max(initial=0) > MOST_COPIES_IN_A_THREAD
    is_large = bool(is_wide or terms > MOST_TERMS_IN_A_THREAD)
    is_too_late = is_large and terms * SECONDS_PER_TERM >= budget.seconds_left
    if budget.is_timed and (is_too_late or not has_cp_sat()):
        return None
    if is_large and not budget.admits(PROCESS_BYTES + BYTES_PER_TERM * terms):
        raise Stopped("memory limit")
    try:
        form = search.form(short_program)
    except TooLong as error:
        search.note = str(error)
        return None
    if not is_large and "ortools.sat.python.cp_model" not in sys.modules:
        budget.set_aside(IMPORT_BYTES)
    run.trial = math.inf
    return _steps(form, is_large, search, run)


def _first_settings(form: ShortProgram, model: Model) -> dict[str, Any]:
    is_small = model.features <= ROWS_ALONE - {"links"} and model.terms <= MOST_PRESOLVED_TERMS
    presolves = is_small and not form.program.largest_sum() >> PRESOLVED_BITS
    return LEAN | {"cp_model_presolve": presolves, "num_workers": 1}


def _plan(
    first: dict[str, Any], budget: Budget, is_steady: bool
) -> Iterator[tuple[dict[str, Any], float]]:
    """Gives each attempt's settings and its seconds. Only on one thread do its items repeat."""
    seconds = LEAN_SECONDS
    if budget.is_timed and budget.workers == 1:  # so tempering cannot run beside it
        first = first | {"max_time_in_seconds": max(budget.seconds_left / 3, 0)}
    yield first, seconds
    if is_steady and budget.workers > 1:
        yield {"num_workers": budget.workers // 2}, math.inf
    while True:
        seconds *= GROWTH
        yield {"num_workers": 1}, seconds


def _steps(form: ShortProgram, is_large: bool, search: Search, run: Run) -> Steps:
    budget, most_gain = search.budget, None
    is_steady = budget.is_timed and not run.is_outweighed  # so it never waits for a turn
    # On rounded numbers it ends without a proof, so what others found meanwhile would not repeat.
    runs_alone = not budget.is_timed and is_too_long(search)
    if search.best and search.best.loads is not None and form.has_exact_gains:
        most_gain = search.bound // form.gain_unit  # which splitting has nearly met
    with closing(Attempts(form, search, is_large)) as attempts:
        plan = _plan(_first_settings(form, search.model), budget, is_steady)
        for earlier_attempts, (settings, seconds) in enumerate(plan):
            settings = ALWAYS | settings | {"max_deterministic_time": seconds}
            attempts.begin(Order(settings, search.best or search.hint, most_gain))
            search.threads, most_gain = max(search.threads, settings["num_workers"]), None
            run.busy_threads = budget.workers if runs_alone else settings["num_workers"]
            yield 0 if is_steady else int(seconds * WORK_PER_SECOND)
            status = yield from _watch(attempts, search, run)
            run.busy_threads = 0
            if status in ("UNKNOWN", "FEASIBLE"):
                yield 0  # the others finish their turns before they learn of this one's
            attempts.hand_over()
            may_retry = search.is_refuted and not earlier_attempts
            has_ended = status in ("OPTIMAL", "INFEASIBLE") and not may_retry
            if search.is_proven or has_ended or status == CRASHED:
                break
    if status == "INFEASIBLE" and search.best is None and form.has_exact_rows:
        raise Infeasible
    if status == CRASHED:
        search.note = BROKE_DOWN
    elif not search.is_proven:
        search.note = REFUTED if search.is_refuted or not is_too_long(search) else ROUNDED


def _watch(attempts: Attempts, search: Search, run: Run) -> Generator[int, None, str]:
    """Looks at an attempt until it ends, and gives its status."""
    while not (search.is_proven and (search.budget.is_timed or attempts.gain >= search.gain)):
        if status := attempts.listen(LOOK_SECONDS if run.may_wait else 0):
            return status
        if search.budget.is_timed:
            attempts.hand_over()
        attempts.watch_memory()
        yield 0
    return "OPTIMAL"


CP_SAT = Engine("cp-sat", ONE_GOAL, _start, is_general=True)
