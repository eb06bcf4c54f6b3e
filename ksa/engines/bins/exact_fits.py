"""Where the bound leaves no room at all, every load must fit exactly, and some are then forced.

Say that a piece fills a bin together with one other, or with two others of which each exact load of
it needs one. Whatever else stands in their place can change bins with them, so some best plan has
that load (after Martello and Toth, 1990).
"""

from collections.abc import Generator

import numpy as np

from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import Goal, Prices
from ksa.engines.bins.relaxation import engine as relaxation
from ksa.engines.bins.relaxation.columns import Columns
from ksa.engines.bins.relaxation.node import Node
from ksa.engines.bins.relaxation.tree import Tree
from ksa.model.bins.plan import Plan, whole
from ksa.search.budget import Budget
from ksa.search.engine import Steps

MOST_PIECES, MOST_ROOM = 5000, 1 << 20
WORK_PER_PIECE, WORK_PER_SHIFT, SLICE_WORK = 15_000, 300, 1 << 22

Load = tuple[int, ...]  # a type for each piece, with the largest first


def suits(part: Part) -> bool:
    problem = part.loosest
    if part.goal is not Goal.COST or not part.is_plain or problem.sizes[-1, 0] == 0:
        return False
    room, sizes = int(problem.capacities[0, 0]), problem.sizes[:, 0]
    is_small = problem.pieces <= MOST_PIECES and room <= MOST_ROOM
    return is_small and int(sizes @ problem.demands) == part.bound * room


def steps_of(part: Part, budget: Budget) -> Steps:
    if not suits(part):  # the bound has risen meanwhile
        return
    problem, bins = part.loosest, part.bound
    rest = yield from _with_forced_loads(Node(problem, whole([0]), bound=bins), budget)
    if 2 * rest.problem.pieces <= problem.pieces:  # or else the usual tree does as well
        budget.claim(relaxation.BYTES_PER_ROW * len(problem.demands))
        yield from Tree(Columns(rest, budget), _Exactly(part, bins), budget).steps(rest)


class _Exactly:
    """Asks a tree for a plan of so many bins. The forced loads say nothing of any with more."""

    is_branched = False

    def __init__(self, part: Part, bins: int) -> None:
        self._part, self._bins = part, bins

    @property
    def cutoff(self) -> int:
        return min(self._part.cutoff, self._bins + 1)

    def keep(self, plan: Plan) -> int | None:
        return self._part.keep(plan)

    def tighten(self, bound: float, proof: Prices | None = None) -> None:
        self._part.is_branched |= self.is_branched
        self._part.tighten(min(bound, self._bins + 1))


def _taking(node: Node, load: Load) -> Node:
    types, copies = np.unique(load, return_counts=True)
    times = (node.problem.demands[types] // copies).min()  # it stays forced while its pieces last
    return node.taking(Plan(whole([0]), whole([times]), whole([0, len(types)]), types, copies))


def _short_load(node: Node, large: int) -> Load | None:
    """Gives a piece's exact load with one other piece, or else its only one with two others."""
    sizes, left = node.problem.sizes[:, 0], node.problem.demands.copy()
    left[large] -= 1
    rest = node.problem.capacities[0, 0] - sizes[large]
    (types,) = (left * (sizes <= rest)).nonzero()
    if not rest or (len(types) and sizes[types[0]] == rest):
        return (large, *types[:1].tolist())
    places = sizes[types[::-1]].searchsorted(rest - sizes[types])
    partners = types[::-1][np.minimum(places, len(types) - 1)]
    is_a_pair = (sizes[types] + sizes[partners] == rest) & (types + (left[types] < 2) <= partners)
    if np.count_nonzero(is_a_pair) != 1:
        return None
    return large, int(types[is_a_pair][0]), int(partners[is_a_pair][0])


def _others(node: Node, load: Load) -> tuple[int, list[int]]:
    """Gives the room beside a load's largest piece, and the other types' pieces that fit it."""
    sizes, left = node.problem.sizes[:, 0], node.problem.demands.copy()
    rest = int(node.problem.capacities[0, 0] - sizes[load[0]])
    left[load[0]] -= 1
    left[list(load[1:])] = 0
    return rest, np.repeat(sizes, left * (sizes <= rest))[::-1].tolist()


def _large_pieces(node: Node) -> list[int]:
    problem = node.problem
    is_large = (3 * problem.sizes[:, 0] >= problem.capacities[0, 0]) & (problem.demands > 0)
    return np.flatnonzero(is_large).tolist()


def _with_forced_loads(node: Node, budget: Budget) -> Generator[int, None, Node]:
    before = None
    while node is not before:
        before, work = node, 0
        for large in _large_pieces(node):
            if (work := work + WORK_PER_PIECE) > SLICE_WORK:
                yield work
                work = 0
            while node.problem.demands[large] and (load := _short_load(node, large)):
                budget.poll()
                rest, others = _others(node, load)
                work += WORK_PER_PIECE + (WORK_PER_SHIFT + rest // 50) * len(others)
                if len(load) > 2 and _can_fill(rest, others):
                    break
                node = _taking(node, load)
        yield work
    return node


def _can_fill(room: int, sizes: list[int]) -> bool:
    rooms_left = 1 << room
    for size in sizes:
        rooms_left |= rooms_left >> size
        if rooms_left & 1:
            return True
    return False
