"""These rules hold for each bin, knapsack or group that is in use."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ksa.model.arithmetic import added, added_up, multiplied, negated, repeated
from ksa.model.bins.plan import Plan, matches
from ksa.model.decimals import Column, products
from ksa.model.rules.distinct import Distinct
from ksa.model.rules.ratios import Average, Comparison, Share
from ksa.model.rules.sums import HOLDS, Constraint
from ksa.model.sizes import Positions


class EachBin(NamedTuple):
    """Applies a limit to each bin. One that has nothing to average, or no whole, passes."""

    limit: Constraint | Comparison | Average | Share | Distinct

    @property
    def rule(self) -> str:
        return self.limit.rule or ""

    def holds(self, plan: Plan) -> bool:
        limit, groups, bins = self.limit, len(self.limit.starts), len(plan.kinds)
        entries, terms = matches(plan.items, limit.positions)
        codes = plan.owners[entries] * groups + limit.group_numbers[terms]
        cells, of_terms = np.unique(codes, return_inverse=True)  # a group within a bin

        def sums(column: Column) -> Column:
            parts = products(column.scaled[terms], plan.copies[entries])
            return Column(added_up(parts, of_terms, len(cells)), column.places)

        def is_within(amounts: Column, limits: Column) -> bool:
            return bool(np.all(HOLDS[limit.sense](added([amounts, negated(limits)]).scaled, 0)))

        limits = repeated(limit.limit, len(cells))
        if isinstance(limit, Average):
            by = sums(limit.by)
            return is_within(sums(multiplied(limit.column, limit.by)), multiplied(by, limits))
        has_empty_groups = limit.groups is not None and limit.groups.has_empty_ones
        lacks_a_group = (np.bincount(cells // groups, minlength=bins) < groups) | has_empty_groups
        if isinstance(limit, Share):
            wholes = plan.sums(limit.whole.scaled)
            lacks_a_group &= wholes != 0
            amounts = multiplied(sums(limit.column), repeated(100, len(cells)))
            limits = multiplied(Column(wholes[cells // groups], limit.whole.places), limits)
        elif isinstance(limit, Distinct):
            base = max(len(limit.labels), 1)
            families = np.unique(of_terms * base + limit.values[terms])
            amounts = Column(np.bincount(families // base, minlength=len(cells)))
        else:
            amounts = sums(limit.column)
            if isinstance(limit, Comparison):
                limits = added([limits, sums(limit.other)])
        fails_on_nothing = lacks_a_group.any() and not HOLDS[limit.sense](0, limit.limit)
        return is_within(amounts, limits) and not fails_on_nothing


class Apart(NamedTuple):
    """Keeps each of `items` out of the bins that hold its partner in `others`."""

    rule: str
    items: Positions
    others: Positions

    def holds(self, plan: Plan) -> bool:
        (entries, pairs), owners = matches(plan.items, self.items), plan.owners
        barred = self.others[pairs] * len(plan.kinds) + owners[entries]
        return not np.isin(barred, plan.items * len(plan.kinds) + owners).any()


class Together(NamedTuple):
    """Puts all placed copies of these items into one bin, which then holds some of each."""

    rule: str
    items: Positions

    def holds_in(self, entries: Positions, plan: Plan) -> bool:
        """Judges a plan by those of its entries that hold these items."""
        loads = set((plan.starts.searchsorted(entries, side="right") - 1).tolist())
        has_each = len(set(plan.items[entries].tolist())) == len(self.items)
        return not len(entries) or (plan.times[list(loads)].sum() == 1 and has_each)


BinRule = EachBin | Apart | Together


def all_apart(rules: Sequence[BinRule]) -> Apart | None:
    """Joins the rules that keep items apart, since there may be thousands."""
    if len(own := [rule for rule in rules if isinstance(rule, Apart)]) < 2:
        return own[0] if own else None
    items, others = (np.concatenate([rule[side] for rule in own]) for side in (1, 2))
    return Apart("apart from", items, others)


def broken_rules(rules: Sequence[BinRule], plan: Plan) -> Iterator[BinRule]:
    apart = all_apart(rules)
    are_apart = apart is None or apart.holds(plan)
    has_sets = any(isinstance(rule, Together) for rule in rules)
    order = np.argsort(plan.items if has_sets else plan.items[:0], kind="stable")
    listed = plan.items[order]
    for rule in rules:
        if isinstance(rule, Together):
            ends = (listed.searchsorted(rule.items, side) for side in ("left", "right"))
            holds = rule.holds_in(
                np.concatenate([order[a:b] for a, b in zip(*ends, strict=True)]), plan
            )
        else:
            holds = (are_apart and isinstance(rule, Apart)) or rule.holds(plan)
        if not holds:
            yield rule
