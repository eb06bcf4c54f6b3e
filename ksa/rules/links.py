"""Rules on whether items are chosen at all: include, exclude, requires and excludes."""

from typing import Literal

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, integers
from ksa.model.linear import Condition, Constraint, Model, Positions
from ksa.rules.language.parts import Items, Link, Pick
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import matching


def is_a_sum(rule: Pick | Link) -> bool:
    """Whether it asks for any one of several items, which no condition can."""
    items = rule.target if isinstance(rule, Pick) else rule.others
    return rule.kind in ("include", "requires") and isinstance(items, Items) and items.is_any


def condition_for(rule: Pick | Link, lookup: Lookup) -> Condition:
    if isinstance(rule, Link):
        first, others = _linked(rule, lookup)
        return Condition(rule.kind, rule.text, np.full(len(others), first), others)
    if isinstance(rule.target, Items):
        return Condition(rule.kind, rule.text, _positions(rule.target, lookup))
    items = matching(rule.target, lookup)
    if rule.kind == "include" and not len(items):
        raise InputError("no item meets the condition; loosen it, or drop the rule")
    return Condition(rule.kind, rule.text, items)


def any_of(rule: Pick | Link, model: Model, lookup: Lookup) -> Constraint:
    if isinstance(rule, Pick):
        assert isinstance(rule.target, Items)
        items = _positions(rule.target, lookup)
        weights, least = [1] * len(items), 1
    else:  # one copy of another makes up for all of the first
        first, others = _linked(rule, lookup)
        most = _most_copies(model, first, lookup)
        items, weights, least = np.append(others, first), [*[most] * len(others), -1], 0
    column = Column(integers(weights))
    return Constraint(rule.text, column, ">=", least, len(model), items, rule.text, is_derived=True)


def _most_copies(model: Model, item: int, lookup: Lookup) -> int:
    if not model.is_unlimited:
        return int(model.available()[item])
    caps = []
    for part in (part for one in model.constraints for part in one.parts()):
        weights, most = part.full_column().scaled, part.scaled_range()[1]
        if most is not None and weights[item] > 0 and weights.min() >= 0:
            caps.append(max(1, most // int(weights[item])))
    if model.knapsacks and (weights := model.knapsacks.weights.scaled).min() >= 0 < weights[item]:
        rooms = map(model.knapsacks.weights.floor, model.capacities)
        caps.append(max(1, sum(max(room, 0) // int(weights[item]) for room in rooms)))
    if not caps:
        raise InputError(
            f"nothing limits the copies of {lookup.label(item)}, which 'or' needs; "
            "add a rule such as 'count <= 1000'"
        )
    return min(caps)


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
