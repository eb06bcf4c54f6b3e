"""This module finds the most copies that some best choice needs, as far as single rows show it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError, KsaError
from ksa.instance import Instance
from ksa.model.decimals import SAFE_SUM, Integers, products
from ksa.model.model import Model
from ksa.model.sizes import MOST_COPIES, Mask, Positions
from ksa.search.budget import Budget
from ksa.table import label_of

MANY_COPIES = 10**6  # from here on, a quantity is tried as if it were unlimited


class NoLimit(InputError):
    """Says that nothing was found that limits the copies of this item."""

    def __init__(self, item: int) -> None:
        super().__init__(
            "no single rule limits an item's copies to 10^15; add one such as 'count <= 1000', "
            "or use ksa solve"
        )
        self.item = item

    def of(self, instance: Instance) -> KsaError:
        return InputError(
            f"{instance.name}: a best choice might take over 10^15 copies of "
            f"{self.label(instance)}; add a rule such as 'count <= 1000', or use larger units"
        )

    def label(self, instance: Instance) -> str:
        return label_of(self.item, instance.names, instance.source.table)


class Limit(NamedTuple):
    """Holds a limit: each run of the items, from one start to the next, sums to at most `most`."""

    items: Positions
    weights: Integers
    starts: Positions
    most: int
    knapsacks: int = 0  # that share this sum, each of which may need whole copies of its own
    owed: int = 0  # by those of them whose capacity is negative

    def spread(self, values: Integers) -> Integers:
        """Gives each item the sum of its run."""
        sums = np.add.reduceat(values, self.starts)
        if abs(self.most) + self.owed >= SAFE_SUM:
            sums = sums.astype(object)
        return sums.repeat(np.diff(self.starts, append=len(values)))


def one_limit(weights: Integers, most: int) -> Limit:
    return Limit(np.arange(len(weights)), weights, np.zeros(1, dtype=np.int64), most)


def limits_of(model: Model) -> Iterator[Limit]:
    for one in model.constraints:
        least, most = one.scaled_range()
        if most is not None and len(one.column):
            yield Limit(one.positions, one.column.scaled, one.starts, most)
        if least is not None and len(one.column):
            yield Limit(one.positions, -one.column.scaled, one.starts, -least)
    if model.knapsacks is not None:
        column, capacities = model.knapsacks
        rooms = list(map(column.floor, capacities))
        owed = -sum(min(room, 0) for room in rooms)
        yield one_limit(column.scaled, sum(rooms))._replace(knapsacks=len(rooms), owed=owed)


class UsefulCopies:
    """Tracks the most copies of each item that a best choice needs.

    An item `is_open` while nothing is known to limit it.
    """

    def __init__(self, model: Model, budget: Budget, spare: int = 0) -> None:
        """Allows `spare` copies beyond what is needed, which serve the next best choices."""
        self.model, self.budget, self._spare = model, budget, spare
        self.fewest, self.most = model.ranges()
        self.is_open: Mask = self.most >= (MOST_COPIES if model.is_unlimited else MANY_COPIES)
        self.limits = list(limits_of(model))

    def limited_model(self) -> Model:
        is_unlimited = self.model.is_unlimited and bool(self.is_open.any())
        return replace(self.model, copies=self.most, is_unlimited=is_unlimited)

    def close_by_rows(self) -> None:
        before = -1
        while before != (before := int(self.is_open.sum())) and before:
            for limit in self.limits:
                self.keep_within(limit)
            self._keep_needed(self.is_open)

    def lower_the_closed(self) -> None:
        """Lowers the limits again, since an early one may be far above what later ones leave."""
        for limit in self.limits:
            self.keep_within(limit)
        self._keep_needed(self.most > 1)

    def keep_within(self, limit: Limit) -> None:
        """Allows no more copies than fit, even with all the room that others can free."""
        self.budget.poll_set_up()
        items, weights = limit.items, limit.weights
        room = np.maximum(limit.most - self._sums(limit, np.minimum(weights, 0)), 0)
        is_limited = (weights > 0) & ~self._has_open(limit, weights < 0)
        self.lower(items[is_limited], room[is_limited] // weights[is_limited])

    def lower(self, items: Positions, most: Integers) -> None:
        is_usable = most <= MOST_COPIES
        items = items[is_usable]
        self.most[items] = np.minimum(self.most[items], most[is_usable].astype(np.int64))
        self.is_open[items] = False

    def _keep_needed(self, candidates: Mask) -> None:
        """Limits each item that gains nothing to the copies that meet its rows by themselves."""
        needed, is_idle = np.maximum(self.fewest, 1), candidates & (self.model.gains <= 0)
        for limit in self.limits if is_idle.any() else ():
            self.budget.poll_set_up()
            helps, weights = limit.weights < 0, limit.weights
            helpers, loads = limit.items[helps], self._sums(limit, np.maximum(weights, 0))[helps]
            is_idle[helpers] &= ~self._has_open(limit, weights > 0)[helps]
            # One knapsack's room is of no use to the items in another.
            lacks = loads + limit.owed if limit.knapsacks else loads - limit.most
            copies = np.clip(limit.knapsacks - (lacks // weights[helps]), 0, MOST_COPIES + 1)
            needed[helpers] = np.maximum(needed[helpers], copies.astype(np.int64))
        self.lower(np.flatnonzero(is_idle), needed[is_idle] + self._spare)

    def _sums(self, limit: Limit, weights: Integers) -> Integers:
        """Sums each run with the most copies of each item that is closed."""
        return limit.spread(products(weights, self.most[limit.items] * ~self.is_open[limit.items]))

    def _has_open(self, limit: Limit, among: Mask) -> Mask:
        return np.asarray(limit.spread((among & self.is_open[limit.items]).astype(np.int64)) > 0)


def with_limited_copies(model: Model, budget: Budget) -> Model:
    """Limits the copies for an annealer, whose seeded answers depend on these very numbers."""
    if not model.is_unlimited:
        return model
    copies = UsefulCopies(model, budget)
    copies.close_by_rows()
    if copies.is_open.any():
        raise NoLimit(int(copies.is_open.argmax()))
    return copies.limited_model()
