"""One limit, and a few items of each group: each way to take them is a multiple choice's option."""

from typing import NamedTuple

import numpy as np

from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.linear import Constraint, Counts, Model, Positions
from ksa.result import Result
from ksa.solvers.exact.multiple_choice import best_options, is_count, only_row
from ksa.solvers.forms.counts import CLASH, CountsForm
from ksa.solvers.forms.matrix import NATIVE_BITS, Row
from ksa.solvers.search import Search

MOST_WORK, MOST_WORK_PER_ITEM = 1 << 21, 100  # for listing the options: milliseconds, if it fails
ENDLESS = 1 << NATIVE_BITS  # above every sum


class GroupSubsetsForm(CountsForm):
    def __init__(
        self, model: Model, row: Row, members: Positions, subsets: _native.Subsets
    ) -> None:
        super().__init__(model)
        self.row, self.members, self.subsets = row, members, subsets


class _Limits(NamedTuple):
    """A group's limits stand at its first item."""

    marks: Counts  # what each item adds to its group's tally
    least: Counts  # of the tally
    most: Counts
    room: Counts  # for the row's weights


def few_of_each(form: CountsForm) -> GroupSubsetsForm | None:
    """None unless the groups are disjoint, no item has copies, and the options are few."""
    model = form.model
    rules = [one for one in model.constraints if is_count(one) or (one.groups and one.column)]
    row = only_row(form, [one for one in model.constraints if one not in rules])
    if row is None or not rules or form.most.max() > 1:
        return None
    if (leaders := _leaders(rules, len(model))) is None:
        return None
    if (limits := _limits(rules, leaders, row)) is None:
        return None
    # Only the numbers of items that may be taken are sure to be short.
    gains, weights = ((values * form.most).astype(np.int64) for values in (form.gains, row.weights))
    tally, load = np.zeros((2, len(model)), dtype=np.int64)  # of what must be taken
    np.add.at(tally, leaders, limits.marks * form.fewest)
    np.add.at(load, leaders, weights * form.fewest)
    members = np.flatnonzero(form.most > form.fewest)
    members = members[np.argsort(leaders[members], kind="stable")]
    heads = np.unique(leaders)
    starts = np.append(leaders[members].searchsorted(heads), len(members))
    items = np.stack([gains, weights, limits.marks], axis=1)[members]
    left = np.stack([limits.least - tally, limits.most - tally, limits.room - load], axis=1)[heads]
    subsets = _native.Subsets(MOST_WORK + MOST_WORK_PER_ITEM * len(model))
    return (
        GroupSubsetsForm(model, row, members, subsets) if subsets.add(items, starts, left) else None
    )


def _leaders(rules: list[Constraint], size: int) -> Positions | None:
    """Each item's group, by its first item. None if two groups overlap in part."""
    leaders, sizes = np.arange(size), np.zeros(size, dtype=np.int64)
    for one in rules:
        items, lengths = one.positions, np.diff(one.starts, append=len(one.column))
        heads = np.minimum.reduceat(items, one.starts)
        own_leaders, own_sizes = np.repeat(heads, lengths), np.repeat(lengths, lengths)
        is_same = (leaders[items] == own_leaders) & (sizes[items] == own_sizes)
        known = np.add.reduceat((sizes[items] > 0).astype(np.int64), one.starts)
        if (np.repeat(known > 0, lengths) & ~is_same).any():
            return None
        leaders[items], sizes[items] = own_leaders, own_sizes
    return leaders


def _limits(rules: list[Constraint], leaders: Positions, row: Row) -> _Limits | None:
    """None unless each group has only a cap on the row's weights, and a range for one tally."""
    marks, least = np.zeros((2, len(leaders)), dtype=np.int64)
    most, room = np.full((2, len(leaders)), ENDLESS)
    is_marked = np.zeros(len(leaders), dtype=bool)
    for one in rules:
        items, values = one.positions, one.column.scaled
        if (values < 0).any() or int(values.sum()) >= ENDLESS:
            return None
        heads, (low, high) = leaders[items[one.starts]], one.scaled_range()
        high = ENDLESS if high is None else max(-1, min(high, ENDLESS))
        if low is None and (values == row.weights[items]).all():
            room[heads] = np.minimum(room[heads], high)
            continue
        if (is_marked[items] & (marks[items] != values)).any():
            return None
        marks[items], is_marked[items] = values, True
        least[heads] = np.maximum(least[heads], max(0, min(low or 0, ENDLESS)))
        most[heads] = np.minimum(most[heads], high)
    return _Limits(marks, least, most, room)


def solve_few_of_each(search: Search[GroupSubsetsForm], most_bytes: int) -> Result:
    form = search.problem
    rows, starts = form.subsets.sums().reshape(-1, 2), form.subsets.starts()
    if not np.diff(starts).all():
        raise Infeasible(CLASH)
    options = best_options(search, form.row, rows, starts, most_bytes)
    counts = form.fewest.copy()
    counts[form.members[form.subsets.items_of(options)]] = 1
    return search.proof(counts, "multiple-choice")
