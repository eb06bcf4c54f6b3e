"""This module attaches the user's rules and goals to a model, from a file or from Python alike."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, filterfalse
from typing import Literal

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import repeated, rescaled, spread
from ksa.model.bins.rules import BinRule
from ksa.model.decimals import Column, column_of
from ksa.model.model import Goal, Knapsacks, Model
from ksa.model.pairs import GivenPairs, merged
from ksa.model.rules.conditions import AnyOf, Condition, most_copies
from ksa.model.rules.distinct import Distinct
from ksa.model.rules.protocol import Rule as TypedRule
from ksa.model.rules.slots import Slots
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import MOST_COPIES, MOST_ROWS
from ksa.notation.amounts import Amounts
from ksa.notation.capacity import Weights
from ksa.notation.doubts import Doubt, report
from ksa.rules.bin_rules import bin_rules_for, is_for_each_bin, with_every_item_placed
from ksa.rules.checks.beside import ignored_columns
from ksa.rules.checks.left_out import refuse_if_about_a_left_out_row, refuse_if_skipped
from ksa.rules.checks.looser import looser_limits
from ksa.rules.language.parsing import in_rule, parse_goal, parse_rule, parse_target
from ksa.rules.language.parts import Bonus, Fill, Limit, Link, Pick, Rule, Title, Total
from ksa.rules.limits import limits_for, summed
from ksa.rules.links import condition_for, listed_links
from ksa.rules.lookup import Lookup
from ksa.rules.options import RuleOptions
from ksa.rules.pairs import pairs_of
from ksa.rules.slots import slots_for
from ksa.table import Table

SKIPPED = "--empty skip"  # the name of the rule that bars such rows


def lookup_for(
    model: Model,
    table: Table,
    names: Sequence[str] | None,
    where: str,
    weights: Column | None = None,
    takes_positions: bool | None = None,
) -> Lookup:
    """Lets rules name the table's columns, the profit and the weights."""
    known = {"profit": model.objective} | {one.name: one.column for one in _capacities(model)}
    if model.bins:
        sizes = zip(model.bins.titles, model.bins.sizes, strict=True)
        known = {title: column for title, column in sizes if title not in table.header}
    elif model.knapsacks:
        known["weight"] = model.knapsacks.weights
    elif weights is not None:
        known["weight"] = weights
    return Lookup(table, known, names, where, takes_positions)


def attached(model: Model, lookup: Lookup, options: RuleOptions, capacity: object) -> Model:
    """Attaches all that the options ask for.

    Knapsacks replace a file's capacity, but not a `capacity` that the user has given.
    """
    parsed = [parse_rule(text, lookup) for text in options.kinds]
    model = model.with_rules(*_typed_rules(parsed, lookup, options, bool(model.bins)))
    model = replace(model, bin_rules=_bin_rules(parsed, lookup, model, options))
    if model.bins:
        if (
            options.has_objective
            or options.has_pairs
            or options.unlimited
            or options.knapsacks
            or options.then
        ):
            raise InputError(
                f"{lookup.where} places every item; drop all but the rules for each bin"
            )
        model = with_every_item_placed(model, lookup)
    model = _with_goals(model, lookup, options)
    if options.has_pairs or model.pairs:
        model = _with_pairs(model, parsed, lookup, options)
    if options.unlimited:
        model = _with_unlimited_copies(model)
    if options.knapsacks:
        model = _with_knapsacks(model, lookup, options, keeps_capacity=capacity is not None)
    _check_the_whole(model, lookup)
    report(chain(lookup.items.doubts(), looser_limits(model, options.kinds)))
    parts = [*parsed, *options.goals(lookup)]
    report(ignored_columns(model, parts, lookup, capacity, options.closest), lookup.where)
    return model


def _capacities(model: Model) -> list[Constraint]:
    return [one for one in model.rules if isinstance(one, Constraint) and one.rule is None]


def _typed_rules(
    parsed: list[Rule], lookup: Lookup, options: RuleOptions, places_all: bool
) -> list[TypedRule]:
    rules: list[TypedRule] = []
    if skipped := lookup.table.skipped:
        rows = np.flatnonzero([line in skipped for line in lookup.table.lines])
        rules.append(Condition("exclude", SKIPPED, rows))
    for rule in filterfalse(is_for_each_bin, parsed):
        with in_rule(rule.text):
            refuse_if_about_a_left_out_row(rule, lookup)
            if isinstance(rule, Limit):
                if places_all and rule.per and not lookup.has_title(rule.per):
                    cure = "for each bin or group, write 'per bin' or 'per group'"
                    raise InputError(f"there is no column {rule.per!r}; {cure}")
                rules += limits_for(rule, lookup)
            elif isinstance(rule, Fill):
                if any(isinstance(other, Slots) for other in rules):
                    raise InputError("each chosen item fills one slot; list them all in one rule")
                rules.append(slots_for(rule, lookup))
            elif isinstance(rule, Pick | Link):
                rules.append(condition_for(rule, lookup))
                refuse_if_skipped(rules[-1], lookup)
    rules += _linking_columns("requires", "--requires-column", options.requires_column, lookup)
    rules += _linking_columns("excludes", "--conflicts-column", options.conflicts_column, lookup)
    return rules


def _bin_rules(
    parsed: list[Rule], lookup: Lookup, model: Model, options: RuleOptions
) -> tuple[BinRule, ...]:
    rules: list[BinRule] = []
    for rule in filter(is_for_each_bin, parsed):
        with in_rule(rule.text):
            if not (model.bins or model.knapsacks or options.knapsacks):
                raise InputError(
                    "there is only one knapsack; give --knapsack for each of several, "
                    "or use ksa pack or ksa split"
                )
            refuse_if_about_a_left_out_row(rule, lookup)
            rules += bin_rules_for(rule, lookup)
    return tuple(rules)


