"""This module runs a team of native divers, and claims as much time as its progress earns."""

import math
from collections.abc import Callable
from contextlib import closing

import numpy as np

from ksa.engines.tempering import tempering_steps
from ksa.engines.trees.form import BinaryForm
from ksa.kernels import _native
from ksa.lowering.shortening import Longs
from ksa.model.checker import check
from ksa.search.engine import WORK_PER_SECOND, Engine, Run, Steps
from ksa.search.state import Search

# From the lead for a model of just its shape, to that for one which others are likely to suit.
LONG_LEAD, FAIR_LEAD, MIDDLE_LEAD, SHORT_LEAD = 1 << 35, 1 << 30, 1 << 29, 1 << 25
FIRST_WORK, MOST_UNTIMED_WORK, OPTIMISM = 1 << 28, 1 << 39, 16
FIRST_PART, LAST_PART = 0.1, 0.7  # of a time limit; after the last, better choices come first
HOPEFUL_SHARE, HOPELESS_SHARE = 16, 1 / 2
SCOUTING_FROM, EAGER_WORK, SCOUTING_WORK, LATE_SHARE = 1 << 25, 1 << 27, 1 << 29, 1 / 8
FIRST_STEPS = 100_000  # from the bound to 0
SCOUTING_SEED = 1  # so that tempering proper does not repeat its moves


def dive(
    team: "_native.Divers",
    form: BinaryForm,
    items_of: Callable[[Longs], Longs],
    search: Search,
    run: Run,
    lead: int,
) -> Steps:
    """Searches to the end. The team may lack some rules, so its choices are checked."""
    while True:
        if search.best is not None:
            team.wanted = max(team.wanted, form.least_to_beat(int(search.gain)))
        before, gain = team.work, team.gain
        team.advance(max(run.turn, 1), run.take_threads())
        if team.gain > gain:
            choice = form.choice(items_of(np.array(team.best, dtype=np.int64)))
            if not check(search.model, *choice).faults:
                search.keep(choice)
        most = max(team.bound(), team.wanted - 1)
        search.limit_the_rest(form.gain(most) if most > _native.NO_GAIN else -math.inf)
        search.report()
        if team.bound() < team.wanted or team.is_done():
            break
        is_hopeful = _is_within_reach(team, search)
        run.lead = lead if is_hopeful else 0
        if run.work >= run.lead:
            run.share = HOPEFUL_SHARE if is_hopeful and lead > MIDDLE_LEAD else 1
            run.share = run.share if is_hopeful else HOPELESS_SHARE
        yield team.work - before
    yield team.work - before


def dive_by_aims(
    new_team: Callable[[], "_native.Divers"],
    form: BinaryForm,
    items_of: Callable[[Longs], Longs],
    search: Search,
    run: Run,
    lead: Callable[[], int],
) -> Steps:
    """Asks for ever lower gains. A high aim is quickly ruled out, and that lowers the bound."""
    least = int(np.minimum(form.gains, 0).sum())
    aim = form.least_to_beat(search.bound)
    step, last_work = 1 + abs(aim) // FIRST_STEPS, 0
    while aim > least:
        team = new_team()
        team.wanted = aim = max(min(aim - step, form.least_to_beat(search.bound) - 1), least)
        yield from dive(team, form, items_of, search, run, lead())
        if team.wanted > aim or team.bound() >= aim:  # it has met a choice, or memory was short
            return
        step, last_work = step * 2 if team.work < 2 * last_work else step, team.work
    search.limit_the_rest(-math.inf)


def _is_within_reach(team: "_native.Divers", search: Search) -> bool:
    """Guesses the work that is left from the part of the tree that is still open."""
    budget, allowed = search.budget, float(MOST_UNTIMED_WORK)
    is_early = team.work < FIRST_WORK
    if budget.is_timed:
        if budget.seconds > LAST_PART * budget.time_limit:
            return False
        allowed = budget.seconds_left * budget.workers * WORK_PER_SECOND
        is_early = budget.seconds < FIRST_PART * budget.time_limit
    share = team.open_share()
    return is_early or team.work * share <= OPTIMISM * allowed * (1 - share)


def scout_for(engine: Engine, lead_of: Callable[[Search], int | None]) -> Engine:
    """Gives an engine that anneals briefly beside this one, since good choices shorten a proof."""

    def start(search: Search, run: Run) -> Steps | None:
        run.delay = SCOUTING_FROM
        return _scouting(search, run) if (search.form(lead_of) or 0) > SHORT_LEAD else None

    return Engine("tempering", engine.accepts, start, engine.needs, proves=False)


def _scouting(search: Search, run: Run) -> Steps:
    steps = tempering_steps(search, run, SCOUTING_SEED)
    with closing(steps):
        for work in steps:
            is_a_turns_end = work >= run.turn  # only those come at the same move in every run
            if is_a_turns_end and run.work + work >= EAGER_WORK:
                run.share = LATE_SHARE
            yield work
            if is_a_turns_end and run.work >= SCOUTING_WORK:
                return
