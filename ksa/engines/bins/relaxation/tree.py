"""The tree dives through the relaxation for a plan, and then returns to the ways that it passed by.

A step either takes a load, or bars it. Those ways come first that differ least from the relaxation.
"""

import heapq
import math
from collections.abc import Callable, Generator
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from ksa.engines.bins.form.problem import Goal, Prices
from ksa.engines.bins.relaxation.columns import Columns
from ksa.engines.bins.relaxation.master import Solution
from ksa.engines.bins.relaxation.node import Node
from ksa.kernels import _native
from ksa.model.bins.plan import Plan, joined, whole
from ksa.search.budget import Budget
from ksa.search.engine import Steps

NEARLY = 1e-6
COMPLETING_WORK, WORK_PER_STEP, MOST_COMPLETED_PIECES = 1 << 16, 4, 5000
BYTES_PER_NODE = 2500


class Aim(Protocol):
    """Says what a tree needs of the question that it works for. A part is one."""

    @property
    def cutoff(self) -> int: ...

    def keep(self, plan: Plan) -> int | None: ...

    def tighten(self, bound: float, proof: Prices | None = None) -> None: ...


class Way(NamedTuple):
    bound: float
    detours: float
    order: int
    node: Node
    load: Plan | None = None  # which it takes fewer times than that says, and then bars


class Tree:
    def __init__(self, columns: Columns, aim: Aim, budget: Budget) -> None:
        self._columns, self._aim, self._budget = columns, aim, budget
        self._ways: list[Way] = []
        self._serials = count(0, -1)
        self._unsettled = math.inf  # the least value that it has met and cannot rule out
        self._bytes = 0

    def steps(self, root: Node) -> Steps:
        """Searches until it has seen all."""
        self._bytes = BYTES_PER_NODE + 16 * len(root.problem.demands)
        self._add(root, 0)
        tell: Callable[[Node], None] | None = self._tell
        while self._ways and self._ways[0].bound < self._cutoff():
            way = heapq.heappop(self._ways)
            self._budget.claim(-self._bytes)
            self._aim.tighten(min(way.bound, self._unsettled))
            node: Node | None = self._start_of(way)
            while node is not None:
                node = yield from self._step(node, way.detours, tell)
                tell = None
        self._budget.claim(-self._bytes * len(self._ways))
        self._aim.tighten(self._cutoff())

    def _cutoff(self) -> float:
        return min(self._aim.cutoff, self._unsettled)

    def _tell(self, root: Node) -> None:
        self._aim.tighten(root.bound, root.prices)

    def _add(self, node: Node, detours: float, load: Plan | None = None) -> None:
        self._budget.claim(self._bytes)
        heapq.heappush(self._ways, Way(node.bound, detours, next(self._serials), node, load))

    def _start_of(self, way: Way) -> Node:
        node, load = way.node, way.load
        if load is None:
            return node
        if times := int(load.times[0]) - 1:
            self._add(node, way.detours + 1, load.load(0, times))
            node = node.taking(load.load(0, times))
        return node._replace(barred=joined([node.barred, load]))

    def _keep(self, plan: Plan) -> None:
        if (value := self._aim.keep(plan)) is not None:
            self._unsettled = min(self._unsettled, value)

    def _step(
        self, node: Node, detours: float, tell: Callable[[Node], None] | None
    ) -> Generator[int, None, Node | None]:
        """Solves a node, and gives the next one of the dive."""
        if not (node.problem.pieces and node.problem.stock.any()):
            self._keep(node.plan)
            return None
        node, solution = yield from self._columns.solve(node, self._cutoff, tell)
        if tell:
            tell(node)
        if node.bound >= self._cutoff() or (yield from self._complete(node)):
            return None
        if solution is not None and (chosen := self._branch(node, solution, detours)):
            return chosen
        self._keep(node.plan)
        self._unsettled = min(self._unsettled, node.bound)
        return None

    def _complete(self, node: Node) -> Generator[int, None, bool]:
        """Tries a short exhaustive search, and tells whether that has seen all of the node."""
        problem = node.problem
        if node.optional is not None or problem.pieces > MOST_COMPLETED_PIECES or not node.prices:
            return False
        poll, cutoff = self._budget.poll, int(self._cutoff()) - node.spent
        search = _native.LoadCompleter(
            problem.bounded_by(node.prices).native, Goal.COST, cutoff, poll
        )
        is_done = False
        while not is_done and search.work < COMPLETING_WORK:
            is_done = search.advance(COMPLETING_WORK - search.work)
            if (rest := search.best) is not None:
                self._keep(joined([node.plan, Plan(*rest)]))
                is_done |= node.bound >= self._cutoff()
        yield 100_000 + WORK_PER_STEP * search.work
        return is_done

    def _branch(self, node: Node, solution: Solution, detours: float) -> Node | None:
        distances = abs(solution.offers - np.rint(solution.offers))
        if len(distances) > 1 and distances.max() > NEARLY:
            kinds = len(node.fewest)
            offer = int((distances * node.offers.costs + NEARLY * (distances > NEARLY)).argmax())
            if node.optional is not None and distances[kinds:].max() > NEARLY:
                offer = kinds + int(distances[kinds:].argmax())
            uses = solution.offers[offer]
            fewer, more = node.split_at(offer, math.floor(uses))
            first, second = (fewer, more) if uses % 1 < 0.5 else (more, fewer)
            self._add(second, detours + 1)
            return first
        uses = solution.loads
        places = np.argsort(-uses, kind="stable")[: max(np.count_nonzero(uses > 1 - NEARLY), 1)]
        places = places[uses[places] > NEARLY]
        times = np.maximum(whole(uses[places] + NEARLY), 1)
        plan = Plan(*self._columns.master.pool.taken(node.problem.native, places, times))
        for at, own in enumerate(plan.times.tolist()):
            load = plan.load(at, own)
            self._add(node, detours + 1 + min(uses[places[0]], 1), load)
            node = node.taking(load)
        return node if len(plan.kinds) else None
