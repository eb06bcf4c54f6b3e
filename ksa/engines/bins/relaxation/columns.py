"""Column generation solves a node's relaxation over all loads, and bounds it in whole numbers.

The master's prices are rounded down, and the knapsack on those is solved exactly. So the bound
holds however wrong those prices are.
"""

from collections.abc import Callable, Generator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ksa.engines.bins.bounds import least_cost, least_counted_cost, rounded_up
from ksa.engines.bins.form.problem import Prices, Problem
from ksa.engines.bins.relaxation.master import Floats, Master, Solution
from ksa.engines.bins.relaxation.node import Node
from ksa.kernels import _native
from ksa.model.bins.plan import Plan, whole
from ksa.model.decimals import total
from ksa.model.sizes import Counts
from ksa.search.budget import Budget

PRICE_BITS, TOLERANCE, NOISE = 48, 1e-7, 1e-11
CLOSE = 1e-6
SMOOTHING = 0.8, 0.4, 0  # the shares of the best prices so far, in the tries of one round
FIRST_CELLS, MOST_CELLS, FIRST_WORK = 1 << 18, 1 << 24, 1 << 22
WORK_PER_ROUND, WORK_PER_STEP = 150_000, 3


class Centre(NamedTuple):
    """Holds the best prices so far, which steady the master's (Wentges, 1997)."""

    cost: Fraction | float
    rate: float  # which turns them into costs
    prices: Prices


class Columns:
    def __init__(self, root: Node, budget: Budget) -> None:
        self.master, self.pricer, self._budget = Master(root), _native.LoadPricer(), budget
        self._cells, self._work = FIRST_CELLS, FIRST_WORK

    def solve(
        self,
        node: Node,
        cutoff: Callable[[], float],
        tell: Callable[[Node], None] | None = None,
        to_the_end: bool = False,
    ) -> Generator[int, None, tuple[Node, Solution | None]]:
        """Goes on until the node's bound can rise no further, and gives the node with that.

        With `tell`, it reports each better bound. `to_the_end` goes on while its prices improve.
        """
        problem, solution = node.problem, None
        centre = _judged(node, node.prices or _by_size(problem))
        node, fullest = _raised(node, centre), max(problem.most_pieces(), 1)
        if node.bound < cutoff():
            self.master.restrict(node)
        while node.bound < cutoff() and (solution := (yield from self.master.solve())):
            reached = float(centre.cost) + CLOSE if to_the_end else node.bound - node.spent
            if reached >= solution.value * (1 - 1e-14) - TOLERANCE:
                break
            for share in SMOOTHING:
                prices, rate, found, is_proven = yield from self._price(
                    node, centre, solution, share, fullest
                )
                if (own := _judged(node, prices, rate)).cost > centre.cost:
                    centre, node = own, _raised(node, own)
                    if tell:
                        tell(node)
                gains = _gains(found, solution)
                if self.master.add(found) and gains:
                    break
                if node.bound >= cutoff():
                    return node, None
            else:
                if is_proven or not self._try_harder():
                    break
        if solution is not None:  # the loads that came after it are unused
            unused = np.zeros(len(self.master.pool) - len(solution.loads))
            solution = solution._replace(loads=np.append(solution.loads, unused))
        return node, solution

    def levels(self, problem: Problem) -> int:
        """Gives the steps of room that the pricer's table may have."""
        return max(self._cells // (int(np.count_nonzero(problem.demands)) + 2), 16)

    def _price(
        self, node: Node, centre: Centre, solution: Solution, share: float, fullest: int
    ) -> Generator[int, None, tuple[Prices, float, Plan, bool]]:
        problem = node.problem

        def mixed(own: Floats, steady: Counts) -> Floats:
            return (1 - share) * own + share * centre.rate * steady

        prices = mixed(solution.prices, centre.prices.each) * (problem.demands > 0)
        mosts = mixed(solution.mosts, centre.prices.mosts)
        reach = max(min(prices @ problem.demands, fullest * prices.max()), mosts.max(), 1e-30)
        scale = 2.0**PRICE_BITS / reach
        margin = min(NOISE, 0.01 / max(solution.value, 1))  # which must not cost the bound a bin
        each, leasts = whole(prices * scale), whole(mosts * scale * (1 + margin))
        levels = self.levels(problem)
        loads, found_mosts, work, table_work = self.pricer.search(
            problem.native, each, leasts, node.barred, levels, self._work, self._budget.poll
        )
        yield WORK_PER_ROUND + WORK_PER_STEP * work + table_work
        is_coarse = levels < problem.capacities[:, 0].max() and problem.limits == 1
        may_grow = self._cells < MOST_CELLS and self._budget.admits(16 * self._cells)
        if is_coarse and may_grow and work > 4 * table_work:
            self._budget.claim(8 * self._cells)
            self._cells *= 2
        return Prices(each, found_mosts), float(1 / scale), Plan(*loads), work < self._work

    def _try_harder(self) -> bool:
        self._work *= 4
        return self._work < FIRST_WORK << 8


def _by_size(problem: Problem) -> Prices:
    """Prices each piece by its size, in no more digits than the pricer's table holds exactly."""
    shift = max(int(problem.capacities[:, 0].max()).bit_length() - PRICE_BITS, 0)
    return Prices(problem.sizes[:, 0] >> shift, problem.capacities[:, 0] >> shift)


def _judged(node: Node, prices: Prices, rate: float = 0) -> Centre:
    covers = prices.mosts if node.optional is None else np.append(prices.mosts, prices.each)
    worth = total(prices.each, node.problem.demands)
    cost, own_rate = least_cost(worth, covers, node.offers)
    fewest, most = node.left_out
    if fewest > 0 or most < node.problem.pieces:
        counted = least_counted_cost(
            worth, covers, node.offers, len(prices.mosts), node.left_out, rate or own_rate
        )
        if counted > cost:
            return Centre(counted, rate or own_rate, prices)
    return Centre(cost, own_rate, prices)


def _raised(node: Node, centre: Centre) -> Node:
    bound = max(node.bound, node.spent + rounded_up(centre.cost))
    return node._replace(bound=bound, prices=centre.prices)


def _gains(plan: Plan, solution: Solution) -> bool:
    """Tells whether any of these loads would lower the master's value."""
    worths = np.add.reduceat(solution.prices[plan.items] * plan.copies, plan.starts[:-1])
    mosts = solution.mosts[plan.kinds]
    return bool((worths - mosts > TOLERANCE * max(solution.mosts.max(), 1)).any())
