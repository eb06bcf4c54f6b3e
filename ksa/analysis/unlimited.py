"""Unlimited or huge quantities -> as many copies as some best choice needs.

Single rows settle most items. For the others, a *ray* is a mix of them that can be added to a
choice again and again. Items on no ray are limited by some sum of the rows, and those on rays that
lose are limited once any choice is known. For the rest, a bound of integer programming remains.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ksa.analysis.rays import ray_or_prices
from ksa.engines.forms.sparse import TooLong
from ksa.engines.forms.useful_copies import Limit, NoLimit, UsefulCopies, one_limit
from ksa.errors import Infeasible, KsaError, Unbounded
from ksa.instance import Instance
from ksa.model.decimals import Column, Integers, integers, total
from ksa.model.linear import MOST_COPIES, Counts, Model, Positions
from ksa.search.budget import Budget, Stopped
from ksa.search.counts import CLASH
from ksa.search.state import Search

FEW_COPIES = 1000
MOST_CELLS, BYTES_PER_CELL = 1_000_000, 100  # of the rows that are held in Python's integers
MOST_RAYS = 50
FIRST_COPIES, GROWTH = 4, 16

SearchModel = Callable[[Model, Budget], Search]


class EndlessGain(NoLimit):
    goal = "the objective"

    def of(self, instance: Instance) -> KsaError:
        return Unbounded(
            f"{instance.name}: {self.goal} has no limit, since ever more copies of "
            f"{self.label(instance)} improve it; add a rule that limits them, or drop --unlimited"
        )


def has_many_copies(model: Model) -> bool:
    """The textbook knapsack's own form sees to its copies."""
    if model.copies is None or model.is_textbook:
        return False
    return model.is_unlimited or int(model.copies.max(initial=0)) > FEW_COPIES


def with_useful_copies(model: Model, budget: Budget, search_model: SearchModel) -> Model:
    copies = UsefulCopies(model, budget)
    copies.close_by_rows()
    if copies.is_open.any():
        with suppress(*[NoLimit] * (not model.is_unlimited)):  # quantities can stay as they are
            _OpenItems(copies, search_model).close()
    copies.is_open[:] = False
    copies.lower_the_closed()
    return copies.limited_model()


