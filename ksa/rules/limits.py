"""A limit on a sum, an average or a share, as linear constraints."""

from dataclasses import replace

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import added, multiplied, negated, repeated, spread
from ksa.model.decimals import Column, Number
from ksa.model.linear import Constraint, Positions, Sense, TwoSums
from ksa.notation.capacity import Weights
from ksa.rules.formulas import alike, number_in, weights_of
from ksa.rules.language.parts import Count, Limit, Match, Total
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import grouped, matching

MOST_SHARE_TERMS = 20_000_000  # each group's share is a sum over all the items


def constraints_for(rule: Limit, lookup: Lookup) -> list[Constraint]:
    if rule.kind == "sum":
        return [_against(rule, rule.other, lookup) if rule.other else _sum(rule, lookup)]
    return _average(rule, lookup) if rule.kind == "average" else _share(rule, lookup)


def summed(total: Total, lookup: Lookup) -> tuple[Positions | None, Weights]:
    """The rows that count, and their numbers."""
    rows = None if total.where is None else matching(total.where, lookup)
    weights = weights_of(total.amount, lookup, rows)
    if isinstance(total.amount, Count):
        values = total.where.values if isinstance(total.where, Match) else ()
        counted = filter(None, (lookup.table.titles.get("name"), *values))
        weights = weights._replace(counts=" ".join(counted), decimal_mark=None)
    return rows, weights


def _sum(rule: Limit, lookup: Lookup) -> Constraint:
    rows, weights = summed(rule.total, lookup)
    _refuse_percent(rule, weights, "for a part of the total, start with 'share of'")
    limit = lookup.limit(rule.number, weights, "the limit")
    whole = _constraint(rule, weights.amounts.column, limit, rows, lookup)
    return _by_groups(whole, rule, lookup, _admits_zero(rule.sense, limit))


def _against(rule: Limit, other: Total, lookup: Lookup) -> Constraint:
    rows, weights = zip(*(summed(total, lookup) for total in (rule.total, other)), strict=True)
    size, columns = lookup.size, alike((rule.total.amount, other.amount), weights, lookup)
    left, right = (spread(column, own, size) for column, own in zip(columns, rows, strict=True))
    # A difference has their unit, but may well be smaller than any of them.
    unit = weights[1]._replace(amounts=weights[1].amounts._replace(column=repeated(0, 0)))
    limit = 0 if rule.number is None else lookup.limit(rule.number, unit, "the number")
    if limit and columns[1].places != weights[1].amounts.column.places:
        raise InputError("the last number could be in percent or not; write both sides alike")
    counted = np.arange(size) if any(own is None for own in rows) else np.union1d(*rows)
    whole = _constraint(rule, _at(added([left, negated(right)]), counted), limit, counted, lookup)
    row = _by_groups(whole, rule, lookup, _admits_zero(rule.sense, limit))
    first, second = (replace(row, column=_at(side, row.positions)) for side in (left, right))
    stated = TwoSums("against", first, replace(second, name=other.name))
    return replace(row, is_derived=True, stated=stated)


def _average(rule: Limit, lookup: Lookup) -> list[Constraint]:
    """The mean of v by w is at most L where the sum of w * (v - L) is at most 0."""
    rows, weights = summed(rule.total, lookup)
    _refuse_percent(rule, weights, "write the limit as its cells are written, such as 0.05")
    limit = lookup.limit(rule.number, weights._replace(is_averaged=True), "the limit")
    values = weights.amounts.column
    by = weights_of(rule.by or Count(), lookup, rows).amounts.column
    if rule.per and (by.scaled < 0).any():
        raise InputError("a group's average cannot be by negative numbers; exclude them by 'where'")
    top, bottom = (spread(one, rows, lookup.size) for one in (multiplied(values, by), by))
    whole = _constraint(rule, by, limit, rows, lookup)
    first = _by_groups(whole, rule, lookup, True)
    second = replace(first, column=_at(bottom, first.positions))
    first = replace(first, column=_at(top, first.positions))
    column = _excess(first.column, second.column, limit)
    stated = TwoSums("average", first, second, "%" * (weights.amounts.unit.name == "%"))
    row = replace(first, column=column, limit=0, is_derived=True, stated=stated)
    return [row, _above_zero(replace(second, groups=None))]


def _share(rule: Limit, lookup: Lookup) -> list[Constraint]:
    assert rule.number is not None
    share, size = number_in(rule.number, lookup, "the share"), lookup.size
    if "%" not in rule.number and not 0 <= share < 1:
        raise InputError(f"a share is in percent; write it as {rule.number}%")
    percent = multiplied(repeated(share, 1), repeated(100, 1))
    column = weights_of(rule.total.amount, lookup).amounts.column
    rows = np.arange(size) if rule.total.where is None else matching(rule.total.where, lookup)
    first = _constraint(rule, _at(column, rows), _shortest(percent), rows, lookup)
    first = _by_groups(first, rule, lookup, _admits_zero(rule.sense, share))
    if len(first.starts) * size > MOST_SHARE_TERMS:
        raise InputError(
            f"{len(first.starts):,} groups of {size:,} items are too many for a share; "
            "fix the total with a rule, and limit each group's sum"
        )
    whole = replace(first, column=column, items=None, groups=None)
    rows_for_groups = [
        replace(
            whole,
            name=part.name,
            column=_excess(part.full_column(), column, share),
            limit=0,
            is_derived=True,
        )
        for part in first.parts()
    ]
    rows_for_groups[0] = replace(rows_for_groups[0], stated=TwoSums("share", first, whole, "%"))
    return [*rows_for_groups, _above_zero(whole)]


def _refuse_percent(rule: Limit, weights: Weights, cure: str) -> None:
    is_in_percent = "%" in (weights.amounts.unit.name, weights.titled.name) or weights.are_fractions
    if (rule.number or "").endswith("%") and not is_in_percent:
        raise InputError(
            f"the limit is in percent, but {weights.title or 'the amount'} is not; {cure}"
        )


def _constraint(
    rule: Limit, column: Column, limit: Number, rows: Positions | None, lookup: Lookup
) -> Constraint:
    return Constraint(rule.total.name, column, rule.sense, limit, lookup.size, rows, rule.text)


def _by_groups(whole: Constraint, rule: Limit, lookup: Lookup, admits_zero: bool) -> Constraint:
    """A group without a matching item sums to 0, which matters only where 0 breaks the limit."""
    rows = whole.positions if admits_zero else np.arange(lookup.size)
    if rule.per is None or not len(rows):
        return whole
    items, groups = grouped(rule.per, rows, lookup)
    return replace(whole, column=_at(whole.full_column(), items), items=items, groups=groups)


def _admits_zero(sense: Sense, limit: Number) -> bool:
    return {"<=": limit >= 0, ">=": limit <= 0, "=": limit == 0}[sense]


def _at(column: Column, rows: Positions) -> Column:
    return Column(column.scaled[rows], column.places)


def _excess(top: Column, bottom: Column, ratio: Number) -> Column:
    return added([top, negated(multiplied(bottom, repeated(ratio, len(bottom))))])


def _above_zero(total: Constraint) -> Constraint:
    name = f"the total under {total.name}"
    return replace(total, name=name, sense=">=", limit=total.column.number(1), is_derived=True)


def _shortest(column: Column) -> Number:
    return repeated(column[0], 1)[0]
