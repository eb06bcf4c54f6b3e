"""This engine takes one limit, and a count or a budget for each of some separate groups.

Each undominated subset of a group becomes an option of a multiple-choice knapsack.
"""

import math
from typing import NamedTuple

import numpy as np

from ksa.engines.forms.matrix import NATIVE_BITS
from ksa.engines.groups.multiple_choice import SUMS_ALONE, Options, only_row, pick_options
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.lowering.dense import Row
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Positions
from ksa.search.budget import GRACE_BYTES
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

MOST_WORK, MOST_WORK_PER_ITEM = 1 << 21, 100  # for listing the options: milliseconds, if it fails
BYTES_PER_ITEM, BYTES_PER_WORK, GROUPS_PER_POLL = 250, 40, 16
ENDLESS = 1 << NATIVE_BITS  # above every sum


class _Limits(NamedTuple):
    """Holds the limits of each group, at the position of its first item."""

    marks: Counts  # what each item adds to its group's tally
    least: Counts  # of the tally
    most: Counts
    room: Counts  # for the row's weights


def _start(search: Search, run: Run) -> Steps | None:
    """Takes the model if the groups are disjoint, no item has copies, and the options are few."""
    model, budget = search.model, search.budget
    if not (rules := [one for one in model.constraints if _is_for_groups(one)]):
        return None
    form = search.counts
    if form.most.max() > 1 or not budget.admits(BYTES_PER_ITEM * len(model)):
        return None
    row = only_row(form, [one for one in model.constraints if not _is_for_groups(one)])
    if row is None or (leaders := _leaders(rules, len(model))) is None:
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
    heads = np.flatnonzero(leaders == np.arange(len(model)))
    starts = np.append(leaders[members].searchsorted(heads), len(members))
    items = np.stack([gains, weights, limits.marks], axis=1)[members]
    left = np.stack([limits.least - tally, limits.most - tally, limits.room - load], axis=1)[heads]
    affordable = max(budget.free_bytes, GRACE_BYTES) // BYTES_PER_WORK
    subsets = _native.Subsets(min(MOST_WORK + MOST_WORK_PER_ITEM * len(model), affordable))
    for first in range(0, len(left), GROUPS_PER_POLL):
        budget.poll_set_up()
        last = first + GROUPS_PER_POLL
        if not subsets.add(items, starts[first : last + 1], left[first:last]):
            return None
    if not np.diff(subsets.starts()).all():
        raise Infeasible

    def counts(chosen: Positions) -> Counts:
        taken = form.fewest.copy()
        taken[members[subsets.items_of(chosen)]] = 1
        return taken

    run.lead = math.inf
    options = Options(subsets.sums().reshape(-1, 2), subsets.starts(), counts)
    return pick_options(options, row, search, run)


def _is_for_groups(constraint: Constraint) -> bool:
    return constraint.is_count or bool(constraint.groups and constraint.column)


def _leaders(rules: list[Constraint], size: int) -> Positions | None:
    """Gives each item's group by its first item, or None if two groups overlap in part."""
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
    """Gathers each group's cap on the row's weights and its range for one tally, if that is all."""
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


GROUP_SUBSETS = Engine("multiple-choice", SUMS_ALONE, _start)
