"""Bin packing as a flow through a compressed graph, on CP-SAT and on HiGHS.

The graph is that of Valerio de Carvalho (1999), compressed after Brandao and Pedroso (2016). The
solver is told the bound by the sizes' sum and the count of first fit decreasing.
"""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

MOST_ARCS = 400_000

Arc = tuple[int, int, int]  # its tail, its head, and its size's number or -1 for a loss
Row = tuple[list[int], list[int], float, float]  # variables, factors, least and most


class Outcome(NamedTuple):
    bins: float
    is_proven: bool
    seconds: float  # without building the model


def _arcs(demands: dict[int, int], capacity: int) -> list[Arc] | None:
    """Gives the arcs of the loads whose sizes fall, or None if they are too many."""
    reached, arcs = {0}, list[Arc]()
    for number, (size, demand) in enumerate(demands.items()):
        tails, layer = set[int](), set(reached)
        for _ in range(min(demand, capacity // size)):
            layer = {tail for tail in layer if tail + size <= capacity} - tails
            tails |= layer
            layer = {tail + size for tail in layer}
            reached |= layer
        arcs += ((tail, tail + size, number) for tail in tails)
        if len(arcs) > 5 * MOST_ARCS:
            return None
    return arcs


def _compressed(arcs: list[Arc], sizes: Sequence[int], capacity: int) -> list[Arc]:
    """Moves each node as far to the end as its paths allow, and then as far to the start."""
    latest = defaultdict[int, int](lambda: capacity)
    for tail, head, number in sorted(arcs, reverse=True):
        latest[tail] = min(latest[tail], latest[head] - sizes[number])
    arcs = sorted({(latest[tail], latest[head], number) for tail, head, number in arcs})
    earliest = defaultdict[int, int](int)
    for tail, head, number in arcs:
        earliest[head] = max(earliest[head], earliest[tail] + sizes[number])
    arcs = sorted({(earliest[tail], earliest[head], number) for tail, head, number in arcs})
    return arcs + [(node, 0, -1) for node in sorted({head for _, head, _ in arcs})]


def _rows(arcs: list[Arc], demands: dict[int, int], least: int, most: int) -> list[Row]:
    flows = defaultdict[int, dict[int, int]](dict)
    carriers = defaultdict[int, list[int]](list)
    for index, (tail, head, number) in enumerate(arcs):
        flows[tail][index], flows[head][index] = -1, 1
        carriers[number].append(index)
    rows: list[Row] = [([*own], [*own.values()], 0, 0) for own in flows.values()]
    for number, demand in enumerate(demands.values()):
        rows.append((carriers[number], [1] * len(carriers[number]), demand, math.inf))
    return [*rows, (carriers[-1], [1] * len(carriers[-1]), least, most)]


def solve(sizes: Sequence[int], capacity: int, most: int, seconds: float, threads: int) -> Outcome:
    """Gives the better outcome of the two solvers. `most` bins are known to be enough."""
    demands, least = dict(sorted(Counter(sizes).items(), reverse=True)), -(-sum(sizes) // capacity)
    arcs = _arcs(demands, capacity)
    if arcs is None or len(arcs := _compressed(arcs, list(demands), capacity)) > MOST_ARCS:
        return Outcome(math.inf, False, seconds)
    rows = _rows(arcs, demands, least, most)
    outcomes = (own(len(arcs), rows, seconds, threads) for own in (_by_cp_sat, _by_highs))
    return min(outcomes, key=lambda own: (own.bins, not own.is_proven, own.seconds))


def _by_cp_sat(size: int, rows: list[Row], seconds: float, threads: int) -> Outcome:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    flows = [model.new_int_var(0, int(rows[-1][3]), "") for _ in range(size)]
    for indices, factors, least, most in rows:
        total = cp_model.LinearExpr.weighted_sum([flows[at] for at in indices], factors)
        model.add_linear_constraint(total, int(least), int(min(most, 2**40)))
    model.minimize(total)
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = threads, seconds
    started, status = time.perf_counter(), solver.solve(model)
    bins = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else math.inf
    return Outcome(bins, status == cp_model.OPTIMAL, time.perf_counter() - started)


def _by_highs(size: int, rows: list[Row], seconds: float, threads: int) -> Outcome:
    import highspy

    highspy.Highs.resetGlobalScheduler(True)
    solver, costs = highspy.Highs(), np.zeros(size)
    options = {"output_flag": False, "time_limit": seconds, "threads": threads, "mip_rel_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    costs[rows[-1][0]] = 1
    solver.addCols(size, costs, 0 * costs, np.full(size, rows[-1][3], float), 0, [], [], [])
    solver.changeColsIntegrality(size, np.arange(size, dtype=np.int32), np.ones(size, np.uint8))
    for indices, factors, least, most in rows:
        solver.addRow(
            least, most, len(indices), np.array(indices, np.int32), np.array(factors, float)
        )
    started = time.perf_counter()
    solver.run()
    is_proven, value = (
        solver.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        solver.getObjectiveValue(),
    )
    has_a_plan = solver.getInfo().primal_solution_status == 2
    return Outcome(
        round(value) if has_a_plan else math.inf, is_proven, time.perf_counter() - started
    )
