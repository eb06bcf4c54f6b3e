"""This module cuts unlimited or huge quantities down to the copies that some best choice needs.

Single rows settle most items. For the others, a *ray* is a mix of them that can be added to a
choice again and again. Items on no ray are limited by some sum of the rows, and those on rays that
lose are limited once any choice is known. For the rest, a bound of integer programming remains.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, compress, pairwise

import numpy as np

from ksa.analysis.rays import ray_or_prices
from ksa.engines.forms.useful_copies import Limit, NoLimit, UsefulCopies, one_limit
from ksa.engines.portfolio import run_engines
from ksa.errors import Infeasible, KsaError, Unbounded
from ksa.instance import Instance
from ksa.lowering.program import NO_ITEMS
from ksa.model.decimals import Column, Integers, integers, total
from ksa.model.model import Model
from ksa.model.sizes import MOST_COPIES, Counts, Positions
from ksa.search.state import Search

FEW_COPIES = 1000
MOST_CELLS, BYTES_PER_CELL = 1_000_000, 100  # of the rows that are held in Python's integers
MOST_RAYS = 50
FIRST_COPIES, GROWTH = 4, 16


class EndlessGain(NoLimit):
    goal = "the objective"

    def of(self, instance: Instance) -> KsaError:
        return Unbounded(
            f"{instance.name}: {self.goal} has no limit, since ever more copies of "
            f"{self.label(instance)} improve it; add a rule that limits them, or drop --unlimited"
        )


def has_many_copies(model: Model) -> bool:
    """Tells whether the copies need cutting. The textbook knapsack's form does that itself."""
    if model.copies is None or model.is_textbook:
        return False
    return model.is_unlimited or int(model.copies.max(initial=0)) > FEW_COPIES


def narrow_to_useful_copies(search: Search) -> None:
    if not has_many_copies(model := search.model):
        return
    copies = UsefulCopies(model, search.budget)
    copies.close_by_rows()
    if copies.is_open.any():
        try:
            _OpenItems(copies).close()
        except NoLimit:
            if model.is_unlimited:  # quantities can stay as they are
                raise
    copies.is_open[:] = False
    copies.lower_the_closed()
    search.narrow(copies.limited_model())


class _OpenItems:
    def __init__(self, copies: UsefulCopies) -> None:
        self._copies, self._model, self._budget = copies, copies.model, copies.budget

    @property
    def _open(self) -> Positions:
        return np.flatnonzero(self._copies.is_open)

    def close(self) -> None:
        copies = self._copies
        self._close_by_sums_of_rows(most_rays=0)
        if not len(self._open):
            return
        enough = self._enough_copies()
        if (known := self._any_choice(NO_ITEMS, enough)) is None:
            raise Infeasible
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
        """Gives the rows that have an open item, each by itself."""
        rows, is_open = [], self._copies.is_open
        for limit in self._copies.limits:
            is_touched = np.logical_or.reduceat(is_open[limit.items], limit.starts).tolist()
            spans = pairwise([*limit.starts.tolist(), len(limit.items)])
            for start, end in compress(spans, is_touched):
                items, weights = limit.items[start:end], limit.weights[start:end]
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
        """Gives the items on a ray that gains, or none if there is no such ray."""
        if not len(items):
            return items
        matrix = self._matrix(self._rows(), items)
        ray = ray_or_prices(matrix, self._model.gains[items], self._poll).ray
        return NO_ITEMS if ray is None else items[ray > 0]

    def _usable_ray(self, items: Positions, enough: int, seen: set[bytes]) -> Positions:
        """Finds a gaining ray whose items the rules between items let a choice hold together."""
        if items.tobytes() in seen or not len(ray := self._gaining_ray(items)):
            return NO_ITEMS
        seen.add(items.tobytes())
        if self._any_choice(ray, enough) is not None:
            return ray
        for item in ray.tolist():
            if len(other := self._usable_ray(items[items != item], enough, seen)):
                return other
        return NO_ITEMS

    def _any_choice(self, included: Positions, enough: int) -> Counts | None:
        """Finds a choice with these items and with few copies, or gives None if there is none."""
        copies, fewest = self._copies, self._copies.fewest.copy()
        fewest[included] = np.maximum(fewest[included], 1)
        nothing = Column(np.zeros(len(fewest), dtype=np.int64))
        aimless = replace(self._model, objective=nothing, pairs=None, is_unlimited=False)
        for extra in _growing(min(enough, MOST_COPIES)):
            most = np.where(copies.is_open, np.minimum(copies.most, fewest + extra), copies.most)
            model = replace(aimless, fewest=fewest, copies=most)
            try:
                found = run_engines(Search(model, self._budget.part())).best
            except Infeasible:
                self._poll()
                continue
            if found is None or self._budget.stop == "interrupted":
                self._budget.poll()
                raise NoLimit(int(self._open[0]))
            return found.counts
        if enough > MOST_COPIES:
            raise NoLimit(int(self._open[0]))
        return None

    def _enough_copies(self) -> int:
        """Gives a number of copies that some best choice does not exceed.

        A choice is a point between vertices, plus at most one ray for each variable. Whole rays can
        be taken off it, and Cramer's rule and Hadamard's inequality bound what is left.
        """
        copies, items, rows = self._copies, self._open, self._rows()
        held = np.where(copies.is_open, np.maximum(copies.fewest, 1), copies.most)
        knapsacks = max(len(self._model.capacities), 1)
        variables, sides, norms = len(items) * knapsacks, 0, {}
        for number, (row, weights) in enumerate(zip(rows, self._matrix(rows, items), strict=True)):
            self._poll()
            if not (unit := math.gcd(*weights.tolist())):
                continue
            repeats = max(row.knapsacks, 1)
            side = abs(row.most) + 2 * row.owed + total(abs(row.weights), held[row.items])
            sides += (side // unit + 1) * repeats
            first_weight = weights[weights != 0][0]
            weights = weights // (unit if first_weight > 0 else -unit)
            largest = sorted(abs(weights).tolist())[-len(rows) - knapsacks :]
            norm = math.isqrt(knapsacks * sum(weight * weight for weight in largest) - 1) + 1
            # No regular matrix has two rows that are multiples of each other.
            direction = number if row.knapsacks else tuple(weights)
            norms[direction] = [norm] * repeats
        factors = sorted(chain.from_iterable(norms.values()), reverse=True)[:variables]
        vertex = sides * math.prod(factors[:-1])
        ray = math.prod(factors[: variables - 1])
        return knapsacks * (vertex + variables * ray) + int(held[items].max())


def _growing(most: int) -> Iterator[int]:
    copies = FIRST_COPIES
    while copies < most:
        yield copies
        copies *= GROWTH
    yield most
