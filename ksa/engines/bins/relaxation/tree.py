"""The tree dives through the relaxation for a plan, and then returns to the ways that it passed by.

A step either takes a load, or bars it. Those ways come first that differ least from the relaxation.
"""

import heapq
import math
from collections.abc import Callable, Generator
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from ksa.engines.bins.form.problem import Prices
from ksa.engines.bins.relaxation.columns import Columns
from ksa.engines.bins.relaxation.endings import Ending, by_completion, by_cover, can_be_covered
from ksa.engines.bins.relaxation.master import Solution
from ksa.engines.bins.relaxation.node import Node
from ksa.model.bins.plan import Plan, joined, whole
from ksa.search.budget import Budget
from ksa.search.engine import Steps

NEARLY = 1e-6
COVER_SHARE = 2
ROOT_LOADS, NODE_LOADS, NODE_WORK = 20_000, 1000, 1 << 19
BYTES_PER_NODE, WAITS_FOR_A_DIVE = 2500, 8


class Aim(Protocol):
    """Says what a tree needs of the question that it works for. A part is one."""

    is_branched: bool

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
        self._serials, self._waits = count(0, -1), count(1)
        self._unsettled = math.inf  # the least value that it has met and cannot rule out
        self._bytes = 0
        self._root: Node | None = None  # with its prices
        self._cover: Steps | None = None
        self._floor: float = 0  # the bound that the cover has proven

    def steps(self, root: Node) -> Steps:
        """Searches until it has seen all. After its first dive, a cover gets most of the work."""
        try:
            yield from self._in_turns(root)
        finally:
            if self._cover is not None:  # which may have a thread of its own
                self._cover.close()
        self._budget.claim(-self._bytes * len(self._ways))
        self._aim.tighten(self._cutoff())

    def _in_turns(self, root: Node) -> Steps:
        owed = 0
        for work in self._branching(root):
            yield work
            owed += COVER_SHARE * work * (self._cover is not None)
            while owed > 0 and self._cover is not None:
                if (own := next(self._cover, None)) is None:
                    self._cover = None
                elif self._floor < self._cutoff():
                    owed -= own
                    yield own
            if self._floor >= self._cutoff():
                return

    def _branching(self, root: Node) -> Steps:
        self._bytes = BYTES_PER_NODE + 16 * len(root.problem.demands)
        self._add(root, 0)
        tell: Callable[[Node], None] | None = self._tell
        while self._ways and self._ways[0].bound < self._cutoff():
            if not tell and self._root and can_be_covered(self._root):
                root, _ = yield from self._columns.solve(self._root, self._cutoff, None, True)
                self._cover, self._root = self._covering(root), None
            way = heapq.heappop(self._ways)
            self._budget.claim(-self._bytes)
            self._aim.tighten(min(way.bound, self._unsettled))
            node: Node | None = self._start_of(way)
            while node is not None:
                node = yield from self._step(node, way.detours, tell)
                tell = None
                if node and self._should_wait(node):
                    self._add(node, way.detours)
                    break

    def _should_wait(self, node: Node) -> bool:
        """Tells whether to turn to the weakest bound. Knapsacks get their plans elsewhere too."""
        if node.optional is None or not self._ways or node.bound <= self._ways[0].bound:
            return False
        return next(self._waits) % WAITS_FOR_A_DIVE != 0 and node.taken is None

    def _covering(self, root: Node) -> Steps:
        limits = ROOT_LOADS, math.inf
        while root.bound < self._cutoff():
            if not (yield from by_cover(root, self._columns, *limits, self._keep, self._budget)):
                return
            self._floor = min(root.bound + int(root.problem.costs[0]), self._cutoff())
            self._aim.tighten(self._floor)
            root = root._replace(bound=self._floor)

    def _cutoff(self) -> float:
        return min(self._aim.cutoff, self._unsettled)

    def _tell(self, root: Node) -> None:
        self._root = root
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
            self._aim.is_branched |= node.bound < self._cutoff()
        if node.bound >= self._cutoff() or (yield from self._settle(node)):
            return None
        if solution is not None and (chosen := self._branch(node, solution, detours)):
            return chosen
        self._keep(node.plan)
        self._unsettled = min(self._unsettled, node.bound)
        return None

    def _settle(self, node: Node) -> Ending:
        cost = int(node.problem.costs[0])
        if can_be_covered(node) and node.bound + cost >= self._cutoff():
            limits = NODE_LOADS, NODE_WORK
            if (yield from by_cover(node, self._columns, *limits, self._keep, self._budget)):
                return True
        return (yield from by_completion(node, self._cutoff, self._keep, self._budget))

    def _branch(self, node: Node, solution: Solution, detours: float) -> Node | None:
        left_out = float(solution.offers[len(node.fewest) :].sum())
        if abs(left_out - round(left_out)) > 1000 * NEARLY:
            return self._nearer(node.split_by_count(math.floor(left_out)), left_out, detours)
        distances = abs(solution.offers - np.rint(solution.offers))
        if len(distances) > 1 and distances.max() > NEARLY:
            kinds = len(node.fewest)
            offer = int((distances * node.offers.costs + NEARLY * (distances > NEARLY)).argmax())
            if node.optional is not None and distances[kinds:].max() > NEARLY:
                offer = kinds + int(distances[kinds:].argmax())
            uses = solution.offers[offer]
            return self._nearer(node.split_at(offer, math.floor(uses)), uses, detours)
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

    def _nearer(self, sides: tuple[Node, Node], uses: float, detours: float) -> Node:
        """Gives the side that is nearer to the relaxation, and leaves the other for later."""
        first, second = sides if uses % 1 < 0.5 else sides[::-1]
        self._add(second, detours + 1)
        return first
