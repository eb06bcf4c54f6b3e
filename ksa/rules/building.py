"""Adds the user's rules to a model."""

from dataclasses import replace
from typing import Literal

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, column_of
from ksa.model.linear import MOST_COPIES, MOST_ROWS, Condition, Constraint, Knapsacks, Model
from ksa.model.pairs import GivenPairs, merged
from ksa.notation.amounts import Amounts
from ksa.notation.capacity import Weights
from ksa.notation.doubts import Doubt, report
from ksa.rules.lookup import Lookup
from ksa.rules.options import RuleOptions
from ksa.rules.pairs import pairs_of
from ksa.rules.selecting import grouped, matching
from ksa.rules.spellings import key_of
from ksa.rules.syntax import Bonus, Pair, Pick, Sum, Where, in_rule


def with_rules(
    model: Model, lookup: Lookup, options: RuleOptions, weight: Column | int | None
) -> Model:
    """`weight` is what several knapsacks hold: the numbers, or their column in the table."""
    constraints, conditions = list(model.constraints), list(model.conditions)
    if skipped := lookup.table.skipped:
        rows = np.flatnonzero([line in skipped for line in lookup.table.lines])
        conditions.append(Condition("exclude", "--empty skip", rows))
    for rule in options.parsed_rules:
        try:
            if isinstance(rule, Sum):
                constraints.append(_constraint(rule, lookup))
            elif not isinstance(rule, Bonus):
                conditions.append(_condition(rule, lookup))
        except InputError as error:
            raise in_rule(rule.text, error) from None
    if options.requires_column is not None:
        conditions.append(
            _listed_pairs("requires", "--requires-column", options.requires_column, lookup)
        )
    if options.conflicts_column is not None:
        conditions.append(
            _listed_pairs("excludes", "--conflicts-column", options.conflicts_column, lookup)
        )
    model = replace(model, constraints=tuple(constraints), conditions=tuple(conditions))

    if options.objective is not None:
        model_objective = model.objective
        title = options.objective_title
        objective = _ones(len(model)) if title is None else lookup.weights(title).amounts.column
        model = replace(model, objective=objective, minimizes=options.minimize is not None)
        if objective is not model_objective:  # a file's own pairs are part of its profit
            model = replace(model, pairs=None)
    if options.has_pairs or model.pairs:
        model = _with_pairs(model, lookup, options)
    if options.unlimited:
        if model.copies is not None:
            raise InputError(
                "the items have quantities, and are also unlimited; "
                "drop --unlimited, or give --quantity-column none"
            )
        model = replace(model, copies=np.full(len(model), MOST_COPIES), is_unlimited=True)
    if options.knapsacks:
        if weight is None or len(options.knapsacks) > MOST_ROWS:
            raise InputError(
                f"knapsacks need one row of weights; give one, and up to {MOST_ROWS} of them"
            )
        weights = (
            Weights(Amounts(weight)) if isinstance(weight, Column) else lookup.weights_at(weight)
        )
        capacities = (lookup.limit(text, weights, "the capacity") for text in options.knapsacks)
        model = replace(model, knapsacks=Knapsacks(weights.amounts.column, tuple(capacities)))
    return model


def objective_weights(model: Model, lookup: Lookup, options: RuleOptions) -> Weights:
    """With the unit that an amount for a pair is read in."""
    if title := _objective_title(lookup, options):
        return lookup.quiet().weights(title)
    return Weights(Amounts(model.objective))


def _objective_title(lookup: Lookup, options: RuleOptions) -> str | None:
    if options.objective is not None:
        return options.objective_title
    return lookup.table.titles.get("profit", "profit")


