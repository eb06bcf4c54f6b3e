"""This engine solves the multiple-choice knapsack.

That has one limit, and takes at most or exactly one item of each group.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.engines.forms.bundles import bundles
from ksa.engines.forms.matrix import NATIVE_BITS, ROWS_ALONE
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.lowering.dense import Row, row_of
from ksa.model.choices import Choice
from ksa.model.decimals import total
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Mask, Positions
from ksa.search.budget import Stopped
from ksa.search.counts import CountsForm
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

BYTES_PER_OPTION, WORK_PER_STATE = 150, 4
SUMS_ALONE = ROWS_ALONE - {"links"}

_NO_GROUP = -1


class Options(NamedTuple):
    """Holds each option's profit and weight, group by group, beside what must be taken."""

    rows: NDArray[np.int64]
    starts: Positions  # and the end
    counts: Callable[[Positions], Counts]  # of the model, for one option of each group


def _start(search: Search, run: Run) -> Steps | None:
    model = search.model
    choices = [one for one in model.constraints if _picks_one(one)]
    limits = [one for one in model.constraints if not _picks_one(one)]
    if not choices or (row := only_row(form := search.counts, limits)) is None:
        return None
    groups, needed, first = np.full(len(model), _NO_GROUP), [], 0
    for one in choices:
        if (groups[one.positions] != _NO_GROUP).any():
            return None
        sizes = np.diff(one.starts, append=len(one.column))
        groups[one.positions] = first + np.repeat(np.arange(len(sizes)), sizes)
        needed.append(np.full(len(sizes), one.sense == "="))
        first += len(sizes)
    run.lead = math.inf
    return pick_options(_options(form, row, groups, np.concatenate(needed)), row, search, run)


def only_row(form: CountsForm, limits: list[Constraint]) -> Row | None:
    """Gives the one inequality beside the groups, if there is no more and the sums are short."""
    if len(limits) > 1 or (limits and (limits[0].groups or limits[0].sense == "=")):
        return None
    row = row_of(limits[0]) if limits else Row(np.zeros(len(form.model), dtype=np.int64), 0)
    spans = (total(abs(values), form.most) for values in (form.gains, row.weights))
    return row if max(spans) >> NATIVE_BITS == 0 else None


def _picks_one(constraint: Constraint) -> bool:
    return constraint.limit == 1 and constraint.sense != ">=" and constraint.is_count


def pick_options(options: Options, row: Row, search: Search, run: Run) -> Steps:
    form, budget, (rows, starts, counts_of) = search.counts, search.budget, options
    budget.claim(BYTES_PER_OPTION * len(rows))
    capacity = min(row.capacity - total(row.weights, form.fewest), 1 << NATIVE_BITS)
    if int(np.minimum.reduceat(rows[:, 1], starts[:-1]).sum()) > capacity:
        raise Infeasible
    budget.poll_set_up()
    solver = _native.MultipleChoice(rows, starts, capacity, budget.free_bytes)
    packed = form.gain(form.fewest)

    def poll() -> None:
        search.tighten(packed + solver.bound)
        search.report(packed + solver.profit)
        budget.poll()

    try:
        while solver.profit < solver.bound:
            before = solver.work
            if not solver.advance(1 + run.turn // WORK_PER_STATE, poll):
                raise Stopped("memory limit")
            if solver.profit < solver.bound:
                poll()
                yield WORK_PER_STATE * (solver.work - before)
    finally:
        search.tighten(packed + solver.bound)
        search.keep(Choice(counts_of(solver.chosen())))


def _options(form: CountsForm, row: Row, groups: Positions, is_needed: Mask) -> Options:
    """Lists each group's options. A bundle of other items is a group too."""
    count, is_grouped = len(is_needed), groups != _NO_GROUP
    taken = np.bincount(groups[is_grouped], np.minimum(form.fewest[is_grouped], 2), count)
    members = np.flatnonzero(is_grouped & (form.most > 0))
    members = members[taken[groups[members]] == 0]
    is_open = is_needed & (taken == 0)
    if (taken > 1).any() or (is_open & (np.bincount(groups[members], minlength=count) == 0)).any():
        raise Infeasible
    others = np.flatnonzero(~is_grouped & (form.most > form.fewest))
    bundled, sizes = bundles(others, (form.most - form.fewest)[others])
    own_groups = count + np.arange(len(bundled))
    optional = np.concatenate([np.flatnonzero(~is_open), own_groups])
    owners = np.concatenate([np.full(len(optional), len(groups)), members, bundled])
    copies = np.concatenate([np.zeros_like(optional), np.ones_like(members), sizes])
    numbers = np.concatenate([optional, groups[members], own_groups])
    order = np.argsort(numbers, kind="stable")
    owners, copies = owners[order], copies[order]

    def counts(chosen: Positions) -> Counts:
        taken = np.append(form.fewest, 0)
        np.add.at(taken, owners[chosen], copies[chosen])
        return taken[:-1]

    # An option that takes nothing belongs to one item more, which has no copies.
    columns = [np.append(column, 0)[owners] * copies for column in (form.gains, row.weights)]
    starts = np.flatnonzero(np.diff(numbers[order], prepend=-1, append=-1))
    return Options(np.stack(columns, 1).astype(np.int64, copy=False), starts, counts)


MULTIPLE_CHOICE = Engine("multiple-choice", SUMS_ALONE, _start)
