"""This way lists choices that differ enough by a search each, with a row for each earlier one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ksa.analysis.lists.wishes import Listing, Next
from ksa.model.decimals import Column
from ksa.model.rules.sums import Constraint

BYTES_PER_ITEM = 16


def one_by_one(listing: Listing) -> Iterator[Next]:
    model, differ, rows = listing.model, listing.wishes.differ, list(listing.model.rules)
    assert differ is not None
    while True:
        for counts in listing.given[len(rows) - len(model.rules) :]:
            listing.budget.claim(BYTES_PER_ITEM * len(model))
            lacking = Column((counts == 0).astype(np.int64))
            rows.append(Constraint("new items", lacking, ">=", differ, len(model), None, ""))
        copies = listing.without_the_used_up(model.available())
        search = listing.search(replace(model, rules=tuple(rows), copies=copies))
        if search.best is None:
            return
        yield Next(search.best, search.engine, search.threads, search.is_proven)