def _with_pairs(model: Model, lookup: Lookup, options: RuleOptions) -> Model:
    parts, objective = [], model.objective
    if model.pairs:
        parts.append(GivenPairs(*model.pairs[:2], Column(model.pairs.amounts, objective.places)))
    if options.pairs is not None:
        parts.append(pairs_of(options.pairs, lookup, objective))
    if bonuses := [rule for rule in options.parsed_rules if isinstance(rule, Bonus)]:
        weights = objective_weights(model, lookup, options)
        parts += [_bonus(rule, lookup, weights) for rule in bonuses]
    objective, pairs = merged(objective, parts, lookup.label)
    title = _objective_title(lookup, options)
    if pairs and title and key_of(title) in map(key_of, options.summed_titles):
        problem = f"a rule on {title!r} sums its cells alone, without what pairs add"
        report([Doubt(problem, "if that is meant, put the rule on a copy of that column")])
    return replace(model, objective=objective, pairs=pairs)


def _bonus(rule: Bonus, lookup: Lookup, weights: Weights) -> GivenPairs:
    try:
        known = [names for names in rule.readings if all(map(lookup.has_item, names))]
        if len(known) > 1:
            raise InputError("either 'with' could part the two items; put each in double quotes")
        first, second = (np.array([lookup.item(name)]) for name in (known or rule.readings)[0])
        amount = lookup.limit(rule.amount, weights, "the amount")
    except InputError as error:
        raise in_rule(rule.text, error) from None
    return GivenPairs(first, second, column_of([amount], "the amount"))


def _ones(size: int) -> Column:
    return Column(np.ones(size, dtype=np.int64))


def _constraint(rule: Sum, lookup: Lookup) -> Constraint:
    items = matching(rule.where, lookup) if rule.where else None
    if rule.title is None:
        weights = Weights(Amounts(_ones(lookup.size if items is None else len(items))))
        counted = lookup.table.titles.get("name"), rule.where and rule.where.value
        weights = weights._replace(counts=" ".join(filter(None, counted)))
    else:
        weights = lookup.weights(rule.title, items)
    limit, column = lookup.limit(rule.limit, weights, "the limit"), weights.amounts.column
    constraint = Constraint(rule.name, column, rule.sense, limit, lookup.size, items, rule.text)
    if rule.per is None:
        return constraint
    # A group without a matching item sums to 0, which matters only where 0 breaks the limit.
    admits_zero = {"<=": limit >= 0, ">=": limit <= 0, "=": limit == 0}[rule.sense]
    rows = constraint.positions if admits_zero else np.arange(lookup.size)
    if not len(rows):
        return constraint
    items, groups = grouped(rule.per, rows, lookup)
    column = Column(constraint.full_column().scaled[items], column.places)
    return replace(constraint, column=column, items=items, groups=groups)


def _condition(rule: Pick | Pair, lookup: Lookup) -> Condition:
    if isinstance(rule, Pair):
        first, second = lookup.item(rule.first), lookup.item(rule.second)
        if first == second:
            raise InputError("both sides are the same item; name two")
        return Condition(rule.kind, rule.text, np.array([first]), np.array([second]))
    if isinstance(rule.target, Where):
        items = matching(rule.target, lookup)
        if rule.kind == "include" and not len(items):
            raise InputError("no item meets the condition; loosen it, or drop the rule")
        return Condition(rule.kind, rule.text, items)
    return Condition(rule.kind, rule.text, np.array([lookup.item(rule.target)]))


def _listed_pairs(
    kind: Literal["requires", "excludes"], flag: str, title: str, lookup: Lookup
) -> Condition:
    pairs = []
    for row, cell in enumerate(lookup.texts(title)):
        try:
            others = lookup.items_in(cell) if cell else []
            if row in others:
                raise InputError("the item lists itself; remove it")
        except InputError as error:
            raise InputError(f"{lookup.place(row)}, {lookup.title(title)}: {error}") from None
        pairs += [(row, other) for other in others]
    if not pairs:
        raise InputError(
            f"the column {lookup.title(title)!r} lists no item; fill it in, or drop {flag}"
        )
    items, others_of = np.array(pairs, dtype=np.int64).T
    return Condition(kind, f"{flag} {title}", items, others_of)
