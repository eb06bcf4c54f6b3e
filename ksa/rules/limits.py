"""This module reads a limit on a sum, an average or a share against the table's columns."""

from dataclasses import replace

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import multiplied, repeated, spread
from ksa.model.decimals import Column, Number
from ksa.model.rules.distinct import Distinct
from ksa.model.rules.ratios import Average, Comparison, Share
from ksa.model.rules.sums import HOLDS, Constraint
from ksa.model.sizes import Positions
from ksa.notation.amounts import Amounts
from ksa.notation.capacity import Weights
from ksa.rules.dates import dates_added, from_the_first_day
from ksa.rules.formulas import alike, number_in, weights_of
from ksa.rules.language.forms import DATES
from ksa.rules.language.parts import Count, Limit, Match, Title, Total
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import grouped, has_other_groups, matching

MOST_SHARE_TERMS = 20_000_000  # each group's share is a sum over all the items

TypedLimit = Constraint | Comparison | Average | Share | Distinct


def limits_for(rule: Limit, lookup: Lookup) -> list[TypedLimit]:
    """Gives the typed rule, or for a range one for each end."""
    if rule.first_number is None:
        return [_limit_for(rule, lookup)]
    first = rule._replace(number=rule.first_number, sense=">=" if rule.sense == "<=" else "<=")
    ends = [_limit_for(first, lookup), _limit_for(rule, lookup)]
    if not HOLDS[rule.sense](ends[0].limit, ends[1].limit):
        raise InputError("nothing lies in this range; swap its two numbers")
    return ends


def _limit_for(rule: Limit, lookup: Lookup) -> TypedLimit:
    if rule.kind == "sum":
        return _against(rule, rule.other, lookup) if rule.other else _sum(rule, lookup)
    if rule.kind == "distinct":
        return _distinct(rule, lookup)
    return _average(rule, lookup) if rule.kind == "average" else _share(rule, lookup)


def summed(
    total: Total, lookup: Lookup, is_a_goal: bool = False
) -> tuple[Positions | None, Weights]:
    """Gives the rows that count, and their numbers."""
    rows = None if total.where is None else matching(total.where, lookup)
    is_dated = dates_added(total.amount, lookup)
    if is_dated and not is_a_goal:
        raise InputError(f"dates have no sum; {DATES}")
    weights = weights_of(total.amount, lookup, rows)
    if is_dated:
        weights = Weights(Amounts(from_the_first_day(total.amount, weights.amounts.column, lookup)))
    if isinstance(total.amount, Count):
        values = total.where.values if isinstance(total.where, Match) else ()
        counted = filter(None, (lookup.table.titles.get("name"), *values))
        weights = weights._replace(counts=" ".join(counted), decimal_mark=None)
    return rows, weights


def _sum(rule: Limit, lookup: Lookup) -> Constraint:
    rows, weights = summed(rule.total, lookup)
    _refuse_percent(rule, weights, "for a part of the total, start with 'share of'")
    limit = lookup.limit(rule.number, weights, "the limit")
    return _grouped(rule, weights.amounts.column, limit, rows, lookup)


def _against(rule: Limit, other: Total, lookup: Lookup) -> Comparison:
    rows, weights = zip(*(summed(total, lookup) for total in (rule.total, other)), strict=True)
    size, columns = lookup.size, alike((rule.total.amount, other.amount), weights, lookup)
    left, right = (spread(column, own, size) for column, own in zip(columns, rows, strict=True))
    # A difference has their unit, but may well be smaller than any of them.
    unit = weights[1]._replace(amounts=weights[1].amounts._replace(column=repeated(0, 0)))
    limit = 0 if rule.number is None else lookup.limit(rule.number, unit, "the number")
    if limit and columns[1].places != weights[1].amounts.column.places:
        raise InputError("the last number could be in percent or not; write both sides alike")
    counted = np.arange(size) if any(own is None for own in rows) else np.union1d(*rows)
    first = _grouped(rule, _at(left, counted), limit, counted, lookup)
    return Comparison(**vars(first), other=_at(right, first.positions), other_name=other.name)


