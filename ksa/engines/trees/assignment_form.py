"""This form finds jobs and agents among a model's rows, however the user has stated them.

A job is a row that allows one of its items, and an agent is a capacity. No two jobs share an item,
and no two agents do. Every other row stays as a further one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ksa.engines.trees.form import BinaryForm, Rows, rows_of_links
from ksa.lowering.shortening import Longs
from ksa.model.choices import Choice
from ksa.model.sizes import Mask

NONE = -1


class AssignmentForm(NamedTuple):
    binary: BinaryForm
    options: Longs  # a gain, a weight, a job and an agent each, in the order of the jobs
    items: Longs  # one for each option, or NONE where it leaves its job undone
    capacities: Longs
    further: Rows  # over the options

    def items_of(self, options: Longs) -> Longs:
        items: Longs = self.items[options]
        return items.compress(items != NONE)

    def choice(self, options: list[int]) -> Choice:
        return self.binary.choice(self.items_of(np.array(options, dtype=np.int64)))

    def options_of(self, is_taken: Mask) -> Longs:
        """Gives one option for each job. Where a choice does a job twice, it gives the first."""
        jobs, is_an_item = self.options[:, 2], self.items != NONE
        is_done = np.zeros(jobs[-1] + 1, dtype=bool)
        is_done[jobs[is_chosen := is_an_item & is_taken[self.items]]] = True
        options = np.flatnonzero(is_chosen | (~is_an_item & ~is_done[jobs]))
        return options[np.unique(jobs[options], return_index=True)[1]]


def find_assignment(form: BinaryForm, poll: Callable[[], object]) -> AssignmentForm | None:
    """Gives None unless most items belong to jobs, and at least two agents share them."""
    size, rows = len(form), form.rows
    row_of_term, items, weights = rows.terms.T
    sizes, negatives = rows.sizes(), rows.sums((weights < 0).astype(np.int64))
    is_a_count = rows.sums(abs(weights)) == sizes
    allows_one = is_a_count & (negatives == 0) & (rows.limits == 1)
    wants_one = is_a_count & (negatives == sizes) & (rows.limits == -1)

    # A job that must be done at least once is best done just once, if none of its items helps.
    helps = (form.gains > 0) | (np.bincount(items[weights < 0], minlength=size) > 1)
    needs_just_one = wants_one & (rows.sums(helps[items].astype(np.int64)) == 0)
    candidates = np.append(np.flatnonzero(needs_just_one), np.flatnonzero(allows_one))
    job_rows, jobs = _disjoint(rows, candidates, size, poll)
    if 2 * np.count_nonzero(jobs != NONE) < size:
        return None
    job_of_row = _job_with_just_these_items(rows, jobs)
    is_spent = (job_of_row != NONE) & (allows_one | wants_one)
    is_optional = np.ones(len(job_rows) + np.count_nonzero(jobs == NONE), dtype=bool)
    is_optional[job_of_row[is_spent & wants_one]] = False
    jobs[jobs == NONE] = np.arange(len(job_rows), len(is_optional))

    # A budget for everything would crowd out the agents, and a price serves a count well.
    looseness = rows.limits / rows.sums(abs(weights))
    order = np.lexsort([looseness, is_a_count, sizes > 0.7 * size])
    agent_rows, agents = _disjoint(rows, order[((negatives == 0) & ~is_spent)[order]], size, poll)
    if len(agent_rows) < 2:
        return None
    is_spent[agent_rows] = True
    loads, is_a_load = np.zeros(size, dtype=np.int64), np.isin(row_of_term, agent_rows)
    loads[items[is_a_load]] = weights[is_a_load]

    idle = np.tile([0, 0, 0, NONE], (int(is_optional.sum()), 1))
    idle[:, 2] = np.flatnonzero(is_optional)
    options = np.concatenate([np.stack([form.gains, loads, jobs, agents], axis=1), idle])
    order = options[:, 2].argsort(kind="stable")
    further = rows.only(~is_spent).then(rows_of_links(form.rivals, 1))
    further.terms[:, 1] = order.argsort()[further.terms[:, 1]]
    its_items = np.where(order < size, order, NONE)
    return AssignmentForm(form, options[order], its_items, rows.limits[agent_rows], further)


def _disjoint(
    rows: Rows, candidates: Longs, size: int, poll: Callable[[], object]
) -> tuple[Longs, Longs]:
    """Takes each row that shares no item with an earlier one, and gives each item's among those."""
    starts = rows.terms[:, 0].searchsorted(np.arange(len(rows.limits) + 1)).tolist()
    owners, taken = np.full(size, NONE), list[int]()
    for row in candidates.tolist():
        poll()
        items = rows.terms[starts[row] : starts[row + 1], 1]
        if owners[items].max() == NONE:
            owners[items] = len(taken)
            taken.append(row)
    return np.array(taken, dtype=np.int64), owners


def _job_with_just_these_items(rows: Rows, jobs: Longs) -> Longs:
    row_of_term, job_of_term = rows.terms[:, 0], jobs[rows.terms[:, 1]]
    candidates = np.empty(len(rows.limits), dtype=np.int64)
    candidates[row_of_term] = job_of_term
    strays = rows.sums((job_of_term != candidates[row_of_term]).astype(np.int64))
    is_whole = (strays == 0) & (np.bincount(jobs + 1)[candidates + 1] == rows.sizes())
    return np.where(is_whole, candidates, NONE)
