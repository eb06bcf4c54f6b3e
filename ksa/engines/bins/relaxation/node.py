"""A node is what remains of a problem once some loads have been taken, and others barred."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.engines.bins.bounds import Offers
from ksa.engines.bins.form.problem import Prices, Problem
from ksa.model.bins.plan import NO_PLAN, Plan, joined
from ksa.model.bins.stock import MOST_PIECES
from ksa.model.sizes import Counts


class Taken(NamedTuple):
    load: Plan
    before: "Taken | None"


class Node(NamedTuple):
    problem: Problem  # with the pieces and the stock that are left
    fewest: Counts  # bins of each kind that must yet be used
    optional: Counts | None = None  # pieces that may yet be left out
    penalties: Counts | None = None
    spent: int = 0
    bound: float = 0  # on the whole plan's value
    taken: Taken | None = None
    barred: Plan = NO_PLAN  # no further bin holds one of these loads, or a part of one
    prices: Prices | None = None  # the best so far, which stay valid below it
    left_out: tuple[int, int] = 0, MOST_PIECES  # the fewest and the most that may yet be

    @property
    def plan(self) -> Plan:
        loads, taken = [], self.taken
        while taken is not None:
            loads.append(taken.load)
            taken = taken.before
        return joined(loads)

    @property
    def offers(self) -> Offers:
        """Lists the kinds of bin, and then the pieces that may be left out."""
        problem = self.problem
        if self.optional is None or self.penalties is None:
            return Offers(problem.costs, self.fewest, problem.stock)
        most = np.minimum(self.optional, problem.demands)
        pairs = (problem.costs, self.penalties), (self.fewest, 0 * most), (problem.stock, most)
        return Offers(*map(np.concatenate, pairs))

    def taking(self, load: Plan) -> "Node":
        """Gives the node at which this one load has been taken as many times as it says."""
        problem, kind, times = self.problem, load.kinds[0], int(load.times[0])
        demands, stock, fewest = problem.demands.copy(), problem.stock.copy(), self.fewest.copy()
        demands[load.items] -= times * load.copies
        stock[kind] -= times
        fewest[kind] = max(fewest[kind] - times, 0)
        return self._replace(
            problem=replace(problem, demands=demands, stock=stock),
            fewest=fewest,
            spent=self.spent + times * int(problem.costs[kind]),
            taken=Taken(load, self.taken),
        )

    def split_by_count(self, count: int) -> tuple["Node", "Node"]:
        """Gives the node that leaves out at most so many pieces in all, and the other one."""
        fewest, most = self.left_out
        return self._replace(left_out=(fewest, count)), self._replace(left_out=(count + 1, most))

    def split_at(self, offer: int, count: int) -> tuple["Node", "Node"]:
        """Gives the node that uses one of its offers at most so many times, and the other one."""
        problem = self.problem
        if offer < len(problem.stock):
            fewer = replace(problem, stock=_with(problem.stock, offer, count))
            more = _with(self.fewest, offer, count + 1)
            return self._replace(problem=fewer), self._replace(fewest=more)
        assert self.optional is not None
        assert self.penalties is not None
        piece = offer - len(problem.stock)
        demands = _with(problem.demands, piece, problem.demands[piece] - count - 1)
        without = self._replace(
            problem=replace(problem, demands=demands),
            optional=_with(self.optional, piece, self.optional[piece] - count - 1),
            left_out=(self.left_out[0] - count - 1, self.left_out[1] - count - 1),
            spent=self.spent + (count + 1) * int(self.penalties[piece]),
        )
        return self._replace(optional=_with(self.optional, piece, count)), without


def _with(values: Counts, at: int, value: int) -> Counts:
    values = values.copy()
    values[at] = value
    return values
