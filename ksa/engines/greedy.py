"""A large model gets its greedy start at once, and any other gets it as a last resort."""

from contextlib import suppress

import numpy as np

from ksa.engines.forms.sparse import ONE_GOAL, SparseForm, sparse_bytes, sparse_form
from ksa.engines.forms.start import (
    BYTES_PER_ITEM,
    keep_start,
    passes_within,
    start_of,
    usual_passes,
    usual_start,
)
from ksa.lowering.shortening import TooLong
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.model.model import Model
from ksa.search.budget import Budget, Stopped
from ksa.search.engine import Engine
from ksa.search.state import Search

# A smaller model gets it only if its search is stopped, since it then takes a moment.
FEW_TERMS, LAST_SECONDS = 300_000, 0.1


def _is_large(model: Model) -> bool:
    return model.terms + len(model) > FEW_TERMS


def start_if_large(search: Search, run: object = None) -> None:
    model, budget = search.model, search.budget
    if model.sums <= 1 and not model.features & {"links", "knapsacks", "pairs"}:
        return  # the engine for one sum is as quick
    if _is_large(model) and budget.admits(2 * sparse_bytes(model) + BYTES_PER_ITEM * len(model)):
        with suppress(TooLong):
            form = search.form(sparse_form)
            if (passes := passes_within(form, budget.seconds_left)) == usual_passes(form):
                keep_start(search.form(usual_start), search)
            else:
                keep_start(start_of(form, budget, passes), search)


GREEDY = Engine("greedy", ONE_GOAL, start_if_large)


def as_a_last_resort(search: Search) -> None:
    """Gives a search that ends without a proof the greedy start, even if its budget is spent."""
    moment, search.engine = Budget(LAST_SECONDS), search.engine or GREEDY.name
    with search.budget.until_stopped():
        if not _is_large(search.model):
            with suppress(TooLong, Stopped):
                form = SparseForm(search.counts, moment)
                keep_start(start_of(form, moment, passes_within(form, moment.seconds_left)), search)
        if search.best is None:
            _keep_what_must_be_taken(search)


def _keep_what_must_be_taken(search: Search) -> None:
    fewest = search.counts.fewest
    (items,) = fewest.nonzero()
    loads = np.stack([np.zeros_like(items), items, fewest[items]], axis=1)
    choice = Choice(fewest, loads if search.model.knapsacks else None)
    if not check(search.model, *choice).faults:
        search.keep(choice)
