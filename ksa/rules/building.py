"""Adds the user's rules and goals to a model."""

from dataclasses import replace

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import repeated, rescaled, spread
from ksa.model.decimals import Column, column_of
from ksa.model.linear import MOST_COPIES, MOST_ROWS, Condition, Goal, Knapsacks, Model
from ksa.model.pairs import GivenPairs, merged
from ksa.notation.amounts import Amounts
from ksa.notation.capacity import Weights
from ksa.notation.doubts import Doubt, report
from ksa.rules.language.parsing import in_rule, parse_goal, parse_rule, parse_target
from ksa.rules.language.parts import Bonus, Fill, Limit, Link, Pick, Rule, Title, Total
from ksa.rules.limits import constraints_for, summed
from ksa.rules.links import any_of, condition_for, is_a_sum, listed_pairs
from ksa.rules.lookup import Lookup
from ksa.rules.options import RuleOptions
from ksa.rules.pairs import pairs_of
from ksa.rules.slots import slots_for
from ksa.rules.spellings import key_of


def with_rules(
    model: Model, lookup: Lookup, options: RuleOptions, weight: Column | int | None
) -> Model:
    """`weight` is what several knapsacks hold: the numbers, or their column in the table."""
    rules = [parse_rule(text, lookup) for text in options.kinds]
    model = _with_goals(_with_limits(model, rules, lookup, options), lookup, options)
    if options.has_pairs or model.pairs:
        model = _with_pairs(model, rules, lookup, options)
    model = _with_copies_and_knapsacks(model, lookup, options, weight)
    sums = []  # last, since they depend on the copies
    for rule in rules:
        if isinstance(rule, Pick | Link) and is_a_sum(rule):
            with in_rule(rule.text):
                sums.append(any_of(rule, model, lookup))
    return replace(model, constraints=(*model.constraints, *sums))


def _with_limits(model: Model, rules: list[Rule], lookup: Lookup, options: RuleOptions) -> Model:
    constraints, conditions, slots = list(model.constraints), list(model.conditions), None
    if skipped := lookup.table.skipped:
        rows = np.flatnonzero([line in skipped for line in lookup.table.lines])
        conditions.append(Condition("exclude", "--empty skip", rows))
    for rule in rules:
        with in_rule(rule.text):
            if isinstance(rule, Limit):
                constraints += constraints_for(rule, lookup)
            elif isinstance(rule, Fill):
                if slots:
                    raise InputError("each chosen item fills one slot; list them all in one rule")
                slots, counts = slots_for(rule, lookup)
                constraints += counts
            elif not isinstance(rule, Bonus) and not is_a_sum(rule):
                conditions.append(condition_for(rule, lookup))
    if (title := options.requires_column) is not None:
        conditions.append(listed_pairs("requires", "--requires-column", title, lookup))
    if (title := options.conflicts_column) is not None:
        conditions.append(listed_pairs("excludes", "--conflicts-column", title, lookup))
    return replace(model, constraints=tuple(constraints), conditions=tuple(conditions), slots=slots)


def _with_goals(model: Model, lookup: Lookup, options: RuleOptions) -> Model:
    if options.closest is not None:
        with in_rule(options.closest, "--closest"):
            total, number = parse_target(options.closest, lookup)
            rows, weights = summed(total, lookup)
            target = repeated(lookup.limit(number, weights, "the target"), 1)
        column = spread(weights.amounts.column, rows, len(model))
        places = max(column.places, target.places)
        objective, scaled = Column(rescaled(column, places), places), rescaled(target, places)
        model = replace(
            model, objective=objective, minimizes=True, target=int(scaled[0]), pairs=None
        )
    elif (text := options.objective) is not None:
        minimizes = options.minimize is not None
        objective = _goal(text, "--minimize" if minimizes else "--maximize", lookup)
        if objective is not model.objective:  # a file's own pairs are part of its profit
            model = replace(model, pairs=None)
        model = replace(model, objective=objective, minimizes=minimizes)
    then = (
        Goal(text, _goal(text, f"--then-{way}", lookup), way == "minimize")
        for way, text in options.then
    )
    return replace(model, then=tuple(then))


def _goal(text: str, flag: str, lookup: Lookup) -> Column:
    with in_rule(text, flag):
        rows, weights = summed(parse_goal(text, lookup), lookup)
    return spread(weights.amounts.column, rows, lookup.size)


def _with_copies_and_knapsacks(
    model: Model, lookup: Lookup, options: RuleOptions, weight: Column | int | None
) -> Model:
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


def objective_weights(lookup: Lookup, options: RuleOptions) -> Weights:
    """With the unit that an amount for a pair is read in."""
    return summed(_objective(lookup, options), lookup.quiet())[1]


def _objective(lookup: Lookup, options: RuleOptions) -> Total:
    if options.objective is not None:
        return parse_goal(options.objective, lookup)
    return Total("", Title(lookup.table.titles.get("profit", "profit")))


def _with_pairs(model: Model, rules: list[Rule], lookup: Lookup, options: RuleOptions) -> Model:
    parts, objective = [], model.objective
    if model.pairs:
        parts.append(GivenPairs(*model.pairs[:2], Column(model.pairs.amounts, objective.places)))
    if options.pairs is not None:
        parts.append(pairs_of(options.pairs, lookup, objective))
    if bonuses := [rule for rule in rules if isinstance(rule, Bonus)]:
        weights = objective_weights(lookup, options)
        parts += [_bonus(rule, lookup, weights) for rule in bonuses]
    objective, pairs = merged(objective, parts, lookup.label)
    title, ruled = (
        _objective(lookup, options).amount,
        options.titles(lookup.table.header or lookup.known_titles).summed,
    )
    if pairs and isinstance(title, Title) and key_of(title.text) in map(key_of, ruled):
        problem = f"a rule on {title.text!r} sums its cells alone, without what pairs add"
        report([Doubt(problem, "if that is meant, put the rule on a copy of that column")])
    return replace(model, objective=objective, pairs=pairs)


def _bonus(rule: Bonus, lookup: Lookup, weights: Weights) -> GivenPairs:
    with in_rule(rule.text):
        known = [names for names in rule.readings if all(map(lookup.has_item, names))]
        if len(known) > 1:
            raise InputError("either 'with' could part the two items; put each in double quotes")
        first, second = (np.array([lookup.item(name)]) for name in (known or rule.readings)[0])
        amount = lookup.limit(rule.amount, weights, "the amount")
    return GivenPairs(first, second, column_of([amount], "the amount"))
