"""This module gives a linear program to OR-Tools' knapsack solvers, and to CP-SAT."""

from collections.abc import Callable

from ksa.bench.jobs import UNSUPPORTED, NoAnswer
from ksa.bench.peers.task import NOTHING, Found, Task
from ksa.engines.cp_sat.translation import Translation
from ksa.lowering.dense import dense_rows

_TABLE_BYTES = 16  # that divide and conquer takes for each unit of capacity


def with_knapsack_solver(method: str, task: Task) -> Callable[[], Found]:
    from ortools.algorithms.python import knapsack_solver

    kind = getattr(knapsack_solver.SolverType, f"KNAPSACK_{method}_SOLVER")
    profits, rows = task.program.gains.tolist(), list(dense_rows(task.program))
    if any(row.is_equality or row.weights.min() < 0 for row in rows):
        raise NoAnswer("it takes only capacities, and no negative weight", UNSUPPORTED)
    solver = knapsack_solver.KnapsackSolver(kind, "ksa")
    solver.set_time_limit(task.time_limit)
    model = profits, [row.weights.tolist() for row in rows], [row.capacity for row in rows]

    def run() -> Found:
        solver.init(*model)  # it reduces and sorts here, so this is part of its search
        solver.solve()
        flags = list(map(solver.best_solution_contains, range(len(profits))))
        return Found(flags, solver.is_solution_optimal())

    return run


def divide_and_conquer(task: Task) -> Callable[[], Found]:
    (weights, capacity, _), *others = dense_rows(task.program)
    if others:
        raise NoAnswer("it takes one constraint", UNSUPPORTED)
    megabytes = _TABLE_BYTES * capacity / 1e6
    if megabytes > task.megabytes and int(weights.sum()) > capacity:  # else it needs no table
        raise NoAnswer(f"it would need {megabytes:,.0f} MB of {task.megabytes:,.0f}", "memory")
    return with_knapsack_solver("DIVIDE_AND_CONQUER", task)


def cp_sat(task: Task) -> Callable[[], Found]:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    Translation(task.program, model.Proto(), lambda: None)  # which minimises the negated gains
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = task.time_limit
    solver.parameters.num_workers = task.threads
    solver.parameters.random_seed = task.seed
    solver.parameters.relative_gap_limit = solver.parameters.absolute_gap_limit = 0

    class Watcher(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            task.improved(-self.objective_value)

    def run() -> Found:
        status = solver.solve(model, Watcher())
        if status == cp_model.MODEL_INVALID:
            raise NoAnswer(model.validate().partition("\n")[0])
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise NoAnswer(NOTHING)
        values = list(solver.response_proto.solution)
        return Found(values, status == cp_model.OPTIMAL, -solver.best_objective_bound)

    return run
