"""Where nothing but the budget limits the choice, one native pass gives the whole frontier."""

from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from ksa.analysis.goal_models import standing
from ksa.analysis.questions.form import is_short, question_form
from ksa.analysis.questions.spending import MOST_CHOICES, Spending, Stairs, TooVast, evenly_spaced
from ksa.kernels import _native
from ksa.model.decimals import total
from ksa.model.sizes import Counts
from ksa.search.budget import Budget

MOST_SUMS, MOST_WORK, WORK_PER_STEP = 2 * MOST_CHOICES, 1 << 29, 1 << 18


def in_one_pass(spending: Spending, budget: Budget) -> Stairs | None:
    """Gives None if the model has other rules, or if its frontier outgrows this method."""
    model, amounts = spending.model, spending.column.scaled
    form = question_form(model, budget, spending.within(spending.highest))
    if form is None or form.rows or not is_short(weights := form.bundled(amounts)):
        return None
    packed, reach = total(amounts, form.packed), int(abs(weights).sum())
    room = reach if spending.highest is None else max(-reach - 1, spending.highest - packed)
    work = min(MOST_WORK, WORK_PER_STEP * spending.steps) if spending.steps else MOST_WORK
    limits = min(room, reach), MOST_SUMS, work, budget.free_bytes
    stairs = _native.staircase(form.profits, weights, *limits, budget.poll)
    if stairs is None or not len(profits := stairs.profits()):
        return None

    def counts_at(places: Counts) -> Counts:
        return form.all_counts(stairs.flags(places).reshape(len(places), len(form)))

    def flags_between(first: int, end: int) -> NDArray[np.uint8]:
        rows = stairs.flags(places[first:end]).reshape(-1, len(form))
        return np.asarray(rows ^ form.packed.astype(np.uint8))  # a loss's bundle takes it out

    places = np.arange(len(profits))
    if model.then:  # the dearer of two choices with one gain is better only by a further goal
        own = []
        for place in places:
            budget.poll()
            own.append(standing(model, counts_at(places[place : place + 1])[0])[0])
        profits = np.array(own, dtype=object)
        places = places[np.append(True, profits[1:] > profits[:-1])]
    spends = stairs.weights()[places]
    spends = spends.astype(object) + packed if packed else spends
    asked = _asked_places(spends.tolist(), spending)
    if len(asked) > MOST_CHOICES:
        raise TooVast
    places = places[asked]
    gains = profits[places].tolist() if model.then else form.gains(profits[places])
    return Stairs(
        spends[asked].tolist(),
        gains,
        gains,
        [True] * len(gains),
        lambda first, end: counts_at(places[first:end]),
        lambda place: None,
        True,
        "staircase",
        flags=flags_between if model.copies is None and len(form) == len(model) else None,
    )


def _asked_places(spends: list[int], spending: Spending) -> Counts:
    lowest = spends[0] if spending.lowest is None else spending.lowest
    if spending.steps is None:
        return np.arange(max(bisect_right(spends, lowest) - 1, 0), len(spends))
    highest = spends[-1] if spending.highest is None else spending.highest
    ends = {bisect_right(spends, own) for own in evenly_spaced(lowest, highest, spending.steps)}
    return np.array(sorted(ends - {0}), dtype=np.int64) - 1
