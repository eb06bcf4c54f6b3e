"""OR-Tools and HiGHS. Each gets exact integers, sorted by ratio, and is timed without its model.

Each imports its package only when it runs, since the two can clash in one process.
"""

import math
import time
from collections.abc import Callable
from functools import partial
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from ksa.bench.jobs import UNSUPPORTED, Answer, NoAnswer, Prepare, Solver
from ksa.bench.own_solvers import supported
from ksa.errors import MachineError
from ksa.instance import Instance
from ksa.model.choices import copies_by_position
from ksa.model.decimals import Integers, Number
from ksa.solvers.forms.knapsack import KnapsackForm
from ksa.solvers.forms.matrix import Row

_NOTHING = "it found no solution in time"
_TABLE_BYTES = 16  # that divide and conquer takes for each unit of capacity


class Task(NamedTuple):
    profits: Integers
    rows: list[Row]
    seed: int
    time_limit: float
    threads: int
    megabytes: float
    improved: Callable[[float], None]


class Found(NamedTuple):
    flags: list[bool]
    optimal: bool
    bound: float = math.inf


def _knapsack_solver(method: str, task: Task) -> Callable[[], Found]:
    from ortools.algorithms.python import knapsack_solver

    kind = getattr(knapsack_solver.SolverType, f"KNAPSACK_{method}_SOLVER")
    if any(row.is_equality or row.weights.min() < 0 for row in task.rows):
        raise NoAnswer("it takes only capacities, and no negative weight", UNSUPPORTED)
    solver = knapsack_solver.KnapsackSolver(kind, "ksa")
    solver.set_time_limit(task.time_limit)
    weights = [row.weights.tolist() for row in task.rows]
    model = task.profits.tolist(), weights, [row.capacity for row in task.rows]

    def run() -> Found:
        solver.init(*model)  # it reduces and sorts here, so this is part of its search
        solver.solve()
        flags = list(map(solver.best_solution_contains, range(len(task.profits))))
        return Found(flags, solver.is_solution_optimal())

    return run


def _divide_and_conquer(task: Task) -> Callable[[], Found]:
    (weights, capacity, _), *others = task.rows
    if others:
        raise NoAnswer("it takes one constraint", UNSUPPORTED)
    megabytes = _TABLE_BYTES * capacity / 1e6
    if megabytes > task.megabytes and int(weights.sum()) > capacity:  # else it needs no table
        raise NoAnswer(f"it would need {megabytes:,.0f} MB of {task.megabytes:,.0f}", "memory")
    return _knapsack_solver("DIVIDE_AND_CONQUER", task)


def _cp_sat(task: Task) -> Callable[[], Found]:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    taken = [model.new_bool_var("") for _ in task.profits]
    for weights, capacity, is_equality in task.rows:
        used = cp_model.LinearExpr.weighted_sum(taken, weights.tolist())
        model.add(used == capacity if is_equality else used <= capacity)
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, task.profits.tolist()))
    solver.parameters.max_time_in_seconds = task.time_limit
    solver.parameters.num_workers = task.threads
    solver.parameters.random_seed = task.seed
    solver.parameters.relative_gap_limit = solver.parameters.absolute_gap_limit = 0

    class Watcher(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            task.improved(self.objective_value)

    def run() -> Found:
        status = solver.solve(model, Watcher())
        if status == cp_model.MODEL_INVALID:
            raise NoAnswer(model.validate().partition("\n")[0])
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise NoAnswer(_NOTHING)
        flags = list(map(bool, solver.response_proto.solution))
        return Found(flags, status == cp_model.OPTIMAL, solver.best_objective_bound)

    return run


def _highs(task: Task) -> Callable[[], Found]:
    import highspy

    solver, size = highspy.Highs(), len(task.profits)
    options = {
        "output_flag": False,
        "time_limit": float(task.time_limit),
        "threads": task.threads,
        "random_seed": task.seed,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.0,
        "mip_feasibility_tolerance": 1e-9,  # the default lets heavy items overfill the knapsack
        "large_matrix_value": 2.0**53,
    }
    for option, value in options.items():
        solver.setOptionValue(option, value)
    columns = np.arange(size, dtype=np.int32)
    solver.addVars(size, np.zeros(size), np.ones(size))
    solver.changeColsCost(size, columns, task.profits.astype(float))
    solver.changeColsIntegrality(size, columns, np.ones(size, dtype=np.uint8))
    for weights, capacity, is_equality in task.rows:
        least, used = capacity if is_equality else -highspy.kHighsInf, np.flatnonzero(weights)
        solver.addRow(least, capacity, len(used), columns[used], weights[used].astype(float))
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: task.improved(event.data_out.objective_function_value)
    )

    def run() -> Found:
        solver.run()
        solution = solver.getSolution()
        if not solution.value_valid:
            raise NoAnswer(_NOTHING)
        optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        flags = [value > 0.5 for value in solution.col_value]
        return Found(flags, optimal, solver.getInfo().mip_dual_bound)

    return run


