"""This view tells what it costs to decide each item otherwise, and what each rule costs."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ksa.calls.explain import Explanation, Otherwise, Without
from ksa.instance import Instance
from ksa.model.decimals import Number
from ksa.views.answer import AnswerView
from ksa.views.grid import Grid, Heading
from ksa.views.labels import Labels
from ksa.views.numbers import Figure, difference, signed

Entry = Otherwise | Without


class Outcome(NamedTuple):
    """Tells in the user's terms of the best choice with one thing decided otherwise."""

    value: str
    change: str
    words: str


class ExplanationView:
    def __init__(self, instance: Instance, found: Explanation, most_names: int | None = 4) -> None:
        self.answer, self.found = AnswerView(instance, found), found
        self._labels, self._most_names = Labels(instance), most_names
        self._sign = -1 if instance.model.minimizes else 1
        self._chosen = set(found.items)

    def left_out(self, most: int | None = None) -> Grid:
        """Lists the items that are left out, with the nearest misses first."""
        entries = [own for own in self.found.otherwise if own.item not in self._chosen]
        return self._items(entries, "Left out", "with it", most)

    def chosen(self, most: int | None = None) -> Grid:
        """Lists the chosen items, with those first that are the easiest to do without."""
        entries = [own for own in self.found.otherwise if own.item in self._chosen]
        return self._items(entries, "Chosen", "without it", most)

    def rules(self, most: int | None = None) -> Grid:
        """Lists the rules, with the costliest first."""
        entries = sorted(self.found.without, key=self._order)
        rows = [[self.answer.rule_in_words(own.rule), *self.outcome(own)] for own in entries[:most]]
        return Grid(self._headings("Rule", "without it"), rows, (), len(entries) - len(rows))

    def _items(self, entries: list[Otherwise], title: str, case: str, most: int | None) -> Grid:
        shown = sorted(entries, key=self._order)[:most]
        labels = self._labels.of([own.item for own in shown])
        rows = [[label, *self.outcome(own)] for label, own in zip(labels, shown, strict=True)]
        return Grid(self._headings(title, case), rows, (), len(entries) - len(rows))

    def _headings(self, title: str, case: str) -> Sequence[Heading]:
        value = Heading(f"{self.answer.goals[0].name} {case}", True)
        return Heading(title), value, Heading("Change", True), Heading("What happens")

    def _order(self, entry: Entry) -> tuple[int, int | Fraction]:
        if entry.profit is None or entry.status == "unbounded":
            return {"unbounded": 0, "infeasible": 2}.get(entry.status, 3), 0
        return 1, -self._sign * (
            entry.profit if isinstance(entry.profit, int) else Fraction(entry.profit)
        )

    def outcome(self, entry: Entry) -> Outcome:
        if entry.status == "infeasible" and isinstance(entry, Otherwise):
            rules = list(map(self.answer.rule_in_words, entry.rules))
            return Outcome("", "", _obstacle(rules, entry.item in self._chosen))
        if entry.status == "unbounded":
            return Outcome("", "", "nothing else limits the goal")
        if entry.profit is None and isinstance(
            entry, Without
        ):  # any other has at least this choice
            return Outcome("", "", "not known: it bars a row that lacks a number")
        if entry.profit is None:
            return Outcome("", "", "not known: no such choice was found in time")
        show = self.answer.show
        change = difference(entry.profit, self.found.profit)
        parts = self._tie(entry, change), self._swap(entry), self._doubt(entry)
        words = "; ".join(filter(None, parts)) or "nothing else changes"
        return Outcome(Figure.of(entry.profit, show), signed(change, show), words)

    def _tie(self, entry: Entry, change: Number) -> str:
        if change:
            return ""
        further = zip(self.answer.goals[1:], entry.then or (), strict=False)
        for goal, value in further:
            if value != goal.value.number:
                show = self.answer.styles.writer(goal.name)
                return f"{goal.name} becomes {show(value)} in place of {goal.value}"
        if isinstance(entry, Otherwise):
            return "just as good"
        return "it costs nothing" if entry.status == "optimal" else "no gain was found"

    def _swap(self, entry: Entry) -> str:
        items, own = (
            (*entry.added, *entry.dropped),
            entry.item if isinstance(entry, Otherwise) else -1,
        )
        copies = dict(zip(items, entry.copies or [1] * len(items), strict=True))
        if copies.get(own) == 1:  # that goes without saying
            del copies[own]
        parts = []
        for verb, moved in ("add", entry.added), ("drop", entry.dropped):
            if kept := [item for item in moved if item in copies]:
                counts = [copies[item] for item in kept]
                parts.append(f"{verb} {self._labels.listed(kept, counts, self._most_names)}")
        return "; ".join(parts)

    def _doubt(self, entry: Entry) -> str:
        if entry.status == "optimal":
            return ""
        if entry.bound is None or entry.bound == entry.profit:
            return "not proven"
        return f"not proven: it may reach {self.answer.show(entry.bound)}"


def _obstacle(rules: Sequence[str], is_chosen: bool) -> str:
    if not rules:
        return "every choice needs it" if is_chosen else "no choice can have it"
    first, *others = (f"'{rule}'" for rule in rules)
    together = f" together with {' and '.join(others)}" * bool(others)
    return f"{'required' if is_chosen else 'forbidden'} by {first}{together}"
