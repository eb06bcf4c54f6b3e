"""One limit, and at most or exactly one item of each group: the multiple-choice knapsack."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.engines.forms.bundles import bundles
from ksa.engines.forms.matrix import NATIVE_BITS, Row, row_of
from ksa.engines.forms.zero_one import Forms
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.model.decimals import total
from ksa.model.linear import Constraint, Counts, Positions
from ksa.search.counts import CLASH, CountsForm
from ksa.search.engine import Engine
from ksa.search.state import Search

BYTES_PER_OPTION = 150

_NO_GROUP = -1


class GroupsForm(NamedTuple):
    counts: CountsForm
    row: Row
    groups: Positions  # each item's, or _NO_GROUP
    is_needed: Positions  # for each group, whether it must give an item


def _takes(forms: Forms) -> GroupsForm | None:
    form, model = forms.counts, forms.model
    choices = [one for one in model.constraints if _picks_one(one)]
    limits = [one for one in model.constraints if not _picks_one(one)]
    if not choices or (row := only_row(form, limits)) is None:
        return None
    groups, needed, first = np.full(len(model), _NO_GROUP), [], 0
    for one in choices:
        if (groups[one.positions] != _NO_GROUP).any():
            return None
        sizes = np.diff(one.starts, append=len(one.column))
        groups[one.positions] = first + np.repeat(np.arange(len(sizes)), sizes)
        needed.append(np.full(len(sizes), one.sense == "="))
        first += len(sizes)
    return GroupsForm(form, row, groups, np.concatenate(needed))


def only_row(form: CountsForm, limits: list[Constraint]) -> Row | None:
    """The one inequality beside the groups, if there is nothing else and the sums are short."""
    model = form.model
    if model.knapsacks or model.links() or model.pairs or len(limits) > 1:
        return None
    if limits and (limits[0].groups or limits[0].sense == "="):
        return None
    row = row_of(limits[0]) if limits else Row(np.zeros(len(model), dtype=np.int64), 0)
    spans = (total(abs(values), form.most) for values in (form.gains, row.weights))
    return row if max(spans) >> NATIVE_BITS == 0 else None


def _picks_one(constraint: Constraint) -> bool:
    return constraint.is_count and constraint.limit == 1 and constraint.sense != ">="


def _run(shape: GroupsForm, search: Search) -> None:
    form = shape.counts
    owners, copies, groups = _options(form, shape)
    # An option that takes nothing belongs to one item more, which has no copies.
    columns = [np.append(column, 0)[owners] * copies for column in (form.gains, shape.row.weights)]
    rows = np.stack(columns, 1).astype(np.int64, copy=False)
    starts = np.flatnonzero(np.diff(groups, prepend=-1, append=-1))
    chosen = best_options(form, shape.row, rows, starts, search)
    counts = np.append(form.fewest, 0)
    np.add.at(counts, owners[chosen], copies[chosen])
    search.keep(Choice(counts[:-1]), form.gain(counts[:-1]))


def best_options(
    form: CountsForm,
    row: Row,
    options: NDArray[np.int64],
    starts: Positions,
    search: Search,
) -> Positions:
    """One of each group's (profit, weight), beside what must be taken."""
    budget = search.budget
    budget.claim(BYTES_PER_OPTION * len(options))
    capacity = row.capacity - total(row.weights, form.fewest)
    if int(np.minimum.reduceat(options[:, 1], starts[:-1]).sum()) > capacity:
        raise Infeasible(CLASH)
    budget.poll_set_up()
    solver = _native.MultipleChoice(
        options, starts, min(capacity, 1 << NATIVE_BITS), budget.free_bytes
    )
    packed = form.gain(form.fewest)

    def poll() -> None:
        search.tighten(packed + solver.bound)
        search.report(packed + solver.profit)
        budget.poll()

    with budget.until_stopped():
        if not solver.solve(poll):
            budget.stop = "memory limit"
    search.tighten(packed + solver.bound)
    return solver.chosen()


def _options(form: CountsForm, shape: GroupsForm) -> tuple[Positions, Counts, Positions]:
    """Group by group, each option's item and copies. A bundle of other items is a group too."""
    _, _, groups, is_needed = shape
    count, is_grouped = len(is_needed), groups != _NO_GROUP
    taken = np.bincount(groups[is_grouped], np.minimum(form.fewest[is_grouped], 2), count)
    members = np.flatnonzero(is_grouped & (form.most > 0))
    members = members[taken[groups[members]] == 0]
    is_open = is_needed & (taken == 0)
    if (taken > 1).any() or (is_open & (np.bincount(groups[members], minlength=count) == 0)).any():
        raise Infeasible(CLASH)
    others = np.flatnonzero(~is_grouped & (form.most > form.fewest))
    bundled, sizes = bundles(others, (form.most - form.fewest)[others])
    own_groups = count + np.arange(len(bundled))
    optional = np.concatenate([np.flatnonzero(~is_open), own_groups])
    owners = np.concatenate([np.full(len(optional), len(groups)), members, bundled])
    copies = np.concatenate([np.zeros_like(optional), np.ones_like(members), sizes])
    numbers = np.concatenate([optional, groups[members], own_groups])
    order = np.argsort(numbers, kind="stable")
    return owners[order], copies[order], numbers[order]


MULTIPLE_CHOICE = Engine("multiple-choice", _takes, _run)