class Peer(NamedTuple):
    package: str
    bits: int  # of the sums that it holds exactly
    build: Callable[[Task], Callable[[], Found]]
    keeps_time: bool = True


PEERS = {
    # Its bounds pass through floats: with longer sums it proves wrong values, or aborts.
    "ortools-bb": Peer("ortools", 52, partial(_knapsack_solver, "MULTIDIMENSION_BRANCH_AND_BOUND")),
    "ortools-dc": Peer("ortools", 62, _divide_and_conquer, keeps_time=False),
    "cp-sat": Peer("ortools", 62, _cp_sat),
    "highs": Peer("highspy", 53, _highs),
}


def peer_solver(name: str, settings: dict[str, Any]) -> Solver:
    settings = {**settings, "version": peer_version(name)}
    return Solver(name, name, settings, keeps_time=PEERS[name].keeps_time)


def peer_version(name: str) -> str:
    try:
        return metadata.version(PEERS[name].package)
    except metadata.PackageNotFoundError:
        raise MachineError(
            f"{name} needs {PEERS[name].package}; install ksa's extra `bench`, "
            f"or run pip install {PEERS[name].package}"
        ) from None


def load_peer(solver: Solver) -> Prepare:
    peer = PEERS[solver.kind]

    def prepare(instance: Instance, seed: int, time_limit: float) -> Callable[[], Answer]:
        form = supported(instance.model)
        if isinstance(form, KnapsackForm):
            items, given = form.knapsack.useful_items, form.knapsack.useful
            profits, rows = items.profits, [Row(items.weights, items.capacity)]
        else:
            profits, rows, given = form.profits, form.rows, np.ones(len(form), dtype=bool)
        chosen, columns = given.copy(), [profits, *(row.weights for row in rows)]
        if (bits := max(int(abs(column).sum()) for column in columns).bit_length()) > peer.bits:
            raise NoAnswer(f"its sums need {bits} bits, and {solver.name} has {peer.bits}")
        if not len(profits):
            return lambda: Answer(copies_by_position(form.counts(chosen)), 0.0, True)
        history: list[tuple[float, float]] = []

        def value(profit: int) -> Number:
            return instance.model.value(form.gain(profit))

        def improved(profit: float) -> None:
            history.append((time.perf_counter(), profit))

        limits = time_limit, solver.settings["threads"], solver.settings["memory_limit"]
        search = peer.build(Task(profits, rows, seed % (2**31 - 1), *limits, improved))

        def run() -> Answer:
            started = time.perf_counter()
            flags, optimal, bound = search()
            seconds = time.perf_counter() - started
            chosen[given] = flags
            # A float bound says nothing exact about larger numbers.
            limit = value(math.ceil(bound)) if abs(bound) < 2**53 else None
            steps = [(at - started, 0, value(round(seen))) for at, seen in history]
            copies = copies_by_position(form.counts(chosen))
            return Answer(copies, seconds, optimal, limit, {"improvements": steps})

        return run

    return prepare
