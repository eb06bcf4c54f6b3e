"""CP-SAT picks among a cover's loads where that takes long, since it learns from each failure."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import replace

import numpy as np

from ksa.engines.bins.form.problem import Prices, Problem
from ksa.engines.cp_sat.engine import CP_SAT, has_cp_sat
from ksa.errors import Infeasible
from ksa.model.bins.plan import Plan, plan_of_entries, whole
from ksa.model.decimals import Column, total
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts
from ksa.search.budget import Budget
from ksa.search.engine import Outcome, Run
from ksa.search.state import Search

MOST_LOADS, LACK_BITS = 3000, 16


def suits(loads: Plan) -> bool:
    return 0 < len(loads.kinds) <= MOST_LOADS and has_cp_sat()


def by_cp_sat(
    problem: Problem, prices: Prices, bins: int, loads: Plan, budget: Budget
) -> Generator[int, None, tuple[bool, Plan | None]]:
    """Tells whether it has settled the question, and gives a plan of so many bins if any."""
    search, counted = Search(_model(problem, prices, bins, loads), budget.part()), 0
    with closing(Run(CP_SAT, search)) as run:
        run.may_wait = run.is_outweighed = True
        try:
            while search.best is None and run.advance() is Outcome.PAUSED:
                # The other searches wait for an attempt's end, so one thread is enough.
                work = 0 if run.busy_threads else run.work - counted
                counted += work
                yield work
        except Infeasible:
            return True, None
    if search.best is None:
        return False, None
    return True, _without_spare_pieces(loads, search.best.counts, problem.demands)


def _model(problem: Problem, prices: Prices, bins: int, loads: Plan) -> Model:
    size, most, owners = len(loads.kinds), int(prices.mosts[0]), loads.owners
    spare = bins * most - total(prices.each, problem.demands)
    shift = max(spare.bit_length() - LACK_BITS, 0)
    lacks = Column(whole((most - loads.sums(prices.each)) >> shift))
    rules = [
        Constraint("bins", Column(np.ones(size, np.int64)), "<=", bins, size, None, ""),
        Constraint("lack", lacks, "<=", spare >> shift, size, None, ""),
    ]
    for piece in np.flatnonzero(problem.demands).tolist():
        (entries,) = (loads.items == piece).nonzero()
        need, terms = int(problem.demands[piece]), Column(loads.copies[entries])
        price, idle = int(prices.each[piece]), bins * need
        idle = min(spare // price, idle) if price else idle
        least = Constraint("pieces", terms, ">=", need, size, owners[entries], "")
        rules += [least, replace(least, sense="<=", limit=need + idle)]
    copies = np.maximum.reduceat(
        -(-problem.demands[loads.items] // loads.copies), loads.starts[:-1]
    )
    return Model(lacks, tuple(rules), copies, minimizes=True)


def _without_spare_pieces(loads: Plan, uses: Counts, demands: Counts) -> Plan:
    left, entries = demands.copy(), []
    for number, at in enumerate(np.repeat(np.arange(len(uses)), uses).tolist()):
        _, _, _, types, copies = loads.load(at, 1)
        copies = np.minimum(copies, left[types])
        left[types] -= copies
        entries.append(np.stack([np.full(len(types), number), types, copies], axis=1)[copies > 0])
    ones = np.ones(len(entries), dtype=np.int64)
    return plan_of_entries(0 * ones, ones, np.concatenate(entries))
