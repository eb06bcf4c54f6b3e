"""One limit, and a few items of each group: each way to take them is a multiple choice's option."""

import numpy as np

from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.linear import Constraint, Counts, Model, Positions
from ksa.result import Result
from ksa.solvers.direct import CLASH, Direct
from ksa.solvers.multiple_choice import best_options, is_count, only_row
from ksa.solvers.program import Row
from ksa.solvers.search import Search

MOST_WORK, MOST_WORK_PER_ITEM = 1 << 21, 100  # for listing the options: milliseconds, if it fails


class FewOfEach(Direct):
    def __init__(
        self, model: Model, row: Row, members: Positions, subsets: _native.Subsets
    ) -> None:
        super().__init__(model)
        self.row, self.members, self.subsets = row, members, subsets


def few_of_each(form: Direct) -> FewOfEach | None:
    """None unless the groups are disjoint, no item has copies, and the options are few."""
    model = form.model
    counts = [one for one in model.constraints if is_count(one)]
    row = only_row(form, [one for one in model.constraints if not is_count(one)])
    if row is None or not counts or form.most.max() > 1:
        return None
    if (groups := _groups(counts, len(model))) is None:
        return None
    leaders, fewest, most = groups
    taken = np.bincount(leaders[form.fewest > 0], minlength=len(model))
    members = np.flatnonzero(form.most > form.fewest)
    members = members[np.argsort(leaders[members], kind="stable")]
    heads = np.unique(leaders)
    starts = np.append(leaders[members].searchsorted(heads), len(members))
    rows = np.stack([form.gains[members], row.weights[members]], axis=1).astype(np.int64)
    ranges = np.stack([fewest - taken, most - taken], axis=1)[heads]
    subsets = _native.Subsets(MOST_WORK + MOST_WORK_PER_ITEM * len(model))
    return FewOfEach(model, row, members, subsets) if subsets.add(rows, starts, ranges) else None


def _groups(counts: list[Constraint], size: int) -> tuple[Positions, Counts, Counts] | None:
    """Each item's group, by its first item; and at that item, the group's range of counts."""
    leaders, sizes = np.arange(size), np.zeros(size, dtype=np.int64)
    fewest, most = np.zeros(size, dtype=np.int64), np.full(size, size)
    for one in counts:
        items, lengths = one.positions, np.diff(one.starts, append=len(one.column))
        heads = np.minimum.reduceat(items, one.starts)
        own_leaders, own_sizes = np.repeat(heads, lengths), np.repeat(lengths, lengths)
        is_same = (leaders[items] == own_leaders) & (sizes[items] == own_sizes)
        known = np.add.reduceat((sizes[items] > 0).astype(np.int64), one.starts)
        if (np.repeat(known > 0, lengths) & ~is_same).any():
            return None
        leaders[items], sizes[items] = own_leaders, own_sizes
        low, high = one.scaled_range()
        if low is not None:
            fewest[heads] = np.maximum(fewest[heads], max(0, min(low, size + 1)))
        if high is not None:
            most[heads] = np.minimum(most[heads], max(-1, min(high, size)))
    return leaders, fewest, most


def solve_few_of_each(search: Search[FewOfEach], most_bytes: int) -> Result:
    form = search.problem
    rows, starts = form.subsets.sums().reshape(-1, 2), form.subsets.starts()
    if not np.diff(starts).all():
        raise Infeasible(CLASH)
    options = best_options(search, form.row, rows, starts, most_bytes)
    counts = form.fewest.copy()
    counts[form.members[form.subsets.items_of(options)]] = 1
    return search.proof(counts, "multiple-choice")
