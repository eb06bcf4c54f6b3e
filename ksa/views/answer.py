"""This view puts a choice into the user's terms. Every way to show one starts from it."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ksa.caching import cached
from ksa.instance import Instance
from ksa.model.rules.sums import Constraint, words_of
from ksa.model.sizes import Counts
from ksa.result import Load, Result, counts_in
from ksa.views.grid import Grid, Heading
from ksa.views.items import ItemTable
from ksa.views.labels import in_plain_words
from ksa.views.limits import LimitView, limits_of
from ksa.views.numbers import Figure, Styles

MOST_LISTED_PAIRS = 20
MATCHES = {
    "the only one": "this is the only one: no other choice makes up the sum and keeps the rules",
    "one of several": "one of several: another choice matches too; --top 5 lists the best five",
    "not checked": "it was not checked whether another choice matches too; --top 2 finds out",
}


class GoalView(NamedTuple):
    name: str
    wish: str  # such as "the most Value"
    value: Figure


class Entry(NamedTuple):
    """Holds one row of a choice. An item that is in two knapsacks has two."""

    item: int
    copies: int
    place: str  # its slots, or its knapsack


class AnswerView:
    def __init__(self, instance: Instance, result: Result, styles: Styles | None = None) -> None:
        self.instance, self.result = instance, result
        self.styles = styles or Styles(instance)
        self.show = self.styles.writer(self.styles.goal)
        self.match = MATCHES.get(result.match or "")

    @cached
    def items(self) -> ItemTable:
        return ItemTable(self.instance, self.styles)

    @cached
    def counts(self) -> Counts:
        return counts_in(self.result, len(self.instance))

    @cached
    def goals(self) -> list[GoalView]:
        model, styles = self.instance.model, self.styles
        value = Figure.of(self.result.profit, self.show)
        goals = [GoalView(styles.goal, _wish(styles.goal, model.minimizes), value)]
        if (target := self.instance.target) is not None:
            wish = f"{styles.goal} closest to {self.show(target)}"
            goals = [GoalView(f"{styles.goal} off by", wish, value)]
        for goal, number in zip(model.then, self.result.then or (), strict=True):
            name = styles.title(goal.name)
            value = Figure.of(number, styles.writer(name))
            goals.append(GoalView(name, _wish(name, goal.minimizes), value))
        return goals

    @property
    def reached(self) -> Figure | None:
        """Gives the sum that came closest to a target."""
        return None if self.result.reached is None else Figure.of(self.result.reached, self.show)

    @property
    def size(self) -> str:
        return f"{len(self.result.items):,} of {len(self.instance):,}"

    def rule_in_words(self, rule: str) -> str:
        """Gives a rule as the user knows it, and a capacity with its unit."""
        return self._capacities.get(rule) or in_plain_words(rule)

    @cached
    def _capacities(self) -> dict[str, str]:
        rules = self.instance.model.rules
        limits = (own for own in rules if isinstance(own, Constraint) and own.rule is None)
        return {
            words_of(own): f"{own.name} {own.sense} {self.styles.writer(own.name)(own.limit)}"
            for own in limits
        }

    def limits(self, folds: bool = True) -> Iterator[LimitView]:
        return limits_of(self.instance, self.result, self.styles, folds)

    def entries(self) -> Iterator[Entry]:
        result, slots = self.result, dict[int, list[str]]()
        for slot in result.slots or ():
            slots.setdefault(slot.item, []).append(slot.slot)
        parts: Sequence[Result | Load] = result.knapsacks or (result,)
        for number, part in enumerate(parts, start=1):
            copies = dict(zip(part.items, part.counts or [1] * len(part.items), strict=True))
            for item in (item for item in slots or copies if item in copies):
                places = [str(number)] * bool(result.knapsacks) + slots.get(item, [])
                yield Entry(item, copies[item], ", ".join(places))

    @property
    def place_title(self) -> str:
        titles = ["Knapsack"] * bool(self.result.knapsacks) + ["Slot"] * bool(self.result.slots)
        return ", ".join(titles)

    def table(self, most: int | None = None) -> Grid:
        """Gives the first chosen rows, and the totals of all."""
        rest = self.entries()
        entries = list(islice(rest, most))
        rows = self.items.rows([entry.item for entry in entries])
        headings = list(self.items.headings)
        totals = [f"Total ({self.size})", *self.items.totals(self.counts)]
        if self.result.counts is not None:
            headings.insert(1, Heading("Copies", True))
            totals.insert(1, Figure.of(sum(self.result.counts)))
            for row, entry in zip(rows, entries, strict=True):
                row.insert(1, Figure.of(entry.copies))
        if self.place_title:
            headings.append(Heading(self.place_title))
            totals.append("")
            for row, entry in zip(rows, entries, strict=True):
                row.append(entry.place)
        return Grid(headings, rows, totals, sum(1 for _ in rest))

    @property
    def constant(self) -> str:
        """Tells of the part of the goal that an LP file gives every choice, if it has one."""
        model = self.instance.model
        amount = self.show(model.objective.number(model.constant))
        return f"the goal also holds a constant of {amount}" * bool(model.constant)

    def pairs(self) -> list[str]:
        """Tells what the chosen pairs add, first in all and then one by one."""
        if (pairs := self.instance.model.pairs) is None:
            return []
        (chosen,) = pairs.are_chosen(self.counts).nonzero()
        in_all = self.show(self.result.pair_profit or 0)
        lines = [f"{in_all} in all, from {len(chosen):,} of {len(pairs.first):,}"]
        for at in chosen.tolist() if len(chosen) <= MOST_LISTED_PAIRS else ():
            first, second = self.items.labels.of([side[at] for side in pairs[:2]])
            amount = self.show(self.instance.model.objective.number(pairs.amounts[at]))
            lines.append(f"{first} with {second} adds {amount}")
        return lines


def _wish(name: str, minimizes: bool) -> str:
    if name == "count":
        return "the fewest items" if minimizes else "the most items"
    return f"the {'least' if minimizes else 'most'} {name}"
