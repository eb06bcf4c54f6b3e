"""The matcher looks for items that meet a sum exactly or closely, so many at a time."""

import math
from collections.abc import Iterator

import numpy as np

from ksa.engines.forms.matrix import ROWS_ALONE
from ksa.engines.matching.form import Aim, MatchingForm, matching_form, with_profit_row
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

LEAD_WORK, TRIAL_WORK, SHARE = 1 << 25, 1 << 33, 4
# Its bound on a profit is weak, and beside other rows the sum may not be what is hard.
DOUBT, MOST_ROWS_FOR_A_TRIAL = 16, 200
MOST_FILTER_BYTES = 200 * 10**6


def _start(search: Search, run: Run) -> Steps | None:
    if (form := matching_form(search.model, search.budget)) is None:
        return None
    run.lead, run.trial, run.share = LEAD_WORK, TRIAL_WORK, SHARE
    if rows := len(form.items.rows):
        run.trial = TRIAL_WORK // DOUBT if rows <= MOST_ROWS_FOR_A_TRIAL else 0
        run.share = 1
    elif form.has_only_the_sum:  # then as long as the engine for one sum would need
        run.trial = min(len(form.items) * abs(form.target) // 8, TRIAL_WORK)
    if form.aim == Aim.PROFIT:
        run.lead, run.trial, run.share = run.lead // DOUBT, run.trial // DOUBT, 1
        if exact := sum(row.is_equality for row in form.items.rows):  # which it can hardly prune by
            run.lead, run.trial, run.share = run.lead // DOUBT, 0, 1 / min(exact, DOUBT)
    return _steps(form, search, run)


def _plan(form: MatchingForm) -> Iterator[tuple[int, int]]:
    """Gives the counts to try, each with the most that its open items can gain, best first."""
    gains, distances = form.items.gains, form.distances()
    counts = np.array(form.counts)[distances >= 0 if form.aim == Aim.SUM else distances == 0]
    if form.aim == Aim.SUM:
        bounds = (form.target - distances[distances >= 0]) * form.unit
    else:
        bounds = np.append(0, np.sort(gains)[::-1].cumsum())[counts]
    order = np.argsort(-bounds, kind="stable")
    return zip(counts[order].tolist(), bounds[order].tolist(), strict=True)


def _steps(form: MatchingForm, search: Search, run: Run) -> Steps:
    budget, items = search.budget, form.items
    fixed, reach = int(search.model.gains.dot(items.fixed)), int(abs(items.gains).sum()) + 1

    def take_best() -> None:
        if (best := matcher.best) is not None:
            matcher.best = None
            search.keep(Choice(items.counts(np.array(best, np.int64))))

    def poll() -> None:
        take_best()
        search.report()
        budget.poll()

    others = with_profit_row(items) if form.aim == Aim.PROFIT else items
    low = -reach if form.aim == Aim.SUM else form.target
    shape = form.weights, form.starts.tolist(), form.needed, others.native(budget.poll_set_up)
    matcher = _native.Matcher(*shape, form.aim, low, form.target, poll)
    budget.claim(filter_bytes := min(budget.free_bytes // 4, MOST_FILTER_BYTES))
    table_bytes = told_work = 0
    for count, bound in _plan(form):
        search.limit_the_rest(fixed + bound)
        if search.is_proven:
            return
        if form.aim == Aim.COUNT and fixed + bound > search.bound:  # another run has ruled it out
            continue
        budget.poll_set_up()
        if (more := matcher.table_bytes(count) - table_bytes) > 0:
            if not budget.admits(more):
                return
            budget.claim(more)
            table_bytes += more
        matcher.begin(count)
        is_exhausted = False
        while not is_exhausted and search.gain < fixed + bound:
            if search.best is not None:
                least = max(-reach, min(int(search.gain) + 1 - fixed, reach))
                matcher.demand(-(-least // form.unit))
            if items.rows and form.aim == Aim.SUM and search.bound < fixed + bound:
                run.trial = 0  # the other rows keep the sum from its limit
            turn = max(run.turn - (matcher.work - told_work), 1)
            try:
                is_exhausted = matcher.advance(turn, max(filter_bytes - matcher.filter_bytes, 0))
            finally:
                take_best()
            if not is_exhausted:
                yield matcher.work - told_work
                told_work = matcher.work
    search.limit_the_rest(-math.inf)


MATCHING = Engine("subset-sum", ROWS_ALONE, _start)
