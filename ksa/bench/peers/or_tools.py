"""OR-Tools' knapsack solvers, and CP-SAT."""

from collections.abc import Callable
from typing import Any

from ksa.bench.jobs import UNSUPPORTED, NoAnswer
from ksa.bench.peers.task import NOTHING, Found, Task
from ksa.engines.cp_sat.translation import CpSatModel
from ksa.engines.forms.sparse import SparseForm

_TABLE_BYTES = 16  # that divide and conquer takes for each unit of capacity


def with_knapsack_solver(method: str, task: Task) -> Callable[[], Found]:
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


def divide_and_conquer(task: Task) -> Callable[[], Found]:
    (weights, capacity, _), *others = task.rows
    if others:
        raise NoAnswer("it takes one constraint", UNSUPPORTED)
    megabytes = _TABLE_BYTES * capacity / 1e6
    if megabytes > task.megabytes and int(weights.sum()) > capacity:  # else it needs no table
        raise NoAnswer(f"it would need {megabytes:,.0f} MB of {task.megabytes:,.0f}", "memory")
    return with_knapsack_solver("DIVIDE_AND_CONQUER", task)


def cp_sat(task: Task) -> Callable[[], Found]:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in task.profits]
    for weights, capacity, is_equality in task.rows:
        used = cp_model.LinearExpr.weighted_sum(taken, weights.tolist())
        model.add(used == capacity if is_equality else used <= capacity)
    model.maximize(cp_model.LinearExpr.weighted_sum(taken, task.profits.tolist()))
    return _cp_sat_search(model, task, 1)


def cp_sat_in_general(form: SparseForm, task: Task) -> Callable[[], Found]:
    from ortools.sat.python import cp_model

    CpSatModel(form, (model := cp_model.CpModel()).Proto(), lambda: None)
    return _cp_sat_search(model, task, -1)


def _cp_sat_search(model: Any, task: Task, sign: int) -> Callable[[], Found]:
    """`sign` turns its objective into a gain."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = task.time_limit
    solver.parameters.num_workers = task.threads
    solver.parameters.random_seed = task.seed
    solver.parameters.relative_gap_limit = solver.parameters.absolute_gap_limit = 0

    class Watcher(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            task.improved(sign * self.objective_value)

    def run() -> Found:
        status = solver.solve(model, Watcher())
        if status == cp_model.MODEL_INVALID:
            raise NoAnswer(model.validate().partition("\n")[0])
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise NoAnswer(NOTHING)
        values = list(solver.response_proto.solution)
        return Found(values, status == cp_model.OPTIMAL, sign * solver.best_objective_bound)

    return run
