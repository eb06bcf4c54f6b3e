"""A small textbook knapsack takes a short way, since the general one costs more than its search."""

from ksa.calls.checked_results import failed_check
from ksa.instance import Instance
from ksa.kernels import _native
from ksa.machine import cpu_name
from ksa.model.rules.protocol import Use
from ksa.result import Improvement, Result, result_of
from ksa.search.budget import Budget


def short_result(instance: Instance, budget: Budget) -> Result | None:
    """Gives the result that the general way would give, or None where that way is needed."""
    model, source = instance.model, instance.source
    limit = model.capacity if model.is_textbook else None
    if limit is None or model.copies is not None or model.constant or source.note:
        return None
    profits, weights, capacity = model.objective, limit.column, limit.limit
    if profits.places or weights.places:
        return None
    if (found := _native.solve_few(profits.scaled, weights.scaled, capacity)) is None:
        return None
    items, optimum, profit, weight = found
    if profit != optimum or weight > capacity:
        raise failed_check(instance)
    names, table, seconds = instance.names, source.table, budget.seconds
    values = {
        "instance": instance.name,
        "method": "exact",
        "engine": "knapsack",
        "device": "cpu",
        "device_name": cpu_name(1),
        "profit": profit,
        "weight": weight,
        "capacity": capacity,
        "items": items,
        "names": None if names is None else tuple(map(names.__getitem__, items)),
        "bound": profit,
        "status": "optimal",
        "stop": budget.stop,
        "improvements": (Improvement(seconds, 0, profit),),
        "columns": table.titles if table else None,
        "sheet": table.sheet if table else None,
        "constraints": (Use(limit.name, weight, "<=", capacity),),
        "seconds": seconds,
    }
    return result_of(values)
