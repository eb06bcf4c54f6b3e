"""This module finds the amount that a frontier varies, and sets aside the model's limit on it."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import added, negated, spread
from ksa.model.decimals import Column, Number
from ksa.model.model import Model
from ksa.model.rules.protocol import Rule
from ksa.model.rules.sums import Constraint
from ksa.notation.capacity import Weights
from ksa.rules.language.parsing import in_rule, parse_goal
from ksa.rules.language.parts import titles_in
from ksa.rules.limits import summed
from ksa.rules.lookup import Lookup
from ksa.rules.wording import Wording


class Varied(NamedTuple):
    name: str
    column: Column
    model: Model  # without an upper limit on it
    today: Number | None  # that limit
    weights: Weights
    lookup: Lookup

    def scaled_budget(self, given: object, flag: str) -> int | None:
        """Reads a budget as a rule's limit is read."""
        if given is None:
            return None
        return self.column.floor(self.lookup.limit(given, self.weights, flag))


def varied_in(model: Model, wording: Wording, vary: object) -> Varied:
    """Finds the amount. Without a name it takes the one amount that has an upper limit."""
    lookup, given = wording.lookup, wording.vary if vary is None else vary
    name = _only_budget(model) if given is None else str(given).strip()
    with in_rule(name, "--vary"):
        total = parse_goal(name, lookup)
        rows, weights = summed(total, lookup)
    column, titles = spread(weights.amounts.column, rows, len(model)), _columns_in(name, lookup)
    if total.where is None and lookup.has_title(name.strip('"')):
        name = lookup.title(name.strip('"'))
    rules: list[Rule] = []
    limits = []
    for rule in model.rules:
        if isinstance(rule, Constraint) and _caps(rule, column, titles, lookup):
            limits.append(rule.limit)
            rules += [replace(rule, sense=">=")] * (rule.sense == "=")
        else:
            rules.append(rule)
    unlimited = replace(model, rules=tuple(rules))
    return Varied(name, column, unlimited, min(limits, default=None), weights, lookup)


def _is_a_cap(rule: Rule) -> bool:
    return isinstance(rule, Constraint) and rule.groups is None and rule.sense != ">="


def _only_budget(model: Model) -> str:
    caps = [rule for rule in model.rules if isinstance(rule, Constraint) and _is_a_cap(rule)]
    amounts = [rule for rule in caps if not rule.is_count] or caps
    names = list(dict.fromkeys(rule.name for rule in amounts))
    if len(names) != 1:
        example = f", as in --vary {names[0]!r}" if names else " with --vary"
        raise InputError(f"it is not clear which amount is the budget; name it{example}")
    return names[0]


def _caps(rule: Constraint, column: Column, titles: set[int] | None, lookup: Lookup) -> bool:
    """Tells whether a rule caps this very amount, and not another that has the same numbers."""
    if not _is_a_cap(rule) or np.count_nonzero(added([rule.full_column(), negated(column)]).scaled):
        return False
    own = _columns_in(rule.name, lookup)
    return own is None or titles is None or own == titles


def _columns_in(amount: str, lookup: Lookup) -> set[int] | None:
    """Gives the places of the columns that an amount names, or None if it has no clear ones."""
    with suppress(InputError):
        places = set(map(lookup.index, titles_in(parse_goal(amount, lookup))))
        table, known = lookup.table, [*lookup.table.header, *lookup.known]
        roles = {at: table.roles.get(known[at], at) for at in places if at >= len(table.header)}
        return {roles.get(at, at) for at in places}
    return None
