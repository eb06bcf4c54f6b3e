"""The greedy start of any model: at once for a large one, and else as a last resort."""

from contextlib import suppress

import numpy as np

from ksa.engines.forms.sparse import SparseForm, TooLong, sparse_bytes
from ksa.engines.forms.start import BYTES_PER_ITEM, Start, passes_within, start_of, usual_passes
from ksa.engines.forms.zero_one import Forms
from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.search.budget import Budget, Stopped
from ksa.search.counts import CLASH, CountsForm
from ksa.search.engine import Engine
from ksa.search.state import Search

# A smaller model gets it only if its search is stopped, since it then takes a moment.
FEW_TERMS, LAST_SECONDS = 300_000, 0.1


def _is_large(forms: Forms) -> bool:
    return forms.model.terms + len(forms.model) > FEW_TERMS


def _takes(forms: Forms) -> SparseForm | None:
    model = forms.model
    if model.sums <= 1 and not (model.links() or model.knapsacks or model.pairs):
        # The engine for one sum is as quick.
        return None
    if _is_large(forms) and forms.budget.admits(
        2 * sparse_bytes(model) + BYTES_PER_ITEM * len(model)
    ):
        with suppress(TooLong):
            return forms.sparse
    return None


def _run(form: SparseForm, search: Search) -> None:
    passes = passes_within(form, search.budget.seconds_left)
    is_usual = passes == usual_passes(form)
    keep_start(search.forms.start if is_usual else start_of(form, search.budget, passes), search)


def keep_start(start: Start, search: Search) -> None:
    counts = search.forms.counts
    if start.bound is not None:
        if start.bound < counts.least_gain:
            raise Infeasible(CLASH)
        search.tighten(min(start.bound, counts.bound))
    if start.choice is not None:
        search.keep(start.choice, counts.gain(start.choice.counts))


GREEDY = Engine("greedy", _takes, _run)


def as_a_last_resort(search: Search) -> None:
    """For a search that ends without a proof. Its budget may be spent."""
    forms, moment = search.forms, Budget(LAST_SECONDS)
    search.engine = search.engine or GREEDY.name
    try:
        if not _is_large(forms):
            with suppress(TooLong, Stopped):
                form = SparseForm(forms.counts, moment)
                passes = passes_within(form, moment.seconds_left)
                keep_start(start_of(form, moment, passes), search)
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
