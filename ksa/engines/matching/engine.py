"""A sum that is to be met exactly or closely, by so many items at a time.

It gets a short first try, and a long one once branch and bound has had its own.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from ksa.engines.forms.zero_one import Forms
from ksa.engines.matching.form import Aim, MatchingForm, matching_form, with_profit_row
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.model.decimals import total
from ksa.search.budget import Budget, Stopped
from ksa.search.counts import CLASH
from ksa.search.engine import Engine
from ksa.search.state import Search

# In steps of a nanosecond or two. Its bound on a profit is weak, so that gets less.
SHORT_WORK, LONG_WORK, PROFIT_SHARE = 1 << 25, 1 << 33, 16
# Beside other rows, the sum may not be what is hard.
MOST_ROWS_FOR_LONG, SHARE_BESIDE_ROWS = 200, 16
MOST_BYTES = 400 * 10**6


def _takes(forms: Forms) -> MatchingForm | None:
    return matching_form(forms.model, forms.budget)


def _takes_for_long(forms: Forms) -> MatchingForm | None:
    form = _takes(forms)
    return form if form and len(form.items.rows) <= MOST_ROWS_FOR_LONG else None


def _plan(form: MatchingForm) -> Iterator[tuple[int, int]]:
    """The counts to try, each with the most that its open items can gain."""
    gains, distances = form.items.gains, form.distances()
    counts = np.array(form.counts)[distances >= 0 if form.aim == Aim.SUM else distances == 0]
    if form.aim == Aim.SUM:
        bounds = (form.target - distances[distances >= 0]) * form.unit
    else:
        bounds = np.append(0, np.sort(gains)[::-1].cumsum())[counts]
    order = np.argsort(-bounds, kind="stable")
    return zip(counts[order].tolist(), bounds[order].tolist(), strict=True)


def _run(most_work: int, form: MatchingForm, search: Search) -> None:
    budget, items, gain_of = search.budget, form.items, search.forms.counts.gain
    fixed = total(search.forms.model.gains, items.fixed)
    least = None if search.best is None else int(search.gain) + 1 - fixed
    low, own = form.target, Budget(budget.seconds_left / 2)
    if items.rows and most_work == LONG_WORK:
        if form.aim == Aim.SUM and search.bound < fixed + form.target * form.unit:
            return  # the other rows keep the sum from its limit
        most_work //= SHARE_BESIDE_ROWS
    if form.aim == Aim.SUM:
        low = -int(abs(form.weights).sum()) if least is None else -(-least // form.unit)
    elif form.aim == Aim.PROFIT:
        items, most_work = with_profit_row(items, least), most_work // PROFIT_SHARE
    if _is_alone(search):  # then as long as the next engine would need
        most_work = max(most_work, min(len(items) * abs(form.target) // 8, LONG_WORK))

    def take_best() -> None:
        if (best := matcher.best) is not None:
            search.keep(Choice(counts := items.counts(np.array(best, np.int64))), gain_of(counts))

    def poll() -> None:
        take_best()
        search.report()
        budget.poll()
        own.poll()

    others = items.native(budget.poll_set_up)
    shape = form.weights, form.starts.tolist(), form.needed, others, form.aim
    most_bytes = min(budget.free_bytes, MOST_BYTES)
    matcher = _native.Matcher(*shape, low, form.target, most_bytes, poll)
    with suppress(Stopped):
        for count, bound in _plan(form):
            if fixed + bound > search.bound and form.aim == Aim.COUNT:  # seen on the first try
                continue
            search.tighten(int(max(fixed + bound, search.gain)))
            if search.is_proven:
                return
            budget.poll_set_up()
            try:
                if not matcher.search(count, most_work):
                    return
            finally:
                take_best()
        if search.gain == -math.inf:
            raise Infeasible(CLASH)
        search.tighten(int(search.gain))


def _is_alone(search: Search) -> bool:
    return search.forms.model.sums == 1 and not search.forms.model.links()


MATCHING = Engine("subset-sum", _takes, partial(_run, SHORT_WORK))
LONG_MATCHING = Engine("subset-sum", _takes_for_long, partial(_run, LONG_WORK))
