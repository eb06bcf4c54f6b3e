"""One native call solves the textbook knapsack where it is easy."""

import numpy as np

from ksa.engines.forms.bundles import bundles
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.model.decimals import products
from ksa.search.state import Search

# These keep it to a few passes over the items, so it needs neither a clock nor Ctrl-C.
MOST_WORK, MOST_WORK_PER_ITEM, MOST_ITEMS_WITH_COPIES = 1 << 16, 12, 1000


def solve_if_easy(search: Search) -> bool:
    """Tries one short native search, and tells whether that has proven the optimum.

    It is over before a turn could even be given out.
    """
    model, stock = search.model, search.model.copies
    limit = model.capacity if model.is_textbook else None
    if limit is None or (stock is not None and len(stock) > MOST_ITEMS_WITH_COPIES):
        return False
    profits, weights = model.objective.scaled, limit.column.scaled
    if stock is not None:
        owners, copies = bundles(stock.nonzero()[0], stock[stock > 0])
        profits, weights = products(profits[owners], copies), products(weights[owners], copies)
    if not profits.dtype == weights.dtype == np.int64:
        return False
    capacity = max(-1, min(limit.column.floor(limit.limit), 1 << 62))
    work = MOST_WORK + min(MOST_WORK_PER_ITEM * len(profits), 4 * MOST_WORK)
    counts = np.empty(len(profits), dtype=np.int64)
    optimum = _native.solve_easy(profits, weights, capacity, work, search.budget.free_bytes, counts)
    if optimum is None:
        return False
    if stock is not None:
        taken, counts = counts * copies, np.zeros_like(stock)
        np.add.at(counts, owners, taken)
    search.engine = "knapsack"
    search.tighten(optimum)
    search.keep(Choice(counts), optimum)
    return True
