"""This module reads the rules include, exclude, requires and excludes against the items' names."""

from typing import Literal

import numpy as np

from ksa.errors import InputError
from ksa.model.rules.conditions import AnyOf, Condition
from ksa.model.sizes import Positions
from ksa.rules.language.parts import Items, Link, Pick
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import matching


def condition_for(rule: Pick | Link, lookup: Lookup) -> Condition | AnyOf:
    if isinstance(rule, Link):
        first, others = _linked(rule, lookup)
        if rule.kind == "requires" and rule.others.is_any:
            return AnyOf(rule.text, others, needed_by=first)
        return Condition(rule.kind, rule.text, np.full(len(others), first), others)
    if isinstance(rule.target, Items):
        items = _positions(rule.target, lookup)
        if rule.kind == "include" and rule.target.is_any:
            return AnyOf(rule.text, items)
        return Condition(rule.kind, rule.text, items)
    items = matching(rule.target, lookup)
    if rule.kind == "include" and not len(items):
        raise InputError("no item meets the condition; loosen it, or drop the rule")
    return Condition(rule.kind, rule.text, items)


def _positions(items: Items, lookup: Lookup) -> Positions:
    return np.array(list(dict.fromkeys(map(lookup.item, items.names))))


def _linked(rule: Link, lookup: Lookup) -> tuple[int, Positions]:
    first, others = lookup.item(rule.first), _positions(rule.others, lookup)
    if first in others.tolist():
        raise InputError("both sides are the same item; name two")
    return first, others


def listed_pairs(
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
