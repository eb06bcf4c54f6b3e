"""This module finds a first choice, a bound and prices for any model, in a few passes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.engines.forms.sparse import SparseForm, sparse_form
from ksa.errors import Infeasible
from ksa.model.choices import Choice, choice_of_loads
from ksa.search.budget import Budget
from ksa.search.state import Search

FEWEST_PASSES, MOST_PASSES, MOST_PRICED_TERMS = 12, 60, 30_000_000
BYTES_PER_ITEM = 140  # beside a second copy of the form, item by item
TERMS_PER_LINK = 6  # what a pair or a rule between two items costs
SECONDS_PER_PRICED_TERM = 1e-8  # several times what it takes, to leave time for the choice


class Start(NamedTuple):
    choice: Choice | None
    bound: int | None  # unless the form's rows are rounded
    prices: NDArray[np.float64]
    reduced_gains: NDArray[np.float64]


def _terms(form: SparseForm) -> int:
    links = len(form.needs) + len(form.rivals) + len(form.pairs.first)
    return len(form.items) + len(form) + TERMS_PER_LINK * links + 1


def usual_passes(form: SparseForm) -> int:
    return min(max(MOST_PRICED_TERMS // _terms(form), FEWEST_PASSES), MOST_PASSES)


def passes_within(form: SparseForm, seconds: float) -> int:
    passes = seconds / (SECONDS_PER_PRICED_TERM * _terms(form))
    return math.floor(max(1, min(usual_passes(form), passes)))


def start_of(form: SparseForm, budget: Budget, passes: int) -> Start:
    budget.claim(held := form.bytes + BYTES_PER_ITEM * len(form))
    loads, bound, *guide = form.native(budget).greedy(passes, budget.poll_set_up)
    budget.claim(-held)
    choice = None if loads is None else choice_of_loads(loads.reshape(-1, 3), len(form))
    if choice and not len(form.capacities):
        choice = Choice(choice.counts)
    return Start(choice, bound * form.gain_unit if form.is_exact else None, *guide)


def usual_start(search: Search) -> Start:
    form = search.form(sparse_form)
    return start_of(form, search.budget, usual_passes(form))


def keep_start(start: Start, search: Search) -> None:
    if start.bound is not None:
        if start.bound < search.counts.least_gain:
            raise Infeasible
        search.tighten(min(start.bound, search.counts.bound))
    if start.choice is not None:
        search.keep(start.choice)