class _OpenItems:
    def __init__(self, copies: UsefulCopies, search_model: SearchModel) -> None:
        self._copies, self._search_model = copies, search_model
        self._model, self._budget = copies.model, copies.budget

    @property
    def _open(self) -> Positions:
        return np.flatnonzero(self._copies.is_open)

    def close(self) -> None:
        copies = self._copies
        self._close_by_sums_of_rows(most_rays=0)
        if not len(self._open):
            return
        if (known := self._any_choice(self._open[:0], enough := self._enough_copies())) is None:
            raise Infeasible(CLASH)
        if len(ray := self._usable_ray(self._open, enough, set())):
            if self._model.is_unlimited:
                raise EndlessGain(int(ray[self._model.gains[ray] > 0][0]))
            while len(ray):
                copies.is_open[ray] = False  # only their quantities limit them
                copies.close_by_rows()
                ray = self._gaining_ray(self._open)
            enough = self._enough_copies() if len(self._open) else 0
        items = self._open
        least = total(self._model.gains, known)
        if pairs := self._model.pair_gains:
            least += pairs.total(known) - pairs.most()
        copies.limits.append(one_limit(-self._model.gains, -least))
        copies.close_by_rows()
        self._close_by_sums_of_rows(MOST_RAYS)
        copies.lower(items, np.full(len(items), enough, dtype=object))
        if len(self._open):
            raise NoLimit(int(self._open[0]))

    def _rows(self) -> list[Limit]:
        """Those with an open item, each by itself."""
        rows, is_open = [], self._copies.is_open
        for limit in self._copies.limits:
            is_touched = np.logical_or.reduceat(is_open[limit.items], limit.starts).tolist()
            spans = pairwise([*limit.starts.tolist(), len(limit.items)])
            for span in (
                slice(*ends) for ends, keep in zip(spans, is_touched, strict=True) if keep
            ):
                items, weights = limit.items[span], limit.weights[span]
                rows.append(limit._replace(items=items, weights=weights, starts=limit.starts[:1]))
                self._budget.poll_set_up()
        cells = len(rows) * int(is_open.sum())
        if cells > MOST_CELLS or not self._budget.admits(BYTES_PER_CELL * cells):
            raise NoLimit(int(self._open[0]))
        return rows

    def _matrix(self, rows: list[Limit], items: Positions) -> Integers:
        places = np.full(len(self._model), -1)
        places[items] = np.arange(len(items))
        matrix = np.zeros((len(rows), len(items) + 1), dtype=object)  # the last is for the others
        for line, row in zip(matrix, rows, strict=True):
            line[places[row.items]] = row.weights.tolist()
        return matrix[:, :-1]

    def _close_by_sums_of_rows(self, most_rays: int) -> None:
        """Limits the items that lie on no ray, unless it meets more than so many rays."""
        if not len(items := self._open):
            return
        matrix = self._matrix(rows := self._rows(), items)
        wanted = np.where((matrix > 0).any(axis=0), 1, 0)  # any other item is a ray by itself
        for _ in range(most_rays + 1):
            ray, prices = ray_or_prices(matrix, wanted, self._poll)
            if ray is None:
                break
            wanted[ray > 0] = 0
        if prices is None:
            return
        weights, most = np.zeros(len(self._model), dtype=object), 0
        for price, row in zip(prices.tolist(), rows, strict=True):
            weights[row.items] += price * row.weights.astype(object)
            most += price * row.most
        self._copies.keep_within(one_limit(integers(weights), most))
        self._copies.close_by_rows()

    def _poll(self) -> None:
        self._budget.poll_set_up()

    def _gaining_ray(self, items: Positions) -> Positions:
        """The items on one, or none."""
        if not len(items):
            return items
        matrix = self._matrix(self._rows(), items)
        ray = ray_or_prices(matrix, self._model.gains[items], self._poll).ray
        return items[:0] if ray is None else items[ray > 0]

    def _usable_ray(self, items: Positions, enough: int, seen: set[bytes]) -> Positions:
        """Rules between items may keep those of a gaining ray apart. Any other then lacks one."""
        if items.tobytes() in seen or not len(ray := self._gaining_ray(items)):
            return items[:0]
        seen.add(items.tobytes())
        if self._any_choice(ray, enough) is not None:
            return ray
        others = (self._usable_ray(items[items != item], enough, seen) for item in ray.tolist())
        return next(filter(len, others), items[:0])

    def _any_choice(self, included: Positions, enough: int) -> Counts | None:
        """With as few copies as it easily can. None if there is none."""
        copies, fewest = self._copies, self._copies.fewest.copy()
        fewest[included] = np.maximum(fewest[included], 1)
        nothing = Column(np.zeros(len(fewest), dtype=np.int64))
        aimless = replace(self._model, objective=nothing, pairs=None, is_unlimited=False)
        for extra in _growing(min(enough, MOST_COPIES)):
            most = np.where(copies.is_open, np.minimum(copies.most, fewest + extra), copies.most)
            model = replace(aimless, fewest=fewest, copies=most)
            try:
                search = self._search_model(model, part := self._budget.part())
            except Infeasible:
                self._poll()
                continue
            except TooLong:
                raise NoLimit(int(self._open[0])) from None
            if search.best is not None and part.stop != "interrupted":
                return search.best.counts
            if part.stop == "finished":
                raise NoLimit(int(self._open[0]))
            self._budget.stop = part.stop
            raise Stopped
        if enough > MOST_COPIES:
            raise NoLimit(int(self._open[0]))
        return None

    def _enough_copies(self) -> int:
        """A choice is a point between vertices, plus at most one ray for each variable. Whole rays
        can be taken off it, and Cramer's rule and Hadamard's inequality bound what is left."""
        copies, items, rows = self._copies, self._open, self._rows()
        held = np.where(copies.is_open, np.maximum(copies.fewest, 1), copies.most)
        knapsacks = max(len(self._model.capacities), 1)
        variables, sides, norms = len(items) * knapsacks, 0, {}
        for number, (row, weights) in enumerate(zip(rows, self._matrix(rows, items), strict=True)):
            self._poll()
            if not (unit := math.gcd(*weights.tolist())):
                continue
            side = abs(row.most) + 2 * row.owed + total(abs(row.weights), held[row.items])
            sides += (side // unit + 1) * max(row.knapsacks, 1)
            weights = weights // (unit if weights[weights != 0][0] > 0 else -unit)
            largest = sorted(abs(weights).tolist())[-len(rows) - knapsacks :]
            norm = math.isqrt(knapsacks * sum(weight * weight for weight in largest) - 1) + 1
            # No regular matrix has two rows that are multiples of each other.
            norms[number if row.knapsacks else tuple(weights)] = [norm] * max(row.knapsacks, 1)
        factors = sorted((norm for own in norms.values() for norm in own), reverse=True)[:variables]
        vertex, ray = sides * math.prod(factors[:-1]), math.prod(factors[: variables - 1])
        return knapsacks * (vertex + variables * ray) + int(held[items].max())


def _growing(most: int) -> Iterator[int]:
    copies = FIRST_COPIES
    while copies < most:
        yield copies
        copies *= GROWTH
    yield most
