"""The textbook knapsack, where it is easy: one native call, and the check."""

import time

import numpy as np

from ksa.instance import Instance
from ksa.kernels import _native
from ksa.machine import cpu_name
from ksa.model.checker import as_counts
from ksa.result import Improvement, Result, Stop
from ksa.solvers.checked_results import checked_result
from ksa.solvers.search import Callback

# These keep it to a few passes over the items, so it needs neither a clock nor Ctrl-C.
MOST_WORK, MOST_WORK_PER_ITEM = 1 << 16, 12
FEW_ITEMS = 200  # up to here, lists are quicker than NumPy


def solve_quickly(instance: Instance, most_bytes: int, callback: Callback | None) -> Result | None:
    started, model = time.perf_counter(), instance.model
    if not model.is_plain or model.copies is not None:
        return None
    (limit,), profits = model.constraints, model.objective
    capacity = min(limit.column.floor(limit.limit), 1 << 62)
    if capacity < 0 or not profits.scaled.dtype == limit.column.scaled.dtype == np.int64:
        return None
    work = MOST_WORK + min(MOST_WORK_PER_ITEM * len(model), 4 * MOST_WORK)
    found = _native.solve_easy(profits.scaled, limit.column.scaled, capacity, work, most_bytes)
    if found is None:
        return None
    flags, optimum = found[0], profits.number(found[1])
    improvement = Improvement(time.perf_counter() - started, 0, optimum)
    stop: Stop = "finished"
    try:
        if callback:
            callback(improvement)
    except KeyboardInterrupt:
        stop = "interrupted"
    return checked_result(
        instance,
        flags if len(flags) <= FEW_ITEMS else as_counts(flags),
        None,
        optimum,
        lambda: time.perf_counter() - started,
        method="exact",
        engine="knapsack",
        device="cpu",
        device_name=cpu_name(1),
        stop=stop,
        improvements=(improvement,),
    )
