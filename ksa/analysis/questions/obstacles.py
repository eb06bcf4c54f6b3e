"""This module names the rules that forbid an item to be decided the other way."""

import numpy as np

from ksa.analysis.clash import EXPLAINING_SECONDS, clashing_rules
from ksa.analysis.questions.alternatives import with_item_turned
from ksa.model.decimals import products
from ksa.model.model import Model
from ksa.model.rules.sums import words_of
from ksa.search.budget import Budget


def plain_obstacles(model: Model) -> dict[int, str]:
    """Finds the items that one rule alone holds in place, without any search."""
    found: dict[int, str] = {}
    if model.offsets is not None:
        return found
    for kind, words, items, _ in model.conditions:
        if kind in ("include", "exclude"):
            found |= dict.fromkeys(items.tolist(), words)
    most = model.available()
    for rule in model.constraints:
        limit, weights = rule.scaled_range()[1], rule.column.scaled
        if limit is not None and len(weights) and weights.min() >= 0:
            for item in rule.positions[weights > limit].tolist():
                found.setdefault(item, words_of(rule))
        least = rule.scaled_range()[0]
        if least is not None and rule.groups is None and len(weights) and not model.is_unlimited:
            reach = products(np.maximum(weights, 0), rule.select(most))
            for item in rule.positions[reach > int(reach.sum()) - least].tolist():
                found.setdefault(item, words_of(rule))
    return found


def searched_obstacles(model: Model, item: int, is_chosen: bool, budget: Budget) -> tuple[str, ...]:
    """Names rules that together forbid it. There are none if its own number of copies does."""
    rules: dict[str, None] = {}
    for turned in with_item_turned(model, item, is_chosen):
        rules |= dict.fromkeys(clashing_rules(turned, budget.part(EXPLAINING_SECONDS)))
    return tuple(rules)
