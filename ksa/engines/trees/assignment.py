"""These engines give jobs to agents of limited capacity. One proves, and one finds good choices."""

import math
from functools import partial
from typing import NamedTuple

from ksa.engines.trees.assignment_form import AssignmentForm, find_assignment
from ksa.engines.trees.form import BINARY, binary_form, count_open_items
from ksa.engines.trees.steering import FAIR_LEAD, LONG_LEAD, dive_by_aims
from ksa.kernels import _native
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

FEWEST_JOBS, MOST_ITEMS = 3, 200_000
DIVERS, TABLE_BYTES, BYTES_PER_OPTION = 12, 8 << 20, 120  # the last two for each diver
MOST_NODE_BYTES, MOST_DEPTH = 40 * 10**6, 1000
FIRST_LEAD, FEWEST_OPTIONS, FEW_OPTIONS = 1 << 25, 400, 2000
EXPLORING_FROM, MOST_UNTIMED_WORK = 1 << 22, 1 << 37
EARNED_SHARE = 4  # of the turns, for the prices, and for explorers that have found something


class Shared(NamedTuple):
    form: AssignmentForm
    root: "_native.AssignmentRoot"

    def lead(self, search: Search) -> int:
        """CP-SAT is quicker to show that nothing fits, and has a chance on a small model."""
        size, has_further_rows = len(self.form.options), len(self.form.further.limits) > 0
        if search.best is None or (has_further_rows and size < FEWEST_OPTIONS):
            return FIRST_LEAD
        return FAIR_LEAD if has_further_rows or size < FEW_OPTIONS else LONG_LEAD


def _shared(search: Search) -> Shared | None:
    model, budget = search.model, search.budget
    jobs = sum(len(rule.starts) for rule in model.constraints if rule.limit == 1 and rule.is_count)
    if jobs < FEWEST_JOBS or not 0 < count_open_items(search) <= MOST_ITEMS:
        return None
    binary = search.form(binary_form)
    if binary is None or (form := find_assignment(binary, budget.poll_set_up)) is None:
        return None
    size = len(form.options) + len(form.further.limits) + len(form.capacities)
    cells = 2 * size * min(int(form.capacities.max()) + 16, 4096) // len(form.capacities)
    fixed = min(TABLE_BYTES, 4 * cells) + BYTES_PER_OPTION * size
    if not budget.admits(2 * DIVERS * fixed):
        return None
    for_nodes = min(MOST_NODE_BYTES, 16 * size * min(size, MOST_DEPTH))
    for_nodes = min(for_nodes, budget.free_bytes // (4 * DIVERS))
    budget.claim(DIVERS * (fixed + for_nodes))
    root = _native.AssignmentRoot(form.options, form.capacities, *form.further, for_nodes)
    if root.first_choice:
        search.keep(form.choice(root.first_choice))
    return Shared(form, root)


def _price(shared: Shared, search: Search, run: Run) -> int:
    """Improves the prices for a turn, and gives the work that this was."""
    root, before = shared.root, shared.root.work
    root.advance(max(run.turn, 1))
    is_possible = root.bound > _native.NO_GAIN
    search.limit_the_rest(shared.form.binary.gain(root.bound) if is_possible else -math.inf)
    return root.work - before + 1


def _prove(shared: Shared, search: Search, run: Run) -> Steps:
    form, root = shared
    run.lead, run.share = shared.lead(search), EARNED_SHARE
    yield _price(shared, search, run)
    while not root.is_settled():
        yield _price(shared, search, run)
    team, lead = partial(_native.AssignmentSearch, root), partial(shared.lead, search)
    yield from dive_by_aims(team, form.binary, form.items_of, search, run, lead)


def _explore(shared: Shared, search: Search, run: Run) -> Steps:
    form, root = shared
    run.lead = shared.lead(search)
    while not root.is_ready():
        yield _price(shared, search, run)
    team = _native.AssignmentExplorers(root)
    while search.budget.is_timed or run.work < MOST_UNTIMED_WORK:
        if search.best and (wanted := form.binary.least_to_beat(int(search.gain))) > team.wanted:
            team.best = form.options_of(form.binary.taken_in(search.best)).tolist()
            team.gain, team.wanted = wanted - 1, wanted
        before, gain = team.work, team.gain
        team.advance(run.take_threads())
        if team.gain > gain:
            search.keep(form.choice(team.best))
            run.lead, run.share = shared.lead(search), EARNED_SHARE
        yield team.work - before


def _start_proving(search: Search, run: Run) -> Steps | None:
    shared = search.form(_shared)
    return _prove(shared, search, run) if shared else None


def _start_exploring(search: Search, run: Run) -> Steps | None:
    run.delay, shared = EXPLORING_FROM, search.form(_shared)
    return _explore(shared, search, run) if shared else None


ASSIGNMENT = Engine("assignment", BINARY, _start_proving, needs=frozenset({"sums"}))
ASSIGNMENT_SCOUT = ASSIGNMENT._replace(start=_start_exploring, proves=False)
