"""The K best distinct choices, after H. Hamacher and M. Queyranne (1985).

The choices are split into boxes. Each box knows its best choice, which has been given out, and its
second best, which waits. Once that is given out too, the box is cut in two between them.
"""

import heapq
import warnings
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from ksa.errors import Infeasible, KsaWarning
from ksa.instance import Instance
from ksa.machine import cpu_name
from ksa.model.choices import Choice
from ksa.model.decimals import Column
from ksa.model.linear import Constraint, Counts, Model
from ksa.result import Result
from ksa.solvers.arguments import whole_number
from ksa.solvers.budget import Budget
from ksa.solvers.checked_results import checked_result
from ksa.solvers.forms.useful_copies import NoLimit, UsefulCopies
from ksa.solvers.search import Search, Watcher
from ksa.solvers.solve import budget_of, exact_result, explained_search, search_model

BYTES_PER_ITEM = 32  # of a choice that waits, with its box
BYTES_PER_LISTED = 150  # an item or a sum of a result
MOST_RANKS = 100_000


class _Box(NamedTuple):
    fewest: Counts
    most: Counts

    def cut(self, item: int, fewest: int | None = None, most: int | None = None) -> "_Box":
        box = _Box(self.fewest.copy(), self.most.copy())
        for side, value in zip(box, (fewest, most), strict=True):
            side[item] = side[item] if value is None else value
        return box


class _Waiting(NamedTuple):
    loss: int  # the gain's negative, for the heap
    serial: int
    choice: Choice
    engine: str | None
    threads: int
    box: _Box
    given: Counts | None  # the box's better choice, if it has one


class _Ranking:
    def __init__(self, model: Model, ranks: int, budget: Budget) -> None:
        if model.is_unlimited:
            copies = UsefulCopies(model, budget, spare=ranks)
            copies.close_by_rows()
            model = copies.limited_model()  # each search limits what is still open
        self._model, self._budget, self._serial = model, budget, count()
        self.whole = _Box(*model.ranges())
        self.waiting: list[_Waiting] = []
        self.is_sure = True  # every box's waiting choice is proven

    def go_on_from(self, counts: Counts, box: _Box, earlier: Counts | None) -> None:
        if earlier is None:
            return self._search_beyond(box, counts)
        item = int(np.flatnonzero(counts != earlier)[0])
        low, high = sorted((counts, earlier), key=lambda one: int(one[item]))
        self._search_beyond(box.cut(item, most=low[item]), low)
        self._search_beyond(box.cut(item, fewest=low[item] + 1), high)

    def _search_beyond(self, box: _Box, given: Counts) -> None:
        """For the best choices of a box but one. A linear row can bar only a corner of a box."""
        for item in np.flatnonzero((box.fewest < given) & (given < box.most)).tolist():
            self._search(box.cut(item, most=given[item] - 1), None)
            self._search(box.cut(item, fewest=given[item] + 1), None)
            box = box.cut(item, given[item], given[item])
        if (box.fewest < box.most).any():
            self._search(box, given)

    def _search(self, box: _Box, given: Counts | None) -> None:
        budget, model = self._budget, replace(self._model, fewest=box.fewest, copies=box.most)
        budget.poll()
        if given is not None:
            signs = np.where(given == box.most, 1, -1) * (box.fewest < box.most)
            limit = sum((signs * given).tolist()) - 1
            bar = Constraint("another choice", Column(signs), "<=", limit, len(given), None, "")
            model = replace(model, constraints=(*model.constraints, bar))
        try:
            search = search_model(model, part := budget.part())
        except Infeasible:
            return
        except NoLimit:
            self.is_sure = False
            return
        budget.stop, self.is_sure = part.stop, self.is_sure and search.is_proven
        if search.best is not None:
            found = search.best, search.engine, search.threads, box, given
            heapq.heappush(self.waiting, _Waiting(-int(search.gain), next(self._serial), *found))
            budget.claim(BYTES_PER_ITEM * len(model))


def solve_top(
    instance: Instance,
    k: int,
    time_limit: float | None = None,
    *,
    memory_limit: float | None = None,
    workers: int | None = None,
) -> list[Result]:
    """The k best distinct choices, best first, or all of them where there are fewer.

    `time_limit` is for them all. The status "optimal" means that no choice outside the earlier ones
    is better; the list ends with the first result that lacks this proof.
    """
    return ranked(instance, k, budget_of(time_limit, memory_limit, workers))


def ranked(
    instance: Instance, k: int, budget: Budget, watcher: Watcher | None = None
) -> list[Result]:
    k = whole_number(k, "the number of choices", 1, MOST_RANKS)
    first = explained_search(instance, budget, None, watcher)
    results, is_complete = [replace(exact_result(instance, first), rank=1)], False
    budget.release_all()
    if first.is_proven and k > 1:
        with budget.until_stopped():
            is_complete = _add_ranks(instance, k, first, results)
    if len(results) < k and not is_complete:
        causes = {"finished": "a proof was lacking", "interrupted": "it was interrupted"}
        cause = causes.get(budget.stop, f"of the {budget.stop}")
        message = f"the search ended after {len(results)} of {k} choices, because {cause}"
        warnings.warn(f"{message}; there may be more", KsaWarning, stacklevel=3)
    return results


def _add_ranks(instance: Instance, k: int, first: Search, results: list[Result]) -> bool:
    """Whether no further choice exists."""
    assert first.best is not None
    budget, ranking = first.budget, _Ranking(instance.model, k, first.budget)
    counts, gain, box, earlier = first.best.counts, int(first.gain), ranking.whole, None
    while len(results) < k and ranking.is_sure:
        is_searched = False
        with budget.until_stopped():
            budget.claim(BYTES_PER_LISTED * (len(results[-1].items) + len(results[-1].constraints)))
            ranking.go_on_from(counts, box, earlier)
            is_searched = True
        ranking.is_sure &= is_searched
        if not ranking.waiting:
            return ranking.is_sure
        loss, _, choice, engine, threads, box, earlier = heapq.heappop(ranking.waiting)
        bound = -loss if ranking.is_sure else gain
        if -loss > gain:  # it refutes another solver's proof, and so every rank before it
            results.clear()
            bound, ranking.is_sure = first.forms.counts.bound, False
        details = {"method": "exact", "engine": engine, "device": "cpu", "stop": budget.stop}
        details |= {"device_name": cpu_name(threads)}
        result = checked_result(instance, choice, max(bound, -loss), budget, details)
        results.append(replace(result, rank=len(results) + 1))
        counts, gain = choice.counts, -loss
    return False
