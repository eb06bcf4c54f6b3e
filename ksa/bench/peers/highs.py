"""This module gives a linear program to HiGHS."""

import math
from collections.abc import Callable

import numpy as np

from ksa.bench.jobs import NoAnswer
from ksa.bench.peers.task import NOTHING, Found, Task


def highs(task: Task) -> Callable[[], Found]:
    import highspy

    # HiGHS keeps the threads of its first search, and refuses to run with another number.
    highspy.Highs.resetGlobalScheduler(True)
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
    program = task.program
    size, columns = len(program), np.arange(len(program), dtype=np.int32)
    solver.addVars(size, program.fewest.astype(float), program.most.astype(float))
    solver.changeColsCost(size, columns, program.gains.astype(float))
    solver.changeColsIntegrality(size, columns, np.ones(size, dtype=np.uint8))
    for rows in program.rows:
        (used,), count = rows.weights.nonzero(), len(rows.starts)
        least = np.full(count, -math.inf if rows.least is None else float(rows.least))
        most = np.full(count, math.inf if rows.most is None else float(rows.most))
        starts = used.searchsorted(rows.starts).astype(np.int32)
        terms = rows.variables[used].astype(np.int32), rows.weights[used].astype(float)
        solver.addRows(count, least, most, len(used), starts, *terms)
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize)
    solver.cbMipImprovingSolution.subscribe(
        lambda event: task.improved(event.data_out.objective_function_value)
    )

    def run() -> Found:
        if solver.run() == highspy.HighsStatus.kError:
            raise NoAnswer("it reported an error instead of searching")
        solution = solver.getSolution()
        if not solution.value_valid:
            raise NoAnswer(NOTHING)
        optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return Found(list(map(round, solution.col_value)), optimal, solver.getInfo().mip_dual_bound)

    return run