def _linking_columns(
    kind: Literal["requires", "excludes"], flag: str, titles: Sequence[str], lookup: Lookup
) -> list[Condition | AnyOf]:
    links = [link for title in titles for link in listed_links(kind, flag, title, lookup)]
    if titles and not links and not any(any(lookup.lists(title)) for title in titles):
        title = lookup.title(titles[0])
        raise InputError(f"the column {title!r} lists no item; fill it in, or drop {flag}")
    return links


def _check_the_whole(model: Model, lookup: Lookup) -> None:
    """Refuses now, in the rule's name, what could not be lowered later."""
    asks_what_is_chosen = bool(model.pairs or model.knapsacks)
    for rule in model.rules:
        asks_what_is_chosen |= isinstance(rule, Condition | AnyOf | Slots | Distinct)
        if isinstance(rule, Constraint | Condition):
            continue
        with in_rule(rule.rule or ""):
            rule.lowered(model)
            item = rule.needed_by if isinstance(rule, AnyOf) and model.is_unlimited else None
            if item is not None and most_copies(model, item) == MOST_COPIES:
                raise InputError(
                    f"nothing limits the copies of {lookup.items.label(item)}, which 'or' needs; "
                    "add a rule such as 'count <= 1000'"
                )
    if asks_what_is_chosen and model.offsets is not None:
        label = lookup.items.label(int(model.offsets.argmin()))
        raise InputError(f"{label} can be below 0, so it is never simply chosen; use only sums")


def _with_goals(model: Model, lookup: Lookup, options: RuleOptions) -> Model:
    if options.closest is not None:
        with in_rule(options.closest, "--closest"):
            total, number = parse_target(options.closest, lookup)
            rows, weights = summed(total, lookup)
            target = repeated(lookup.limit(number, weights, "the target"), 1)
        column = spread(weights.amounts.column, rows, len(model))
        places = max(column.places, target.places)
        objective, scaled = Column(rescaled(column, places), places), rescaled(target, places)
        model = replace(model, objective=objective, pairs=None, constant=0)
        model = replace(model, minimizes=True, target=int(scaled[0]))
    elif (text := options.objective) is not None:
        minimizes = options.minimize is not None
        objective = _goal(text, "--minimize" if minimizes else "--maximize", lookup)
        if objective is not model.objective:  # a file's pairs and constant belong to its profit
            model = replace(model, pairs=None, constant=0)
        model = replace(model, objective=objective, minimizes=minimizes)
    then = (
        Goal(text, _goal(text, f"--then-{way}", lookup), way == "minimize")
        for way, text in options.then
    )
    return replace(model, then=tuple(then))


def _goal(text: str, flag: str, lookup: Lookup) -> Column:
    with in_rule(text, flag):
        rows, weights = summed(parse_goal(text, lookup), lookup, is_a_goal=True)
    return spread(weights.amounts.column, rows, lookup.size)


def _with_unlimited_copies(model: Model) -> Model:
    if model.copies is not None:
        raise InputError(
            "the items have quantities, and are also unlimited; "
            "drop --unlimited, or give --quantity-column none"
        )
    return replace(model, copies=np.full(len(model), MOST_COPIES), is_unlimited=True)


def _with_knapsacks(
    model: Model, lookup: Lookup, options: RuleOptions, keeps_capacity: bool
) -> Model:
    at, capacities = lookup.table.roles.get("weight"), len(_capacities(model))
    has_weights = at is not None or "weight" in lookup.known
    if not has_weights or capacities > 1 or len(options.knapsacks) > MOST_ROWS:
        raise InputError(
            f"knapsacks need one row of weights; give one, and up to {MOST_ROWS} of them"
        )
    weights = Weights(Amounts(lookup.known["weight"])) if at is None else lookup.weights_at(at)
    rooms = tuple(lookup.limit(text, weights, "the capacity") for text in options.knapsacks)
    rules = model.rules if keeps_capacity else model.rules[capacities:]
    return replace(model, rules=rules, knapsacks=Knapsacks(weights.amounts.column, rooms))


def objective_weights(lookup: Lookup, options: RuleOptions) -> Weights:
    """Gives the objective's numbers with their unit, in which an amount for a pair is read."""
    return summed(_objective(lookup, options), lookup.quiet(), is_a_goal=True)[1]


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
    objective, pairs = merged(objective, parts, lookup.items.label)
    title, header = _objective(lookup, options).amount, lookup.table.header or tuple(lookup.known)
    ruled = (header[index] for index in options.named.under(header).summed)
    if pairs and isinstance(title, Title) and lookup.title(title.text) in ruled:
        problem = f"a rule on {title.text!r} sums its cells alone, without what pairs add"
        report([Doubt(problem, "if that is meant, put the rule on a copy of that column")])
    constant = model.constant * 10 ** (objective.places - model.objective.places)
    return replace(model, objective=objective, pairs=pairs, constant=constant)


def _bonus(rule: Bonus, lookup: Lookup, weights: Weights) -> GivenPairs:
    with in_rule(rule.text):
        known = [names for names in rule.readings if all(map(lookup.has_item, names))]
        if len(known) > 1:
            raise InputError("either 'with' could part the two items; put each in double quotes")
        first, second = (
            np.array([lookup.items.item(name)]) for name in (known or rule.readings)[0]
        )
        amount = lookup.limit(rule.amount, weights, "the amount")
    return GivenPairs(first, second, column_of([amount], "the amount"))
