"""The master asks HiGHS how often to use each known load. Nothing that it says is believed.

Its rows are the types, the kinds, and the count of all pieces that are left out. Its columns are
the node's offers, where a kind's offer is an empty bin; then a costly stand-in for each type, so
that it is always feasible; and last the loads.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.engines.bins.relaxation.node import Node
from ksa.kernels import _native
from ksa.model.bins.plan import Plan

Floats = NDArray[np.float64]
Numbers = NDArray[Any]

OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "simplex_strategy": 0,  # primal after new loads, and dual after new bounds
    "simplex_scale_strategy": 0,
}
STAND_IN_COST = 100  # times the dearest offer's
LOADS_PER_ROW, FEW_LOADS = 6, 300  # beyond which those that are far from use are dropped
WORK_PER_CALL, WORK_PER_CELL, SLICE_WORK = 150_000, 60, 1 << 24


class Solution(NamedTuple):
    value: float
    prices: Floats  # of each type
    mosts: Floats  # for each kind, the worth beyond which a load would lower the value
    loads: Floats  # how often each is used
    offers: Floats  # the same, where a kind counts all its bins


class Master:
    def __init__(self, root: Node) -> None:
        import highspy

        self._highs, self._statuses = highspy.Highs(), highspy.HighsModelStatus
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self.pool, costs = _native.LoadPool(), root.offers.costs
        self._types, self._kinds = types, kinds = len(root.problem.demands), len(root.fewest)
        self._scale, self._offers = float(max(costs.max(), 1)), len(costs)
        self._costs, rows = root.problem.costs / self._scale, types + kinds
        self._rows = np.arange(rows, dtype=np.int32)
        self._lower, self._upper = np.zeros(rows), np.full(rows, np.inf)
        self._highs.addRows(rows, self._lower, self._upper, 0, [], [], [])
        own = np.concatenate([self._rows[types:], self._rows[: len(costs) - kinds], range(types)])
        self._first_load, self._mosts, self._cells = len(own), np.zeros(0), 0
        scaled = np.append(costs / self._scale, np.full(types, STAND_IN_COST))
        self._add_columns(scaled, np.arange(len(own)), own, np.ones(len(own)))
        optional = np.arange(kinds, self._offers, dtype=np.int32)
        self._highs.addRow(-np.inf, np.inf, len(optional), optional, np.ones(len(optional)))

    def add(self, plan: Plan) -> int:
        """Takes in loads, and gives the number of those that are new."""
        kinds, _, starts, types, copies = self.pool.add(plan)
        if len(kinds):
            rows = np.insert(types, starts[1:], self._types + kinds)
            weights = np.insert(copies, starts[1:], 1)
            self._add_columns(self._costs[kinds], starts[:-1] + range(len(kinds)), rows, weights)
        return len(kinds)

    def restrict(self, node: Node) -> None:
        problem, offers = node.problem, node.offers
        lower = np.concatenate([problem.demands, node.fewest]).astype(float)
        lower[: self._types][problem.demands == 0] = -np.inf
        upper = np.append(np.full(self._types, np.inf), problem.stock)
        for row in np.flatnonzero((lower != self._lower) | (upper != self._upper)).tolist():
            self._highs.changeRowBounds(row, lower[row], upper[row])
        self._lower, self._upper = lower, upper
        if node.optional is not None:
            fewest, most = node.left_out
            ends = fewest if fewest > 0 else -np.inf, most if most < problem.pieces else np.inf
            self._highs.changeRowBounds(len(self._rows), *ends)
        usable = np.where(self.pool.usable(problem.native, node.barred), np.inf, 0)
        mosts = np.concatenate([offers.most, np.full(self._types, np.inf), usable])
        mosts[: self._kinds] = np.inf
        changed = np.flatnonzero(mosts != self._mosts).astype(np.int32)
        self._highs.changeColsBounds(len(changed), changed, np.zeros(len(changed)), mosts[changed])
        self._mosts = mosts

    def solve(self) -> Generator[int, None, Solution | None]:
        """Gives None where HiGHS fails, as it may on numbers of very different sizes."""
        highs, step_work = self._highs, WORK_PER_CELL * len(self._rows) + 3 * self._cells
        steps = max(SLICE_WORK // step_work, 50)
        highs.setOptionValue("simplex_iteration_limit", steps)
        for _ in range(2 + 100 * len(self._rows) // steps):
            highs.run()
            made = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
            yield WORK_PER_CALL + (made + 10) * step_work
            if (status := highs.getModelStatus()) != self._statuses.kIterationLimit:
                break
        if status != self._statuses.kOptimal:
            highs.clearSolver()
            return None
        solution = highs.getSolution()
        duals, uses = np.array(solution.row_dual), np.array(solution.col_value)
        uses[: self._kinds] = solution.row_value[self._types : -1]
        value, loads = self._scale * highs.getObjectiveValue(), uses[self._first_load :]
        if len(loads) > LOADS_PER_ROW * len(self._rows) + FEW_LOADS:
            loads = loads[self._drop_the_dearest(np.array(solution.col_dual), loads)]
        prices = self._scale * np.maximum(duals[: self._types], 0)
        mosts = self._scale * np.maximum(self._costs - duals[self._types : -1], 0)
        return Solution(value, prices, mosts, loads, uses[: self._offers])

    def _add_columns(self, costs: Floats, starts: Numbers, rows: Numbers, weights: Numbers) -> None:
        mosts, matrix = (
            np.full(len(costs), np.inf),
            (own.astype(np.int32) for own in (starts, rows)),
        )
        self._highs.addCols(
            len(costs), costs, 0 * costs, mosts, len(rows), *matrix, weights.astype(float)
        )
        self._mosts, self._cells = np.append(self._mosts, mosts), self._cells + len(rows)

    def _drop_the_dearest(self, reduced_costs: Floats, loads: Floats) -> NDArray[np.bool_]:
        """Drops about half of the loads, though none of the basis, and marks the others."""
        excess = reduced_costs[self._first_load :]
        is_usable = self._mosts[self._first_load :] > 0
        ranks = np.lexsort([-np.arange(len(loads)), abs(excess) + 0.01 * ~is_usable]).argsort()
        is_kept = ranks < len(loads) // 2
        basis = self._highs.getBasicVariables()[1] - self._first_load
        is_kept[basis[basis >= 0]] = True
        dropped = (self._first_load + np.flatnonzero(~is_kept)).astype(np.int32)
        self._highs.deleteCols(len(dropped), dropped)
        self.pool.keep_only(is_kept.view(np.uint8))
        self._mosts, self._cells = np.delete(self._mosts, dropped), self._highs.getNumNz()
        return is_kept
