"""This engine runs the tree of whole loads on bins, on knapsacks, and on the largest group."""

import numpy as np

from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import Goal, Prices, Problem
from ksa.engines.bins.relaxation.columns import FIRST_CELLS, Columns
from ksa.engines.bins.relaxation.node import Node
from ksa.engines.bins.relaxation.tree import Tree
from ksa.kernels import _native
from ksa.model.bins.plan import NO_PLAN, Plan, joined, whole
from ksa.model.decimals import total
from ksa.search.budget import Budget
from ksa.search.engine import Steps

MOST_ROWS, BYTES_PER_ROW, PRICING_WORK = 5000, 20_000, 1 << 22


def suits(part: Part) -> bool:
    rows = len(part.loosest.demands) + len(part.kinds)
    return rows <= MOST_ROWS and part.goal <= Goal.LARGEST


def steps_of(part: Part, budget: Budget) -> Steps:
    problem = part.loosest
    budget.claim(BYTES_PER_ROW * len(problem.demands) + 8 * FIRST_CELLS)
    if part.goal is Goal.LARGEST:
        yield from _by_capacity(part, budget)
        return
    root = Node(problem, 0 * problem.stock, part.optional, part.penalties, bound=part.bound)
    columns = Columns(root, budget)
    columns.master.add(part.draft or NO_PLAN)
    yield from Tree(columns, part, budget).steps(root)


class Fitting:
    """Asks a tree whether the pieces fit into the groups, if those have a capacity."""

    proof: Prices | None = None  # that they do not
    is_branched = False

    def __init__(self, part: Part, capacity: int) -> None:
        self._part, self._capacity, self._groups = part, capacity, int(part.loose.stock[0])
        self.is_refuted = self.fits = False

    @property
    def cutoff(self) -> int:
        is_open = self._part.bound <= self._capacity < self._part.cutoff and not self.fits
        return self._groups + 1 if is_open else 0

    def keep(self, plan: Plan) -> int | None:
        if plan.times.sum() <= self._groups:
            self.fits |= self._part.keep(spread_out(plan, self._groups)) is not None
        return None

    def tighten(self, bound: float, proof: Prices | None = None) -> None:
        if bound > self._groups and not self.is_refuted:
            self.is_refuted, self.proof = True, proof


def spread_out(plan: Plan, groups: int) -> Plan:
    """Moves single pieces from the fuller loads into the groups that are empty."""
    if not (lacking := groups - int(plan.times.sum())):
        return plan
    loads = []
    for at, times in enumerate(plan.times.tolist()):
        while times and lacking and (load := plan.load(at, 1)).copies.sum() > 1:
            pieces = np.repeat(load.items, np.minimum(load.copies, lacking + 1))
            moved = pieces[: min(lacking, int(load.copies.sum()) - 1)]
            copies = load.copies - (load.items[:, None] == moved).sum(axis=1)
            kept = load.items[copies > 0], copies[copies > 0]
            loads.append(Plan(load.kinds, load.times, whole([0, len(kept[0])]), *kept))
            ones = np.ones_like(moved)
            loads.append(Plan(0 * ones, ones, np.arange(len(moved) + 1), moved, ones))
            times, lacking = times - 1, lacking - len(moved)
        loads += [plan.load(at, times)] * bool(times)
    return joined(loads)


def _by_capacity(part: Part, budget: Budget) -> Steps:
    """Tries the bound first, and halves the range once prices alone no longer raise that."""
    problem, groups = part.loosest, int(part.loosest.stock[0])
    columns = Columns(Node(problem.with_capacity(part.bound), whole([0])), budget)
    columns.master.add(part.draft or NO_PLAN)
    is_halving, ceiling = False, part.cutoff
    while part.bound < (ceiling := min(ceiling, part.cutoff)):
        capacity = (part.bound + ceiling - 1) // 2 if is_halving else part.bound
        aim, own = Fitting(part, capacity), problem.with_capacity(capacity)
        yield from Tree(columns, aim, budget).steps(Node(own, whole([0]), bound=groups))
        if aim.is_refuted:
            is_halving |= aim.proof is None
            part.tighten(_lifted(problem, aim.proof, capacity, ceiling, budget))
        elif part.bound <= capacity:
            ceiling = capacity


def _lifted(problem: Problem, proof: Prices | None, low: int, high: int, budget: Budget) -> int:
    """Gives the least capacity above `low` that these prices do not rule out, up to `high`."""
    if proof is None:
        return low + 1
    each, pricer = np.ascontiguousarray(proof.each), _native.LoadPricer()
    least = whole([(total(each, problem.demands) - 1) // int(problem.stock[0])])
    levels, step = FIRST_CELLS // len(each), 1
    while high - low > 1:
        trial = min(low + step, (low + high) // 2)
        own = problem.with_capacity(trial).native
        most = pricer.search(own, each, least, NO_PLAN, levels, PRICING_WORK, budget.poll)[1]
        low, high, step = (trial, high, 2 * step) if most <= least else (low, trial, step)
    return high
