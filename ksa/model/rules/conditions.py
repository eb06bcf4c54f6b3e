"""These rules are about whether items are chosen at all, however many copies they have."""

from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from ksa.model.decimals import Column, integers
from ksa.model.rules.protocol import Judgement, breach
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Positions

if TYPE_CHECKING:
    from ksa.model.model import Model


class Condition(NamedTuple):
    """Includes or excludes items, or links each of `items` with its partner in `others`."""

    kind: Literal["include", "exclude", "requires", "excludes"]
    rule: str
    items: Positions
    others: Positions | None = None

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        is_chosen = counts[self.items] > 0
        if self.others is None:
            is_broken = is_chosen != (self.kind == "include")
        else:
            is_broken = is_chosen & ((counts[self.others] > 0) != (self.kind == "requires"))
        return (), breach(self, not is_broken.any())

    def lowered(self, model: object) -> list["Condition"]:
        return [self]


class AnyOf(NamedTuple):
    """Asks for one of the items, either always or where the item `needed_by` is chosen."""

    rule: str
    items: Positions
    needed_by: int | None = None

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        is_needed = self.needed_by is None or counts[self.needed_by] > 0
        return (), breach(self, not is_needed or bool((counts[self.items] > 0).any()))

    def lowered(self, model: "Model") -> list[Constraint]:
        items, weights, least = self.items, [1] * len(self.items), 1
        if self.needed_by is not None:  # one copy of any item makes up for all copies of that one
            most = most_copies(model, self.needed_by)
            items, weights, least = np.append(items, self.needed_by), [*[most] * len(items), -1], 0
        column = Column(integers(weights))
        return [Constraint(self.rule, column, ">=", least, len(model), items, self.rule)]


def most_copies(model: "Model", item: int) -> int:
    """Gives a number of copies that no choice exceeds. For an unlimited item it asks the limits."""
    caps = [int(model.available()[item])]
    if not model.is_unlimited:
        return caps[0]
    others = (one for rule in model.rules if type(rule) is not AnyOf for one in rule.lowered(model))
    for part in (part for one in others if isinstance(one, Constraint) for part in one.parts()):
        weights, most = part.full_column().scaled, part.scaled_range()[1]
        if most is not None and weights[item] > 0 and weights.min() >= 0:
            caps.append(max(1, most // int(weights[item])))
    if model.knapsacks:
        weights = model.knapsacks.weights.scaled
        if weights[item] > 0 and weights.min() >= 0:
            rooms = map(model.knapsacks.weights.floor, model.capacities)
            caps.append(max(1, sum(max(room, 0) // int(weights[item]) for room in rooms)))
    return min(caps)
