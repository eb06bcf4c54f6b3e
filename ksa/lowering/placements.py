"""Rules for each knapsack become sums through a further item for each item in each knapsack."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ksa.lowering.bin_rows import BinRows, bin_rows
from ksa.lowering.switches import with_further_items
from ksa.model.bins.plan import whole
from ksa.model.bins.rules import Together
from ksa.model.choices import Choice
from ksa.model.decimals import Column, Integers, Number, integers
from ksa.model.model import Model
from ksa.model.rules.protocol import Sense
from ksa.model.rules.sums import Constraint, Groups
from ksa.model.sizes import Counts, Positions

Terms = tuple[Positions, Positions, Integers | int]  # rows, items and amounts


class Placed:
    """Holds a model without knapsacks that allows the same choices, and the ways there and back.

    After the model's own items come their copies in each knapsack, and then 0/1 flags. A flag is
    on where a knapsack holds any of some items.
    """

    def __init__(self, model: Model, poll: Callable[[], None]) -> None:
        assert model.knapsacks is not None
        column, capacities = model.knapsacks
        self._items, self._knapsacks = size, count = len(model), len(capacities)
        blocks = list(bin_rows(model))
        self._most = np.concatenate([copies_in(model, room, blocks) for room in capacities])
        self._size = size + len(self._most)
        self._flags: list[tuple[Positions, Positions]] = []  # each with an item that turns it on
        self._sums: list[Constraint] = []
        own, placed = np.arange(size), size + np.arange(size * count)
        self._add("placed", "=", 0, (own, own, -1), (placed % max(size, 1), placed, 1))
        for knapsack, capacity in enumerate(capacities):
            poll()
            here, name = own + size * (knapsack + 1), f"knapsack {knapsack + 1}"
            self._add(name, "<=", column.floor(capacity), (0 * own, here, column.scaled))
            self._add_rules(blocks, here, name)
        for rule in model.bin_rules:
            poll()
            if isinstance(rule, Together):
                self._keep_together(rule)
        most = np.concatenate([self._most, np.ones(self._size - size - len(self._most), np.int64)])
        bare = with_further_items(replace(model, knapsacks=None, bin_rules=()), most)
        self.model = bare.with_rules(*(replace(one, size=self._size) for one in self._sums))

    def names(self, own: Sequence[str]) -> list[str]:
        placed = [f"{name} in {at + 1}" for at in range(self._knapsacks) for name in own]
        flags = range(self._size - len(own) - len(placed))
        return [*own, *placed, *(f"flag {number + 1}" for number in flags)]

    def encode(self, choice: Choice) -> Choice:
        assert choice.loads is not None
        counts, (knapsacks, items, copies) = np.zeros(self._size, np.int64), choice.loads.T
        counts[: self._items] = choice.counts
        np.add.at(counts, (knapsacks + 1) * self._items + items, copies)
        for flags, members in self._flags:
            counts[flags[counts[members] > 0]] = 1
        return Choice(counts)

    def decode(self, choice: Choice) -> Choice:
        placed = choice.counts[self._items :][: len(self._most)]
        (at,) = placed.nonzero()
        loads = np.stack([*np.divmod(at, max(self._items, 1)), placed[at]], axis=1)
        return Choice(choice.counts[: self._items], loads)

    def _add(self, name: str, sense: Sense, limit: int, *terms: Terms) -> None:
        """Limits each row that has a term."""
        rows, items = (np.concatenate([part[at] for part in terms]) for at in range(2))
        amounts = np.concatenate([np.broadcast_to(part[2], len(part[0])) for part in terms])
        order = np.argsort(rows, kind="stable")
        numbers, starts = np.unique(rows[order], return_index=True)
        groups = Groups(list(map(str, numbers + 1)), starts) if len(numbers) > 1 else None
        column = Column(integers(amounts[order]))
        self._sums.append(Constraint(name, column, sense, limit, 0, items[order], name, groups))

    def _flagged(self, tags: Positions, members: Positions, name: str) -> Positions:
        """Gives a new flag for each tag, which is on where any of the tag's members is chosen."""
        own, terms = np.arange(tags.max(initial=-1) + 1), np.arange(len(tags))
        flags, most = self._size + own, self._most[members - self._items]
        self._size += len(flags)
        self._flags.append((flags[tags], members))
        self._add(f"{name}, on if any", "<=", 0, (terms, members, 1), (terms, flags[tags], -most))
        self._add(f"{name}, any if on", ">=", 0, (tags, members, 1), (own, flags, -1))
        return flags

    def _add_rules(self, blocks: list[BinRows], here: Positions, knapsack: str) -> None:
        is_used = None
        for block in blocks:
            name, every = f"{block.rule} in {knapsack}", np.arange(block.size)
            terms: Terms = block.rows, here[block.items], block.amounts
            if block.tags is not None:
                firsts = np.unique(block.tags, return_index=True)[1]
                terms = block.rows[firsts], self._flagged(block.tags, terms[1], name), 1
            for sense, limit in _ends(block):
                if limit == 0 or (limit > 0) == (sense == "<="):
                    self._add(name, sense, limit, terms)
                elif len(here):  # an empty knapsack would break it, and need not keep it
                    if is_used is None:
                        is_used = self._flagged(0 * here, here, knapsack)[0]
                    owed = integers([-limit]).repeat(block.size)
                    self._add(name, sense, 0, terms, (every, np.full(block.size, is_used), owed))

    def _keep_together(self, rule: Together) -> None:
        firsts, tags = [], np.arange(len(rule.items))
        for knapsack in range(1, self._knapsacks + 1):
            name = f"{rule.rule} in knapsack {knapsack}"
            flags = self._flagged(tags, rule.items + knapsack * self._items, name)
            self._add(name, "=", 0, (tags[1:], flags[1:], 1), (tags[1:], flags[:-1], -1))
            firsts.append(flags[0])
        self._add(rule.rule, "<=", 1, (0 * whole(firsts), whole(firsts), 1))


def _ends(block: BinRows) -> Iterator[tuple[Sense, int]]:
    if block.least is not None:
        yield ">=", block.least
    if block.most is not None:
        yield "<=", block.most


def copies_in(model: Model, capacity: Number, blocks: Sequence[BinRows]) -> Counts:
    """Gives for each item a number of copies that a knapsack of this capacity cannot exceed."""
    assert model.knapsacks is not None
    most, weights = model.ranges()[1].astype(object), model.knapsacks.weights
    limits = [(np.arange(len(model)), weights.scaled, weights.floor(capacity))]
    limits += [
        (b.items, b.amounts, b.most) for b in blocks if b.tags is None and b.most is not None
    ]
    for items, amounts, room in limits if model.copies is not None else ():
        if amounts.min(initial=0) >= 0:
            (terms,) = amounts.nonzero()
            np.minimum.at(most, items[terms], max(room, 0) // amounts[terms].astype(object))
    return whole(most)
