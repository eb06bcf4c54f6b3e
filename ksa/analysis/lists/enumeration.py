"""This way lists many choices at a time: by their items where those are few, or else by flips."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from ksa.analysis.goal_models import sides, weighted
from ksa.analysis.lists.wishes import Listing, Next
from ksa.engines.forms.open_items import OpenItems, open_items
from ksa.engines.matching.form import Aim, matching_form
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice

ENGINE = "enumeration"
# In steps of a few nanoseconds: about what the other ways would take for a choice.
FIRST_WORK, WORK_PER_CHOICE, WORK_PER_VARIED_CHOICE = 1 << 22, 1 << 19, 1 << 25
WORK_PER_FLIPPED_CHOICE, FIRST_VARIED_CHOICES = 1 << 23, 8
POOL_BYTES, BYTES_PER_ITEM = 10**7, 400


def by_enumeration(listing: Listing) -> Iterator[Next]:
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

    matrix, least_new = form.native(poll), min(differ or 0, len(form) + 1)
    if most_uses and form.fixed.any():  # those are in every choice
        size = most_uses
    lister = _native.Lister(matrix, least_new, most_uses or size, budget.free_bytes, poll)
    yield from _listed(lister, form, listing, size, WORK_PER_VARIED_CHOICE)
    del lister
    needed = (
        _native.FLIP_TABLE_BYTES + POOL_BYTES + (BYTES_PER_ITEM + size * bool(differ)) * len(form)
    )
    if not most_uses and budget.admits(needed):
        flips = _native.FlipLister(matrix, least_new, poll)
        work = WORK_PER_FLIPPED_CHOICE // max(len(form.rows) - 1, 1) ** 2  # its bound fades
        yield from _listed(flips, form, listing, size, work)


def _listed(
    lister: _native.Lister, form: OpenItems, listing: Listing, size: int, varied_work: int
) -> Iterator[Next]:
    for counts in listing.given:
        lister.give(np.flatnonzero(counts[form.items]).tolist())
    while (wanted := size - len(listing.given)) > 0:
        work = FIRST_WORK + WORK_PER_CHOICE * size
        if listing.wishes.differ:
            work += varied_work * (FIRST_VARIED_CHOICES + len(listing.given))
        if (found := lister.next(wanted, work)) is None:
            return
        for items in found:
            yield Next(Choice(form.counts(np.array(items, np.int64))), ENGINE, 1, True)
        if not found:
            break
    raise Infeasible
