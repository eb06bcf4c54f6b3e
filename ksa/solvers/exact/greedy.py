"""A first choice and a bound for any model, in a few passes over its terms."""

from contextlib import suppress

import numpy as np

from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.choices import Choice, choice_of_loads
from ksa.solvers.budget import Budget, Stopped
from ksa.solvers.exact.engine import Engine
from ksa.solvers.forms.counts import CLASH, CountsForm
from ksa.solvers.forms.forms import Forms
from ksa.solvers.forms.sparse import SparseForm, TooLong, sparse_bytes
from ksa.solvers.search import Search

# A smaller model gets it only if its search is stopped, since it then takes a moment.
FEW_TERMS, LAST_SECONDS = 300_000, 0.1
FEWEST_PASSES, MOST_PASSES, MOST_PRICED_TERMS = 12, 60, 30_000_000
SECONDS_PER_PRICED_TERM = 1e-8  # several times what it takes, to leave time for the choice
BYTES_PER_ITEM = 140  # beside two sparse forms, by row and by item


def _is_large(forms: Forms) -> bool:
    return forms.model.terms + len(forms.model) > FEW_TERMS


def _takes(forms: Forms) -> SparseForm | None:
    model = forms.model
    if model.sums <= 1 and not (model.pairs() or model.knapsacks):  # that engine is as quick
        return None
    if _is_large(forms) and forms.budget.admits(
        2 * sparse_bytes(model) + BYTES_PER_ITEM * len(model)
    ):
        with suppress(TooLong):
            return forms.sparse
    return None


def _run(form: SparseForm, search: Search) -> None:
    _pack(form, search, search.budget)


def _pack(form: SparseForm, search: Search, budget: Budget) -> None:
    counts, model, native = search.forms.counts, search.forms.model, form.native(budget)
    terms = len(form.items) + len(form) + 1
    passes = min(max(MOST_PRICED_TERMS // terms, FEWEST_PASSES), MOST_PASSES)
    passes = int(max(1, min(passes, budget.seconds_left / (SECONDS_PER_PRICED_TERM * terms))))
    loads, bound = native.greedy(passes, budget.poll_set_up)
    if form.is_exact:
        if bound * form.gain_unit < counts.least_gain:
            raise Infeasible(CLASH)
        search.tighten(min(bound * form.gain_unit, counts.bound))
    if loads is not None:
        choice = choice_of_loads(loads.reshape(-1, 3), len(model))
        search.keep(
            choice if model.knapsacks else Choice(choice.counts), counts.gain(choice.counts)
        )


GREEDY = Engine("greedy", _takes, _run)


def as_a_last_resort(search: Search) -> None:
    """For a search that ends without a proof. Its budget may be spent."""
    forms, moment = search.forms, Budget(LAST_SECONDS)
    search.engine = search.engine or GREEDY.name
    try:
        if not _is_large(forms):
            with suppress(TooLong, Stopped):
                _pack(SparseForm(forms.counts, moment), search, moment)
        if search.best is None and (least := _least_choice(forms.counts)):
            search.keep(least, forms.counts.gain(least.counts))
    except KeyboardInterrupt:
        search.budget.stop = "interrupted"


def _least_choice(form: CountsForm) -> Choice | None:
    """Only what must be taken, if that keeps the rules."""
    (items,) = form.fewest.nonzero()
    loads = np.stack([0 * items, items, form.fewest[items]], axis=1)
    choice = Choice(form.fewest, loads if form.model.knapsacks else None)
    return None if check(form.model, *choice).faults else choice
