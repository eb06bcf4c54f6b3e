"""One native call solves the textbook knapsack where it is easy."""

import numpy as np

from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.search.state import Search

# These keep it to a few passes over the items, so it needs neither a clock nor Ctrl-C.
MOST_WORK, MOST_WORK_PER_ITEM = 1 << 16, 12


def solve_if_easy(search: Search) -> bool:
    """Tries one short native search, and tells whether that has proven the optimum.

    It is over before a turn could even be given out.
    """
    model, profits = search.model, search.model.objective.scaled
    limit = model.capacity if model.is_textbook and model.copies is None else None
    if limit is None or not profits.dtype == limit.column.scaled.dtype == np.int64:
        return False
    capacity = max(-1, min(limit.column.floor(limit.limit), 1 << 62))
    work = MOST_WORK + min(MOST_WORK_PER_ITEM * len(profits), 4 * MOST_WORK)
    counts = np.empty(len(profits), dtype=np.int64)
    most_bytes = search.budget.free_bytes
    optimum = _native.solve_easy(profits, limit.column.scaled, capacity, work, most_bytes, counts)
    if optimum is None:
        return False
    search.engine = "knapsack"
    search.tighten(optimum)
    search.keep(Choice(counts), optimum)
    return True
