"""An alternative is the best choice that is known with one item, or one rule, decided otherwise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ksa.analysis.questions.variants import SETTLED, Finding
from ksa.model.decimals import total
from ksa.model.model import Model
from ksa.model.rules.sums import words_of
from ksa.model.sizes import Counts

Key = tuple[int, ...]  # a choice's gain, and those of the further goals


# The items that are added, those that are dropped, and the copies of each if any has several.
Swap = tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...] | None]
NO_SWAP: Swap = (), (), None


@dataclass(slots=True)
class Alternative:
    """Holds its choice as a swap from the one that is explained."""

    key: Key | None = None
    swap: Swap = NO_SWAP
    status: Finding = "unknown"
    bound: int | None = None
    rules: tuple[str, ...] = ()  # that together allow no such choice

    @property
    def is_open(self) -> bool:
        return self.status not in SETTLED

    def counts(self, base: Counts) -> Counts:
        (added, dropped, copies), counts = self.swap, base.copy()
        signs = np.repeat([1, -1], [len(added), len(dropped)])
        counts[[*added, *dropped]] += signs * np.array(copies or 1)
        return counts

    def take(self, key: Key, swap: Swap) -> None:
        if self.key is None or key > self.key:
            self.key, self.swap, self.status = key, swap, "feasible"

    def close(self) -> None:
        """Notes that there is no better choice than the one that it holds, if any."""
        self.status = "infeasible" if self.key is None else "optimal"


def swap_between(model: Model, base: Counts, counts: Counts) -> Swap:
    (added,), (dropped,) = (counts > base).nonzero(), (counts < base).nonzero()
    copies = None
    if model.copies is not None:
        copies = tuple(abs(counts - base)[np.append(added, dropped)].tolist())
    return tuple(added.tolist()), tuple(dropped.tolist()), copies


def with_item_turned(model: Model, item: int, is_chosen: bool) -> Iterator[Model]:
    """Yields models that hold all choices that lack a chosen item, or that have one left out."""
    fewest = np.zeros(len(model), np.int64) if model.fewest is None else model.fewest
    least, most = int(fewest[item]), int(model.available()[item])
    for low, high in [(0, 0)] if is_chosen else [(1, most), (least, -1)]:
        if max(low, least) <= min(high, most):
            lows, highs = fewest.copy(), model.available().copy()
            lows[item], highs[item] = max(low, least), min(high, most)
            yield replace(model, fewest=lows, copies=highs)


def without_rule(model: Model, words: str) -> Model:
    rules = tuple(rule for rule in model.rules if words_of(rule) != words)
    bin_rules = tuple(rule for rule in model.bin_rules if rule.rule != words)
    if (knapsacks := model.knapsacks) is not None and knapsacks.words == words:
        # The rules for each knapsack still hold, so those stay, with room for everything.
        room = knapsacks.weights.number(total(abs(knapsacks.weights.scaled), model.available()))
        endless = knapsacks._replace(capacities=(room,) * len(knapsacks.capacities))
        knapsacks = endless if bin_rules else None
    return replace(model, rules=rules, bin_rules=bin_rules, knapsacks=knapsacks)
