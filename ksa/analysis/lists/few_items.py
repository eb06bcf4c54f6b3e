"""This way lists choices of few items each, such as line-ups, many at a time."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ksa.analysis.goal_models import sides, weighted
from ksa.analysis.lists.wishes import Listing, Next
from ksa.engines.forms.open_items import open_items
from ksa.engines.matching.form import Aim, matching_form
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice

ENGINE = "enumeration"
# In steps of a few nanoseconds: about what the other ways would take for a choice.
FIRST_WORK, WORK_PER_CHOICE, WORK_PER_VARIED_CHOICE = 1 << 22, 1 << 19, 1 << 25
FIRST_VARIED_CHOICES = 8


def of_few_items(listing: Listing) -> Iterator[Next]:
    model, (size, differ, most_uses), budget = listing.model, listing.wishes, listing.budget
    if model.target is not None or model.is_unlimited:
        return
    if (matching := matching_form(model, budget)) and matching.aim != Aim.PROFIT:
        return  # no bound helps there
    model = reduce(weighted, model.then, sides(model)[0]).model
    if (form := open_items(model, budget)) is None or not len(form):
        return

    def poll() -> None:
        listing.show()
        budget.poll()

    wishes = min(differ or 0, len(form) + 1), most_uses or size
    lister = _native.Lister(form.native(poll), *wishes, budget.free_bytes, poll)
    for counts in listing.given:
        lister.give(np.flatnonzero(counts[form.items]).tolist())
    if most_uses and form.fixed.any():  # those are in every choice
        size = most_uses
    while (wanted := size - len(listing.given)) > 0:
        work = FIRST_WORK + WORK_PER_CHOICE * size
        if differ:
            work += WORK_PER_VARIED_CHOICE * (FIRST_VARIED_CHOICES + len(listing.given))
        if (found := lister.next(wanted, work)) is None:
            return
        for items in found:
            yield Next(Choice(form.counts(np.array(items, np.int64))), ENGINE, 1, True)
        if not found:
            break
    raise Infeasible
