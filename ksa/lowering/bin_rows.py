"""This module turns the rules for each bin into rows, which hold for each bin that is in use."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.model.bins.rules import EachBin, all_apart
from ksa.model.decimals import Integers
from ksa.model.model import Model
from ksa.model.rules.distinct import Distinct
from ksa.model.rules.ratios import Average, Share
from ksa.model.rules.sums import Constraint, impossible
from ksa.model.sizes import Positions


class BinRows(NamedTuple):
    """Holds rows that share their range, as terms.

    With `tags`, a row counts the different tags of the items in the bin, and each amount is 1.
    """

    rule: str
    size: int  # the number of rows
    rows: Positions
    items: Positions
    amounts: Integers
    least: int | None
    most: int | None
    tags: Positions | None = None  # from 0, and no two rows share one

    @property
    def is_monotone(self) -> bool:
        """Tells whether a part of a load that keeps these rows keeps them too."""
        allows_nothing = (self.least or 0) <= 0 <= (self.most or 0)
        return allows_nothing and self.amounts.min(initial=0) >= 0


def bin_rows(model: Model) -> Iterator[BinRows]:
    """Yields the rows of every rule but `together with`, which is about all bins at once."""
    if apart := all_apart(model.bin_rules):
        pairs, items = np.arange(len(apart.items)), np.concatenate([apart.items, apart.others])
        ones, tags = np.ones_like(items), np.arange(len(items))
        yield BinRows(apart.rule, len(pairs), np.tile(pairs, 2), items, ones, None, 1, tags)
    for rule in model.bin_rules:
        if isinstance(rule, EachBin):
            yield from _limit_rows(rule, model)


def _limit_rows(rule: EachBin, model: Model) -> Iterator[BinRows]:
    limit = rule.limit
    if isinstance(limit, Distinct):
        counted = _rows_of(limit.on(limit.column, limit.limit))
        yield counted._replace(tags=limit.families[2])
        sums = [impossible(limit)] * limit.fails_an_empty_group
    elif isinstance(limit, Share):
        nothing = replace(limit.of_the_whole, sense="<=")
        sums = limit.as_sums() + [nothing] * limit.fails_an_empty_group
    else:
        sums = limit.as_sums() if isinstance(limit, Average) else limit.lowered(model)
    yield from map(_rows_of, sums)


def _rows_of(one: Constraint) -> BinRows:
    (terms,) = one.column.scaled.nonzero()
    parts = one.group_numbers[terms], one.positions[terms], one.column.scaled[terms]
    return BinRows(one.rule or "", len(one.starts), *parts, *one.scaled_range())
