"""This way lists the K best choices of any model, after H. Hamacher and M. Queyranne (1985).

The choices are split into boxes. Each box knows its best choice, which has been given out, and its
second best, which waits. Once that is given out too, the box is cut in two between them.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from ksa.analysis.goal_models import standing
from ksa.analysis.lists.box import Box
from ksa.analysis.lists.wishes import Listing, Next
from ksa.engines.forms.useful_copies import NoLimit, UsefulCopies
from ksa.errors import Infeasible
from ksa.model.sizes import Counts

BYTES_PER_ITEM = 32  # of a choice that waits, with its box


class _Waiting(NamedTuple):
    losses: tuple[int, ...]  # the gains' negatives, for the heap
    serial: int
    found: Next
    box: Box
    given: list[Counts]  # the box's better choice, if it has one


class _Boxes:
    def __init__(self, listing: Listing) -> None:
        model = listing.model
        if model.is_unlimited and not (model.has_goals or model.bin_rules):
            copies = UsefulCopies(model, listing.budget, spare=listing.wishes.size)
            copies.close_by_rows()
            model = copies.limited_model()  # each search limits what is still open
        self._model, self._listing, self._serial = model, listing, count()
        self.whole = Box(*model.ranges())
        self.waiting: list[_Waiting] = []
        self.is_sure = True  # every box's waiting choice is proven

    def search_beyond(self, box: Box, given: list[Counts]) -> None:
        """Searches for the best choices of a box other than these."""
        box = box._replace(most=self._listing.without_the_used_up(box.most))
        parts = [(box, [counts for counts in given if (counts <= box.most).all()])]
        while parts:
            box, given = parts.pop()
            if not given:
                self._search(box, None)
                continue
            if len(given) == 1:
                for part, corner in box.around(given[0]):
                    self._search(part, corner)
                continue
            item = int(np.flatnonzero(given[0] != given[-1])[0])
            edge = min(given[0][item], given[-1][item])
            parts.append((box.cut(item, fewest=edge + 1), [g for g in given if g[item] > edge]))
            parts.append((box.cut(item, most=edge), [g for g in given if g[item] <= edge]))

    def _search(self, box: Box, given: Counts | None) -> None:
        model = box.model_without(given, self._model)
        try:
            search = self._listing.search(model)
        except Infeasible:
            return
        except NoLimit as error:
            self.is_sure, self._listing.note = False, str(error)
            return
        self.is_sure &= search.is_proven
        if search.best is not None:
            losses = tuple(-gain for gain in standing(model, search.best.counts))
            found = Next(search.best, search.engine, search.threads, True)
            better = [] if given is None else [given]
            heapq.heappush(self.waiting, _Waiting(losses, next(self._serial), found, box, better))
            self._listing.budget.claim(BYTES_PER_ITEM * len(model))


def from_boxes(listing: Listing) -> Iterator[Next]:
    boxes = _Boxes(listing)
    box, given = boxes.whole, list(listing.given)
    while True:
        is_searched = False
        with listing.budget.until_stopped():
            boxes.search_beyond(box, given)
            is_searched = True
        boxes.is_sure &= is_searched
        if not boxes.waiting:
            if boxes.is_sure:
                raise Infeasible
            return
        _, _, found, box, given = heapq.heappop(boxes.waiting)
        counts = found.choice.counts
        if (listing.without_the_used_up(counts) == counts).all():  # else its box is searched anew
            given = [*given, counts]
            yield found._replace(is_proven=boxes.is_sure)
