"""This form holds a model that is mainly one sum to be met, exactly or from one side."""

from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ksa.engines.forms.open_items import OpenItems, open_items, short
from ksa.errors import Infeasible
from ksa.lowering.dense import Row, row_of
from ksa.lowering.shortening import in_lowest_terms
from ksa.model.decimals import Integers
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Positions
from ksa.search.budget import Budget

MOST_ITEMS = 50_000
LEAST_VARIETY = 16  # a sum of smaller numbers is more like a count, which relaxations handle well


class Aim(IntEnum):
    COUNT = 0
    SUM = 1
    PROFIT = 2


class MatchingForm(NamedTuple):
    """Holds the sum that is to be met, and the items that can make it up.

    The items go group by group, heaviest first. A group gives at most one.
    """

    items: OpenItems  # under the other rows
    weights: Integers
    target: int
    unit: int  # of gain, for each unit of what the matcher maximises
    aim: Aim
    starts: Positions
    needed: int  # the first groups, which must give one
    counts: range

    @property
    def has_only_the_sum(self) -> bool:
        size = len(self.items)
        return not self.items.rows and self.counts == range(size + 1) and not self.needed

    def distances(self) -> Integers:
        """Tells for each of `counts` how far the target lies above its sums, or -1 if below."""
        ends = []
        for own, sign in (self.starts[1:] - 1, 1), (self.starts[:-1], -1):
            weights = self.weights[own]
            free = sign * np.sort(sign * weights[self.needed :])
            sums = np.concatenate([[0], weights[: self.needed], free]).cumsum()
            ends.append(sums[self.counts.start : self.counts.stop])
        return np.where(ends[0] > self.target, -1, np.maximum(self.target - ends[1], 0))


def matching_form(model: Model, budget: Budget) -> MatchingForm | None:
    if not 0 < len(model) <= MOST_ITEMS or (main := _main_sum(model)) is None:
        return None
    groups = next((one for one in model.constraints if _gives_at_most_one(one)), None)
    counts = [one for one in model.constraints if _counts_all(one)]
    others = [one for one in model.constraints if one not in (main, groups, *counts)]
    if (items := open_items(replace(model, rules=(*others, *model.conditions)), budget)) is None:
        return None
    labels, is_needed = _labels(groups, items)
    is_open, row = labels[items.items] >= 0, row_of(main)
    if (weights := short(row.weights[items.items[is_open]])) is None or not weights.any():
        return None
    weights, divisor = in_lowest_terms(weights)
    target, rest = divmod(row.capacity - int(row.weights.dot(items.fixed)), divisor)
    if row.is_equality and rest:
        raise Infeasible
    order, starts, needed = _by_groups(weights, labels[items.items[is_open]], is_needed)
    kept = np.flatnonzero(is_open)[order]
    rows = [own._replace(weights=own.weights[kept]) for own in items.rows]
    items = replace(items, items=items.items[kept], gains=items.gains[kept], rows=rows)
    aim = Aim.SUM if not row.is_equality else Aim(Aim.PROFIT * bool(np.ptp(items.gains)))
    fewest, most = needed, len(starts) - 1
    for least, greatest in (one.scaled_range() for one in counts):
        taken = int(items.fixed.sum())
        fewest = fewest if least is None else max(fewest, least - taken)
        most = most if greatest is None else min(most, greatest - taken)
    if fewest > most:
        raise Infeasible
    reach = int(abs(weights).sum()) + 1
    target = max(-reach, min(target, reach))
    span = range(fewest, most + 1)
    unit = in_lowest_terms(items.gains)[1] if aim == Aim.SUM else 1
    return MatchingForm(items, weights[order], target, unit, aim, starts, needed, span)


def _main_sum(model: Model) -> Constraint | None:
    """Picks the equality with the most varied numbers, or else a cap on the objective itself."""
    whole = [one for one in model.constraints if one.groups is None and len(one.column)]
    exact = {one: _variety(one) for one in whole if one.sense == "="}
    if max(exact.values(), default=0) >= LEAST_VARIETY:
        return max(exact, key=exact.__getitem__)
    if model.is_textbook:
        return None
    caps = (one for one in whole if one.sense != "=" and _caps_the_gain(one, model.gains))
    return next((one for one in caps if _variety(one) >= LEAST_VARIETY), None)


def _caps_the_gain(constraint: Constraint, gains: Integers) -> bool:
    """Tells whether the row is the objective itself, in any unit."""
    own, items = constraint.column.scaled, constraint.items
    first, last = (0, -1) if items is None else (items[0], items[-1])
    if int(own[0]) * int(gains[last]) != int(own[-1]) * int(gains[first]):  # a quick sieve
        return False
    weights = row_of(constraint).weights
    return np.array_equal(in_lowest_terms(weights)[0], in_lowest_terms(gains)[0])


def _variety(constraint: Constraint) -> int:
    return int(abs(in_lowest_terms(constraint.column.scaled)[0]).max())


def _counts_all(constraint: Constraint) -> bool:
    is_whole = constraint.groups is None and len(constraint.column) == constraint.size
    return is_whole and constraint.is_count


def _gives_at_most_one(constraint: Constraint) -> bool:
    least, most = constraint.scaled_range()
    return bool(constraint.groups and most == 1 and least in (None, 1) and constraint.is_count)


def _labels(groups: Constraint | None, items: OpenItems) -> tuple[Positions, Integers]:
    """Gives each item's group, or -1 if a fixed item fills that, and which groups need an item."""
    size = len(items.fixed)
    if groups is None:
        return np.arange(size), np.zeros(size, dtype=bool)
    count = len(groups.starts)
    labels = np.arange(count, count + size)
    labels[groups.positions] = groups.group_numbers
    filled = np.bincount(labels, items.fixed, count + size)
    is_needed = (np.arange(count + size) < count * (groups.sense == "=")) & (filled == 0)
    has_items = np.bincount(labels[items.items], minlength=count + size) > 0
    if filled.max() > 1 or (is_needed & ~has_items).any():
        raise Infeasible
    return np.where(filled[labels] > 0, -1, labels), is_needed


def _by_groups(
    weights: Integers, labels: Positions, is_needed: Integers
) -> tuple[Positions, Positions, int]:
    """Gives the items' order, the groups' starts, and how many of those are needed."""
    heaviest = np.full(len(is_needed), weights.min())
    np.maximum.at(heaviest, labels, weights)
    order = np.lexsort([-weights, labels, -heaviest[labels], ~is_needed[labels]])
    padded = np.concatenate([[-1], labels[order], [-1]])
    (starts,) = (padded[1:] != padded[:-1]).nonzero()
    return order, starts, int(is_needed.sum())


def with_profit_row(items: OpenItems) -> OpenItems:
    """Adds a last row, by which the matcher can demand a gain. At first it admits any."""
    return replace(items, rows=[*items.rows, Row(-items.gains, int(abs(items.gains).sum()))])
