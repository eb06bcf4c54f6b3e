"""HiGHS."""

import math
from collections.abc import Callable

import numpy as np

from ksa.bench.jobs import NoAnswer
from ksa.bench.peers.integer_program import IntegerProgram, program_of
from ksa.bench.peers.task import NOTHING, Found, Task
from ksa.engines.forms.sparse import SparseForm


def highs(task: Task) -> Callable[[], Found]:
    program = IntegerProgram()
    items = program.add_variables(task.profits, 0, 1)
    for weights, capacity, is_equality in task.rows:
        least, used = capacity if is_equality else -math.inf, np.flatnonzero(weights)
        program.add_rows(items[None, used], weights[None, used], least, capacity)
    return _highs_search(program, task)


def highs_in_general(form: SparseForm, task: Task) -> Callable[[], Found]:
    return _highs_search(program_of(form), task)


def _highs_search(program: IntegerProgram, task: Task) -> Callable[[], Found]:
    import highspy

    solver = highspy.Highs()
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
    gains, fewest, most = program.variables()
    size, columns = len(gains), np.arange(len(gains), dtype=np.int32)
    solver.addVars(size, fewest, most)
    solver.changeColsCost(size, columns, gains)
    solver.changeColsIntegrality(size, columns, np.ones(size, dtype=np.uint8))
    for variables, weights, least, limit in program.rows:
        starts = np.arange(len(variables), dtype=np.int32) * variables.shape[1]
        terms = variables.astype(np.int32).ravel(), weights.ravel()
        solver.addRows(len(variables), least, limit, variables.size, starts, *terms)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: task.improved(event.data_out.objective_function_value)
    )

    def run() -> Found:
        solver.run()
        solution = solver.getSolution()
        if not solution.value_valid:
            raise NoAnswer(NOTHING)
        optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return Found(list(map(round, solution.col_value)), optimal, solver.getInfo().mip_dual_bound)

    return run
