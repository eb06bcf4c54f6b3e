"""This module lists the engines for bins. Each gives every open part its turn."""

import math
from collections import deque
from collections.abc import Callable
from functools import partial

from ksa.engines.bins import exact_fits, splitting
from ksa.engines.bins.form.of_knapsacks import KNAPSACKS_AS_BINS
from ksa.engines.bins.form.packing import Packing, packing_form
from ksa.engines.bins.form.part import Part
from ksa.engines.bins.relaxation import engine as relaxation
from ksa.engines.bins.searches import (
    completing,
    first_plan,
    improving,
    loading,
    mending,
    one_after_another,
)
from ksa.model.model import Features
from ksa.search.budget import Budget, Stopped
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

BINS: Features = frozenset({"bins", "minimizing", "copies", "picks", "rule for each bin"})
RELAXATION_DELAY, MOST_AT_ONCE = 1 << 22, 16
COMPLETING_TRIAL, VANS_TRIAL, VANS_DELAY = 1 << 22, 1 << 32, 1 << 24
IMPROVING_TRIAL = 1 << 28
SHORT_LOAD = 10  # items of the usual size

StepsOf = Callable[[Part, Budget], Steps]


def _first_plans(search: Search, run: Run) -> None:
    run.lead = math.inf  # if this lacks memory, so do the others
    if packing := search.form(packing_form):
        packing.catch_up()
        packing.hand_over()  # there may be no pieces
        for part in packing.parts:
            first_plan(part, packing.types, search.budget)


def _in_turns(packing: Packing, parts: list[Part], steps_of: StepsOf, search: Search) -> Steps:
    """Lets some of the parts take turns, and begins a further one whenever each has had many."""
    waiting, running = deque(parts), deque[tuple[Part, Steps]]()
    turns = 0
    try:
        while waiting or running:
            turns += 1
            if waiting and (len(running) < MOST_AT_ONCE or turns % (8 * len(running)) == 0):
                running.append((part := waiting.popleft(), steps_of(part, search.budget)))
            part, steps = running.popleft()
            packing.catch_up()
            is_open = not (part.is_closed or part.is_exhausted)
            if is_open and (work := next(steps, None)) is not None:
                running.append((part, steps))
                search.report()
                yield work
    except Stopped as stop:
        packing.lacked_memory |= stop.reason == "memory limit"
        raise
    finally:
        for _, steps in running:
            steps.close()
        packing.hand_over()


def _start(steps_of: StepsOf, trial: float, search: Search, run: Run) -> Steps | None:
    if (packing := search.form(packing_form)) is None:
        return None
    run.trial = trial
    return _in_turns(packing, packing.parts, steps_of, search)


def _start_improving(search: Search, run: Run) -> Steps | None:
    if (packing := search.form(packing_form)) is not None:
        # What it has not found by then on such parts, the relaxation finds sooner.
        is_second = all(part.is_plain and relaxation.suits(part) for part in packing.parts)
        return _start(improving, IMPROVING_TRIAL if is_second else math.inf, search, run)
    return None


def _start_where(
    suits: Callable[[Part], bool], steps_of: StepsOf, search: Search, run: Run
) -> Steps | None:
    packing = search.form(packing_form)
    if packing is None or not (parts := list(filter(suits, packing.parts))):
        return None
    run.delay, run.trial = RELAXATION_DELAY, math.inf
    return _in_turns(packing, parts, steps_of, search)


def _start_relaxing(search: Search, run: Run) -> Steps | None:
    run.share = 2
    return _start_where(relaxation.suits, relaxation.steps_of, search, run)


def has_short_loads(search: Search) -> bool:
    """Tells whether a model's knapsacks hold so few items each that whole loads suit it."""
    features = search.model.features
    packing = search.form(packing_form) if features <= KNAPSACKS_AS_BINS else None
    if packing is None:
        return False
    problem = packing.parts[0].loosest
    usual_sizes = problem.demands @ problem.sizes.astype(float) / problem.pieces
    return bool((problem.capacities.max(axis=0) < SHORT_LOAD * usual_sizes).any())


def _fill_in_turn(search: Search, run: Run) -> None:
    if packing := search.form(packing_form):
        packing.catch_up()
        one_after_another(packing.parts[0], search.budget)


def start_loading_vans(search: Search, run: Run) -> Steps | None:
    if not has_short_loads(search):
        return None
    _fill_in_turn(search, run)
    return _start(loading, VANS_TRIAL, search, run)


def start_bounding_vans(search: Search, run: Run) -> Steps | None:
    steps = _start_relaxing(search, run) if has_short_loads(search) else None
    run.trial, run.delay = VANS_TRIAL, VANS_DELAY
    return steps


_NEEDS: Features = frozenset({"bins"})
COLUMNS = "column-generation"
FIRST_FIT = Engine("first-fit", BINS, _first_plans, _NEEDS)
BIN_ENGINES = (
    FIRST_FIT,
    Engine("local-search", BINS, _start_improving, _NEEDS),
    Engine(
        "local-search", BINS, partial(_start, mending, math.inf), _NEEDS | {"rule for each bin"}
    ),
    Engine("bin-completion", BINS, partial(_start, completing, COMPLETING_TRIAL), _NEEDS),
    Engine(
        "exact-fits", BINS, partial(_start_where, exact_fits.suits, exact_fits.steps_of), _NEEDS
    ),
    Engine(
        "small-groups", BINS, partial(_start_where, splitting.suits, splitting.steps_of), _NEEDS
    ),
    Engine(COLUMNS, BINS, _start_relaxing, _NEEDS),
)
_KNAPSACKS: Features = frozenset({"knapsacks"})
KNAPSACK_ENGINES = (
    Engine("greedy", KNAPSACKS_AS_BINS, _fill_in_turn, _KNAPSACKS),
    Engine("local-search", KNAPSACKS_AS_BINS, partial(_start, loading, math.inf), _KNAPSACKS),
    Engine(COLUMNS, KNAPSACKS_AS_BINS, _start_relaxing, _KNAPSACKS),
)
