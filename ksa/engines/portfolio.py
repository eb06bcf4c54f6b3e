"""This module lists the engines in the order in which they start, and runs them on one goal."""

import math

from ksa.engines.branch_and_bound import BOUNDING, BRANCH_AND_BOUND, EXCHANGES, LONG_NUMBERS
from ksa.engines.cp_sat.engine import CP_SAT
from ksa.engines.enumeration import ENUMERATION
from ksa.engines.greedy import GREEDY, as_a_last_resort
from ksa.engines.groups.multiple_choice import MULTIPLE_CHOICE
from ksa.engines.groups.subsets import GROUP_SUBSETS
from ksa.engines.knapsacks.bin_completion import BIN_COMPLETION
from ksa.engines.knapsacks.loads import LOADS
from ksa.engines.knapsacks.splitting import SPLITTING
from ksa.engines.knapsacks.vans import VAN_COLUMNS, VAN_LOADS
from ksa.engines.matching.engine import MATCHING
from ksa.engines.one_sum.easy import solve_if_easy
from ksa.engines.one_sum.knapsack import EXACT_SUM, KNAPSACK, ONE_INEQUALITY
from ksa.engines.tempering import TEMPERING
from ksa.engines.trees.assignment import ASSIGNMENT, ASSIGNMENT_SCOUT
from ksa.engines.trees.conflicts import CONFLICTS, CONFLICTS_SCOUT
from ksa.engines.trees.needs import NEEDS, NEEDS_SCOUT
from ksa.engines.trees.pairs import PAIRS, PAIRS_SCOUT
from ksa.lowering.presolve import without_idle_sums
from ksa.search.budget import Stopped
from ksa.search.scheduler import Scheduler
from ksa.search.state import Search

ENGINES = (
    KNAPSACK,
    MATCHING,
    MULTIPLE_CHOICE,
    GROUP_SUBSETS,
    GREEDY,
    ONE_INEQUALITY,
    EXACT_SUM,
    ASSIGNMENT_SCOUT,
    ASSIGNMENT,
    CONFLICTS_SCOUT,
    CONFLICTS,
    NEEDS_SCOUT,
    NEEDS,
    PAIRS_SCOUT,
    PAIRS,
    BOUNDING,
    EXCHANGES,
    BRANCH_AND_BOUND,
    SPLITTING,
    BIN_COMPLETION,
    VAN_LOADS,
    LOADS,
    VAN_COLUMNS,
    LONG_NUMBERS,
    ENUMERATION,
    CP_SAT,
    TEMPERING,
)


def run_engines(search: Search, most_work: float = math.inf) -> Search:
    """Searches a model that has one goal and a limit on each item's copies."""
    try:
        if not search.model.is_textbook:
            search.narrow(without_idle_sums(search.model, search.budget.poll_set_up))
        if solve_if_easy(search):
            return search
    except (Stopped, KeyboardInterrupt) as cause:  # `until_stopped` would slow a small call
        search.budget.note(cause)
    Scheduler(search, ENGINES, most_work).run()
    if not search.is_proven:
        as_a_last_resort(search)
    return search
