"""A limit on different values becomes linear through a further 0/1 item for each value.

Such a switch is on where an item with its value is chosen, and the limit counts the switches.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ksa.model.choices import Choice
from ksa.model.decimals import Column
from ksa.model.model import Model
from ksa.model.rules.conditions import Condition
from ksa.model.rules.distinct import Distinct
from ksa.model.rules.sums import Constraint, Groups
from ksa.model.sizes import Counts


class Switched:
    """Holds a lowered model with switches after its items, and the ways there and back."""

    def __init__(self, model: Model) -> None:
        self._items, self._distinct = len(model), model.distinct
        self.labels = [one.labels[value] for one in model.distinct for value in one.families[1]]
        self._size = size = self._items + len(self.labels)
        rules: list[Constraint | Condition] = []
        first = self._items
        for one in model.distinct:
            rules += _rules_on_switches(one, first, size)
            first += len(one.families[0])
        wider = with_further_items(model, np.ones(len(self.labels), dtype=np.int64))
        self.model = replace(wider, rules=(*wider.constraints, *rules, *model.conditions)).lowered()

    def encode(self, choice: Choice) -> Choice:
        counts, loads, _ = choice
        counts = np.concatenate([counts, *(one.families_in(counts) for one in self._distinct)])
        if loads is not None:  # a switch weighs nothing, so the first knapsack can have it
            on = self._items + np.flatnonzero(counts[self._items :])
            loads = np.concatenate([loads, np.stack([0 * on, on, 0 * on + 1], axis=1)])
        return Choice(counts, loads)

    def decode(self, choice: Choice) -> Choice:
        counts, loads, _ = choice
        own = None if loads is None else loads[loads[:, 1] < self._items]
        return Choice(counts[: self._items], own)


def with_further_items(model: Model, copies: Counts) -> Model:
    """Gives a lowered model's sums and conditions, with further items that are in none of them."""
    size, knapsacks = len(model) + len(copies), model.knapsacks

    def extended(values: Counts) -> Counts:
        return np.concatenate([values, np.zeros(len(copies), values.dtype)])

    def padded(column: Column) -> Column:
        return Column(extended(column.scaled), column.places)

    def widened(one: Constraint) -> Constraint:
        column = padded(one.column) if one.items is None else one.column
        return replace(one, column=column, size=size)

    has_copies = model.copies is not None or (copies != 1).any()
    return replace(
        model,
        objective=padded(model.objective),
        rules=(*map(widened, model.constraints), *model.conditions),
        copies=np.concatenate([model.available(), copies]) if has_copies else None,
        fewest=None if model.fewest is None else extended(model.fewest),
        knapsacks=knapsacks and knapsacks._replace(weights=padded(knapsacks.weights)),
        then=tuple(goal._replace(column=padded(goal.column)) for goal in model.then),
    )


def _rules_on_switches(rule: Distinct, first: int, size: int) -> Iterator[Constraint | Condition]:
    groups, values, of_items = rule.families
    switches, text = first + np.arange(len(groups)), rule.rule or ""
    own = None
    if rule.groups is not None:
        has_switches = np.unique(groups)
        labels = [rule.groups.labels[group] for group in has_switches.tolist()]
        lacks_some = rule.groups.has_empty_ones or len(labels) < len(rule.groups.labels)
        own = Groups(labels, groups.searchsorted(has_switches), lacks_some)
    ones = Column(np.ones(len(switches), dtype=np.int64))
    counted = Constraint(rule.name, ones, rule.sense, rule.limit, size, switches, text, own)
    yield counted
    if not len(switches):
        return
    if rule.sense != ">=":
        yield Condition("requires", text, rule.positions, switches[of_items])
    if rule.sense != "<=":  # each switch needs a chosen item of its own family
        families = np.concatenate([of_items, switches - first])
        order = np.argsort(families, kind="stable")
        signs = np.concatenate([np.ones_like(of_items), -ones.scaled])[order]
        items = np.concatenate([rule.positions, switches])[order]
        labels = [rule.labels[value] for value in values.tolist()]
        each = Groups(labels, families[order].searchsorted(switches - first))
        yield Constraint(rule.name, Column(signs), ">=", 0, size, items, text, each)
