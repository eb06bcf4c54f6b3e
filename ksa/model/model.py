"""A model is an immutable statement of items, knapsacks or bins, typed rules and goals."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import compress
from typing import Literal, NamedTuple

import numpy as np

from ksa.caching import cached
from ksa.model.arithmetic import added, repeated
from ksa.model.bins.rules import BinRule
from ksa.model.bins.stock import Bins
from ksa.model.decimals import Column, Integers, Number, in_full, total
from ksa.model.pairs import Pairs
from ksa.model.rules.conditions import AnyOf, Condition
from ksa.model.rules.distinct import Distinct
from ksa.model.rules.protocol import Rule
from ksa.model.rules.sums import Constraint, words_of
from ksa.model.sizes import Counts, Positions

Feature = Literal[
    "capacity",  # the first constraint is one
    "sums",  # any other constraint
    "minimizing",
    "copies",
    "unlimited",
    "below zero",  # an item can be taken fewer than 0 times, as in an LP file
    "picks",  # items that must be taken or left
    "links",
    "rivals with copies",
    "pairs",
    "knapsacks",
    "distinct",  # a limit on the number of different values
    "goals",  # a target, or further goals
    "bins",  # into which every item must go
    "rule for each bin",  # or for each knapsack
]
Features = frozenset[Feature]
TEXTBOOK: Features = frozenset({"capacity", "copies"})


class Goal(NamedTuple):
    """A further goal breaks the ties that the earlier ones leave."""

    name: str
    column: Column
    minimizes: bool

    @property
    def gains(self) -> Integers:
        return -self.column.scaled if self.minimizes else self.column.scaled


class Knapsacks(NamedTuple):
    """Each chosen copy goes into one of several knapsacks."""

    weights: Column
    capacities: tuple[Number, ...]

    @property
    def words(self) -> str:
        return " ".join(f"--knapsack {in_full(capacity)}" for capacity in self.capacities)


@dataclass(frozen=True, eq=False)
class Model:
    """A model stores nothing that is derived from a limit, so a changed copy is always sound."""

    objective: Column
    rules: tuple[Rule, ...]  # the capacities, and then the user's rules in their order
    copies: Counts | None = None  # None for one of each
    knapsacks: Knapsacks | None = None
    minimizes: bool = False
    is_unlimited: bool = False  # then `copies` stand in for any number
    fewest: Counts | None = None  # copies that must be taken
    pairs: Pairs | None = None
    constant: int = 0  # scaled; a part of the objective that every choice has
    target: int | None = None  # scaled; what is minimised is then the objective's distance from it
    then: tuple[Goal, ...] = ()
    bins: Bins | None = None  # then the objective has only 0s, and gives the aim's places
    bin_rules: tuple[BinRule, ...] = ()

    def __len__(self) -> int:
        return len(self.objective.scaled)

    def with_rules(self, *rules: Rule) -> "Model":
        return replace(self, rules=(*self.rules, *rules))

    @cached
    def constraints(self) -> tuple[Constraint, ...]:
        """Gives the sums that the rules become."""
        # Annealers' seeded answers depend on this order.
        rules = sorted(self.rules, key=lambda rule: type(rule) is AnyOf)
        lowered = (one for rule in rules for one in rule.lowered(self))
        return tuple(one for one in lowered if isinstance(one, Constraint))

    @cached
    def conditions(self) -> tuple[Condition, ...]:
        return tuple(rule for rule in self.rules if isinstance(rule, Condition))

    @cached
    def distinct(self) -> tuple[Distinct, ...]:
        return tuple(rule for rule in self.rules if isinstance(rule, Distinct))

    @cached
    def joined_conditions(self) -> tuple[Condition, ...]:
        """Gives the conditions of each kind as one, which is far quicker to check than many."""
        joined = []
        for kind in dict.fromkeys(one.kind for one in self.conditions):
            alike = [one for one in self.conditions if one.kind == kind]
            items = np.concatenate([one.items for one in alike])
            others = [one.others for one in alike if one.others is not None]
            joined.append(Condition(kind, "", items, np.concatenate(others) if others else None))
        return tuple(joined)

    @property
    def bin_rule_words(self) -> list[str]:
        return list(dict.fromkeys(rule.rule for rule in self.bin_rules))

    @property
    def rule_words(self) -> list[str]:
        """Names each rule and capacity once, in the user's words."""
        own = () if self.bins else map(words_of, self.rules)  # with bins, those leave items out
        knapsacks = [self.knapsacks.words] if self.knapsacks else []
        return list(dict.fromkeys([*own, *self.bin_rule_words, *knapsacks]))

    def lowered(self) -> "Model":
        """Gives the model with its rules as sums and conditions, and with no copies below 0.

        Only a limit on different values stays as it is, since that needs further items.
        Its choices differ from this model's by `offsets`.
        """
        if self.is_textbook or self._lowered is None:
            return self
        return self._lowered

    @cached
    def _lowered(self) -> "Model | None":
        """Gives None if nothing changes, since a model that held itself would be freed late."""
        if self.offsets is None and self.constraints == self.rules:
            return None
        model = replace(self, rules=(*self.constraints, *self.conditions, *self.distinct))
        return model if self.offsets is None else _counted_from(self.offsets, model)

    @cached
    def offsets(self) -> Counts | None:
        """Gives each item's fewest copies where that is below 0, or None if none is."""
        if self.fewest is None or not np.count_nonzero(self.fewest < 0):
            return None
        return np.minimum(self.fewest, 0)

    @cached
    def features(self) -> Features:
        """Tells what the model holds. An engine gets only a model whose features it accepts."""
        has_capacity, kinds = self.capacity is not None, {one.kind for one in self.conditions}
        rivals = (side for kind, *sides in self.links if kind == "excludes" for side in sides)
        holds: dict[Feature, object] = {
            "capacity": has_capacity,
            "sums": len(self.constraints) > has_capacity,
            "minimizing": self.minimizes,
            "copies": self.copies is not None,
            "unlimited": self.is_unlimited,
            "below zero": self.offsets is not None,
            "picks": kinds & {"include", "exclude"} or self.fewest is not None,
            "links": kinds & {"requires", "excludes"},
            "rivals with copies": self.copies is not None
            and any(self.copies[side].max() > 1 for side in rivals),
            "pairs": self.pairs,
            "knapsacks": self.knapsacks,
            "distinct": self.distinct,
            "goals": self.has_goals,
            "bins": self.bins,
            "rule for each bin": self.bin_rules,
        }
        return frozenset(compress(holds, holds.values()))

    @property
    def has_goals(self) -> bool:
        return self.target is not None or bool(self.then)

    @cached
    def is_textbook(self) -> bool:
        """Tells whether it has one capacity and nothing else, apart from copies."""
        has_more = self.knapsacks or self.minimizes or self.is_unlimited or self.pairs or self.then
        is_alone = len(self.rules) == 1 and self.fewest is None and not has_more
        return is_alone and self.capacity is not None

    @property
    def capacity(self) -> Constraint | None:
        """Gives the first constraint, unless a rule made it."""
        first = self.rules[0] if self.rules else None
        return first if isinstance(first, Constraint) and first.rule is None else None

    @property
    def capacities(self) -> tuple[Number, ...]:
        """Gives those of several knapsacks."""
        return self.knapsacks.capacities if self.knapsacks else ()

    @cached
    def links(self) -> list[tuple[str, Positions, Positions]]:
        """Gives the conditions between two items."""
        return [(kind, a, b) for kind, _, a, b in self.conditions if b is not None and len(a)]

    @property
    def sums(self) -> int:
        return sum(len(one.groups.starts) if one.groups else 1 for one in self.constraints)

    @property
    def sums_and_links(self) -> int:
        return self.sums + sum(len(items) for _, items, _ in self.links)

    @property
    def terms(self) -> int:
        """Counts the items in all sums, conditions and pairs together."""
        in_sums = sum(len(one.column) for one in self.constraints)
        in_knapsacks = len(self) if self.knapsacks else 0
        in_pairs = 2 * len(self.pairs.first) if self.pairs else 0
        in_conditions = 2 * sum(len(one.items) for one in self.conditions)
        return in_sums + in_knapsacks + in_conditions + in_pairs

    @property
    def gains(self) -> Integers:
        """Gives the scaled objective, with the sign that makes more better."""
        return -self.objective.scaled if self.minimizes else self.objective.scaled

    @property
    def pair_gains(self) -> Pairs | None:
        pairs = self.pairs
        return pairs._replace(amounts=-pairs.amounts) if pairs and self.minimizes else pairs

    def value(self, gain: int) -> Number:
        """Turns a gain into the objective's value in the user's numbers."""
        return self.objective.number(self.constant + (-gain if self.minimizes else gain))

    def valuer(self) -> Callable[[int], Number]:
        """Gives what does the same, and more quickly where a gain is its own value."""
        return self.value if self.minimizes or self.constant or self.objective.places else int

    def gain(self, value: Number) -> int:
        scaled = self.objective.floor(value) - self.constant
        return -scaled if self.minimizes else scaled

    def available(self) -> Counts:
        return np.ones(len(self), dtype=np.int64) if self.copies is None else self.copies

    def ranges(self) -> tuple[Counts, Counts]:
        """Gives the fewest and the most copies of each item, with what is included and excluded."""
        fewest = np.zeros(len(self), dtype=np.int64) if self.fewest is None else self.fewest.copy()
        most = np.full(len(self), 1, np.int64) if self.copies is None else self.copies.copy()
        for kind, _, items, _ in self.conditions:
            if kind == "include":
                fewest[items] = np.maximum(fewest[items], 1)
            elif kind == "exclude":
                most[items] = 0
        return fewest, most


def _counted_from(offsets: Counts, model: Model) -> Model:
    """Moves each item's 0 to its offset, and the limits and the objective along with it."""
    assert not model.conditions, "a condition asks what is chosen"
    assert not model.features & {"knapsacks", "pairs"}, "so do these"
    rules = []
    for part in (part for one in model.constraints for part in one.parts()):
        moved = total(part.column.scaled, part.select(offsets))
        limit = added([repeated(part.limit, 1), repeated(part.column.number(-moved), 1)])[0]
        rules.append(replace(part, limit=limit))
    fewest, most = (ends - offsets for ends in model.ranges())
    model = replace(model, rules=tuple(rules), fewest=fewest, copies=most)
    moved = total(model.objective.scaled, offsets)
    if model.target is None:
        return replace(model, constant=model.constant + moved)
    return replace(model, target=model.target - moved)