def _average(rule: Limit, lookup: Lookup) -> Average:
    rows, weights = summed(rule.total, lookup)
    _refuse_percent(rule, weights, "write the limit as its cells are written, such as 0.05")
    limit = lookup.limit(rule.number, weights._replace(is_averaged=True), "the limit")
    by = weights_of(rule.by or Count(), lookup, rows).amounts.column
    if rule.per and (by.scaled < 0).any():
        raise InputError("a group's average cannot be by negative numbers; exclude them by 'where'")
    values = _grouped(rule, weights.amounts.column, limit, rows, lookup)
    by = _at(spread(by, rows, lookup.size), values.positions)
    return Average(**vars(values), by=by, unit="%" if weights.amounts.unit.name == "%" else "")


def _share(rule: Limit, lookup: Lookup) -> Share:
    assert rule.number is not None
    share, size = number_in(rule.number, lookup, "the share"), lookup.size
    if "%" not in rule.number and not 0 <= share < 1:
        raise InputError(f"a share is in percent; write it as {rule.number}%")
    percent = multiplied(repeated(share, 1), repeated(100, 1))[0]
    column = weights_of(rule.total.amount, lookup).amounts.column
    rows = np.arange(size) if rule.total.where is None else matching(rule.total.where, lookup)
    part = _grouped(rule, _at(column, rows), repeated(percent, 1)[0], rows, lookup)
    if len(part.starts) * size > MOST_SHARE_TERMS:
        raise InputError(
            f"{len(part.starts):,} groups of {size:,} items are too many for a share; "
            "fix the total with a rule, and limit each group's sum"
        )
    return Share(**vars(part), whole=column)


def _distinct(rule: Limit, lookup: Lookup) -> Distinct:
    assert isinstance(rule.total.amount, Title)
    where, title = rule.total.where, rule.total.amount.text
    rows = np.arange(lookup.size) if where is None else matching(where, lookup)
    limit = lookup.limit(rule.number, Weights(Amounts(repeated(1, 1)), counts=title), "the limit")
    values, labels = np.zeros(lookup.size, dtype=np.int64), list[str]()
    if len(rows):
        rows, groups = grouped(title, rows, lookup, "count distinct")
        values[rows] = groups.starts.searchsorted(np.arange(len(rows)), side="right") - 1
        labels = [f"{lookup.title(title)} {label}" for label in groups.labels]
    counted = _grouped(rule, repeated(1, len(rows)), limit, rows, lookup)
    return Distinct(**vars(counted), values=values[counted.positions], labels=labels)


def _refuse_percent(rule: Limit, weights: Weights, cure: str) -> None:
    is_in_percent = "%" in (weights.amounts.unit.name, weights.titled.name) or weights.are_fractions
    if (rule.number or "").endswith("%") and not is_in_percent:
        raise InputError(
            f"the limit is in percent, but {weights.title or 'the amount'} is not; {cure}"
        )


def _grouped(
    rule: Limit, column: Column, limit: Number, rows: Positions | None, lookup: Lookup
) -> Constraint:
    """Limits the column over these rows, group by group if the rule says so."""
    whole = Constraint(rule.total.name, column, rule.sense, limit, lookup.size, rows, rule.text)
    if rule.per is None:
        return whole
    # A group without a matching item sums to 0, and is listed only where 0 breaks the limit.
    # Values are counted on every row that is listed, so there the others must stay out.
    lists_all = rule.kind not in ("average", "distinct") and not HOLDS[rule.sense](0, limit)
    listed = np.arange(lookup.size) if lists_all else whole.positions
    if not len(listed):
        return whole
    items, groups = grouped(rule.per, listed, lookup)
    if rule.kind != "average" and len(listed) < lookup.size:
        groups = groups._replace(has_empty_ones=has_other_groups(rule.per, groups, lookup))
    return replace(whole, column=_at(whole.full_column(), items), items=items, groups=groups)


def _at(column: Column, rows: Positions) -> Column:
    return Column(column.scaled[rows], column.places)
