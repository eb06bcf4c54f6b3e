"""These exhaustive searches try to settle a node, with its prices but without the linear solver."""

from collections.abc import Callable, Generator

from ksa.engines.bins.form.problem import Goal
from ksa.engines.bins.relaxation import learning
from ksa.engines.bins.relaxation.columns import Columns
from ksa.engines.bins.relaxation.node import Node
from ksa.kernels import _native
from ksa.model.bins.plan import Plan, joined
from ksa.search.budget import Budget

COMPLETING_WORK, MOST_COMPLETED_PIECES = 1 << 16, 5000
LISTING_WORK_PER_LOAD, SLICE_WORK, BYTES_PER_LOAD = 300, 1 << 20, 32
LEARNING_WORK = 1 << 27  # after which CP-SAT is worth its loading time
WORK_PER_CALL, WORK_PER_STEP = 100_000, 3

# It yields its work, and at last tells whether it has seen all that it had to.
Ending = Generator[int, None, bool]
Keep = Callable[[Plan], None]


def by_completion(node: Node, cutoff: Callable[[], float], keep: Keep, budget: Budget) -> Ending:
    problem = node.problem
    if node.optional is not None or problem.pieces > MOST_COMPLETED_PIECES or not node.prices:
        return False
    bounded, is_done = problem.bounded_by(node.prices).native, False
    search = _native.LoadCompleter(bounded, Goal.COST, int(cutoff()) - node.spent, budget.poll)
    while not is_done and search.work < COMPLETING_WORK:
        is_done = search.advance(COMPLETING_WORK - search.work)
        if (rest := search.best) is not None:
            keep(joined([node.plan, Plan(*rest)]))
            is_done |= node.bound >= cutoff()
    yield WORK_PER_CALL + WORK_PER_STEP * search.work
    return is_done


def can_be_covered(node: Node) -> bool:
    problem = node.problem
    is_plain = node.optional is None and len(problem.costs) == 1 and problem.costs[0] > 0
    return bool(is_plain and problem.pieces <= MOST_COMPLETED_PIECES and node.prices)


def by_cover(
    node: Node, columns: Columns, most_loads: int, most_work: float, keep: Keep, budget: Budget
) -> Ending:
    """Finds a plan that meets the node's bound, or shows that there is none."""
    problem, prices = node.problem, node.prices
    assert prices is not None
    bins = min(int(node.bound - node.spent) // int(problem.costs[0]), int(problem.stock[0]))
    if not budget.admits(BYTES_PER_LOAD * most_loads * (bins + 4)):
        return False
    search = _native.LoadCoverer(
        problem.native, prices.each, int(prices.mosts[0]), bins, budget.poll
    )
    limits = columns.levels(problem), most_loads, LISTING_WORK_PER_LOAD * most_loads
    has_all, is_done, counted = search.list(columns.pricer, *limits), False, 0
    while True:
        yield WORK_PER_CALL + WORK_PER_STEP * (search.work - counted)
        if is_done or not has_all or search.work > most_work:
            break
        if counted <= LEARNING_WORK < search.work and learning.suits(
            loads := Plan(*search.loads())
        ):
            is_settled, found = yield from learning.by_cp_sat(problem, prices, bins, loads, budget)
            if found is not None:
                keep(joined([node.plan, found]))
            if is_settled:
                return True
        counted, is_done = search.work, search.advance(int(min(SLICE_WORK, most_work)))
    if (rest := search.best) is not None:
        keep(joined([node.plan, Plan(*rest)]))
    return is_done
