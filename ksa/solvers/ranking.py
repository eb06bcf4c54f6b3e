"""The K best distinct choices, after H. Hamacher and M. Queyranne (1985).

The choices are split into boxes. Each box knows its best choice, which has been given out, and its
second best, which waits. Once that is given out too, the box is cut in two between them.
"""

import heapq
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from ksa.errors import Infeasible, KsaWarning, Unfinished
from ksa.instance import Instance
from ksa.model.decimals import Column, Number
from ksa.model.linear import Constraint, Counts, Model
from ksa.result import Result, Stop
from ksa.solvers.checked_results import checked_result, choice_of
from ksa.solvers.forms.useful_copies import bounded
from ksa.solvers.search import Callback, Watcher, checked_instance, whole_number
from ksa.solvers.solve import solve_watched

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
    order: tuple[int, int]
    result: Result
    box: _Box
    given: Counts | None  # the box's better choice, if it has one


class _Ranking:
    def __init__(
        self,
        instance: Instance,
        ranks: int,
        deadline: float | None,
        limits: tuple[float | None, int | None],
    ) -> None:
        self._instance, self._model = instance, bounded(instance.model, spare=ranks)
        self._deadline, self._limits, self._serial = deadline, limits, count()
        self.waiting: list[_Waiting] = []
        self.stop: Stop = "finished"
        self.is_sure = True  # every box's waiting choice is proven

    def whole(self) -> _Box:
        return _Box(*self._model.ranges())

    def search_beyond(self, box: _Box, given: Counts) -> None:
        """For the best choices of a box but one. A linear row can bar only a corner of a box."""
        for item in np.flatnonzero((box.fewest < given) & (given < box.most)).tolist():
            self._search(box.cut(item, most=given[item] - 1), None)
            self._search(box.cut(item, fewest=given[item] + 1), None)
            box = box.cut(item, given[item], given[item])
        if (box.fewest < box.most).any():
            self._search(box, given)

    def _search(self, box: _Box, given: Counts | None) -> None:
        model = replace(self._model, fewest=box.fewest, copies=box.most)
        if given is not None:
            signs = np.where(given == box.most, 1, -1) * (box.fewest < box.most)
            limit = sum((signs * given).tolist()) - 1
            bar = Constraint("another choice", Column(signs), "<=", limit, len(given), None, "")
            model = replace(model, constraints=(*model.constraints, bar))
        if (found := self._solve(model)) is None:
            return
        order = -model.gain(found.profit), next(self._serial)
        heapq.heappush(self.waiting, _Waiting(order, found, box, given))

    def _solve(self, model: Model) -> Result | None:
        left = None if self._deadline is None else self._deadline - time.perf_counter()
        if self.stop == "finished" and left is not None and left <= 0:
            self.stop = "time limit"
        try:
            if self.stop == "finished":
                part = Instance.of(model, self._instance.name)
                found = solve_watched(part, left, *self._limits, explains=False)
                self.stop, self.is_sure = found.stop, self.is_sure and found.status == "optimal"
                return found
        except Infeasible:
            return None
        except Unfinished:
            self.stop = "time limit" if left else "memory limit"
        except KeyboardInterrupt:
            self.stop = "interrupted"
        self.is_sure = False
        return None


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
    return list(ranked(instance, k, time_limit, memory_limit, workers))


def ranked(
    instance: Instance,
    k: int,
    time_limit: float | None,
    memory_limit: float | None,
    workers: int | None,
    callback: Callback | None = None,
    watcher: Watcher | None = None,
) -> Iterator[Result]:
    k, size = (
        whole_number(k, "the number of choices", 1, MOST_RANKS),
        len(checked_instance(instance)),
    )
    started = time.perf_counter()
    last = solve_watched(instance, time_limit, memory_limit, workers, callback, watcher)
    yield replace(last, rank=1)
    deadline = None if time_limit is None else started + time_limit
    ranking = _Ranking(instance, k, deadline, (memory_limit, workers))
    ranking.stop, box, earlier, rank = last.stop, ranking.whole(), None, 1
    while rank < k and last.status == "optimal" and ranking.is_sure:
        counts = choice_of(last, size)[0]
        if earlier is not None:
            item = int(np.flatnonzero(counts != earlier)[0])
            low, high = sorted((counts, earlier), key=lambda one: int(one[item]))
            ranking.search_beyond(box.cut(item, most=low[item]), low)
            ranking.search_beyond(box.cut(item, fewest=low[item] + 1), high)
        else:
            ranking.search_beyond(box, counts)
        if not ranking.waiting:
            break
        _, found, box, earlier = heapq.heappop(ranking.waiting)
        bound: Number = found.profit if ranking.is_sure else last.profit
        rank += 1
        last = checked_result(
            instance,
            *choice_of(found, size),
            bound,
            method=found.method,
            engine=found.engine,
            device=found.device,
            device_name=found.device_name,
            stop=ranking.stop,
            seconds=lambda: time.perf_counter() - started,
            rank=rank,
        )
        yield last
    if rank < k and not (ranking.is_sure and last.status == "optimal"):
        cause = "a proof was lacking" if ranking.stop == "finished" else f"of the {ranking.stop}"
        cause = "it was interrupted" if ranking.stop == "interrupted" else cause
        message = (
            f"the search ended after {rank} of {k} choices, because {cause}; there may be more"
        )
        warnings.warn(message, KsaWarning, stacklevel=3)
