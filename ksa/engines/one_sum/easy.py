"""The textbook knapsack, where it is easy: one native call."""

import numpy as np

from ksa.engines.forms.zero_one import Forms
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.model.linear import Model
from ksa.search.engine import Engine
from ksa.search.state import Search

# These keep it to a few passes over the items, so it needs neither a clock nor Ctrl-C.
MOST_WORK, MOST_WORK_PER_ITEM = 1 << 16, 12


def _takes(forms: Forms) -> Model | None:
    model = forms.model
    if not model.is_textbook or model.copies is not None:
        return None
    is_short = model.objective.scaled.dtype == model.constraints[0].column.scaled.dtype == np.int64
    return model if is_short else None


def _run(model: Model, search: Search) -> None:
    (limit,), profits = model.constraints, model.objective.scaled
    capacity = max(-1, min(limit.column.floor(limit.limit), 1 << 62))
    work = MOST_WORK + min(MOST_WORK_PER_ITEM * len(profits), 4 * MOST_WORK)
    counts = np.empty(len(profits), dtype=np.int64)
    most_bytes = search.budget.free_bytes
    optimum = _native.solve_easy(profits, limit.column.scaled, capacity, work, most_bytes, counts)
    if optimum is not None:
        search.bound = optimum
        search.keep(Choice(counts), optimum)


EASY_KNAPSACK = Engine("knapsack", _takes, _run)
