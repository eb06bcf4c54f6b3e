"""This module suggests a first goal and budget for a table, and rules that fit its columns."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from ksa.errors import InputError
from ksa.instance import wording_in
from ksa.notation.kinds import Kind
from ksa.notation.sizes.style import exact_number
from ksa.notation.vocabulary import YES
from ksa.reading.checks.money import likelier_budget
from ksa.views.html.charts import round_step
from ksa.views.numbers import Styles
from ksa.views.reading import ReadingView
from ksa.web.budgets import as_a_limit
from ksa.web.question import quoted

MOST_COLUMNS, MOST_VALUES, MOST_NAMES = 12, 30, 2000
FIRST_SHARE, ROUND_STEPS = Fraction(2, 5), 50
_GRAMMAR = (
    "count", "average", "share of", "include", "exclude", "requires", "excludes", "where", "per",
    "per bin", "apart from", "together with",
)  # fmt: skip


class Suggestions:
    def __init__(self, view: ReadingView, tab: str) -> None:
        self._view, self._tab, self._instance = view, tab, view.instance
        self._lookup = wording_in(view.instance).lookup.quiet()
        self.titles = [column.title for column in view.columns if column.title]
        self.amounts = self._of(Kind.AMOUNT)
        self._roles = self._lookup.table.titles
        sums = (self._roles.get(role) for role in ("profit", "weight"))
        self.amounts += [title for title in sums if title and title not in self.amounts]

    def _of(self, *kinds: Kind) -> list[str]:
        return [own.title for own in self._view.columns if own.title and own.kind in kinds]

    def first_values(self, column: str | None) -> dict[str, str]:
        """Fills the fields for a new file. The budget is only a start, for `column` if given."""
        if self._tab != "choose" or not self.amounts:
            return {}
        others = [title for title in self.amounts if title not in self._roles.values()]
        goal = self._roles.get("profit") or (others.pop() if others else "count")
        cost = column or likelier_budget(self._lookup.table) or self._roles.get("weight")
        cost = cost or next(iter(others), goal)
        if self._view.capacity is not None:
            return {"goal": goal, "weight_column": cost}
        return {"goal": goal, "weight_column": cost, "capacity": self._part_of(cost) or ""}

    def _part_of(self, title: str) -> str | None:
        """Gives a round part of a column's total, written as the column is."""
        with suppress(InputError):
            column = self._lookup.weights(title).amounts.column
            whole = Fraction(int(abs(column.scaled).sum()), 10**column.places)
            step = round_step(whole, ROUND_STEPS, column.places)
            number = exact_number(max(round(whole * FIRST_SHARE / step), 1) * step)
            (styles := Styles(self._instance)).add(title, column)
            notation = self._lookup.notations.get(title)
            show = notation.show if notation else styles.writer(title)
            return as_a_limit(number, show, self._lookup.weights(title))
        return None

    def _values(self, title: str) -> list[str]:
        cells = self._lookup.table.columns[self._lookup.table.header.index(title)]
        return list(islice(filter(None, dict.fromkeys(cells)), MOST_VALUES))

    def rules(self) -> Iterator[tuple[str, str]]:
        """Yields whole rules, each with what it means."""
        names = [quoted(name) for name in (self._instance.names or ())[:2] if name]
        groups = self._of(Kind.TEXT)[:MOST_COLUMNS]
        if self._tab == "choose":
            yield from self._rules_for_a_choice(names, groups)
            return
        word = "bin" if self._tab == "pack" else "group"
        yield f"count per {word} <= 4", f"No more than so many items in each {word}"
        for title in groups:
            yield f"count per {word} per {quoted(title)} <= 1", f"Spread each {title} out"
        for title in self.amounts[:MOST_COLUMNS]:
            if title not in self._roles.values() and (limit := self._part_of(title)):
                yield f"{quoted(title)} per {word} <= {limit}", f"A second limit for each {word}"
        if len(names) == 2:
            yield f"{names[0]} apart from {names[1]}", f"Never in one {word}"
            yield f"{names[0]} together with {names[1]}", f"Always in one {word}"

    def _rules_for_a_choice(self, names: list[str], groups: list[str]) -> Iterator[tuple[str, str]]:
        for title in self.amounts[:MOST_COLUMNS]:
            if title not in self._roles.values() and (limit := self._part_of(title)):
                yield f"{quoted(title)} <= {limit}", f"A limit on the total {title}"
        yield f"count <= {max(len(self._instance) // 3, 1)}", "No more than so many items"
        for title in self._of(Kind.FLAG)[:MOST_COLUMNS]:
            for value in [own for own in self._values(title) if own.casefold() in YES][:1]:
                yield f"include where {quoted(title)} is {quoted(value)}", "Take all of these"
        for title in groups:
            where = f"where {quoted(title)} is {quoted(self._values(title)[0])}"
            yield f"count per {quoted(title)} <= 2", f"No more than so many for each {title}"
            yield f"count {where} >= 1", "At least so many of these"
            yield f"exclude {where}", "Take none of these"
            if cost := self._roles.get("weight"):
                yield f"share of {quoted(cost)} per {quoted(title)} <= 50%", "None takes too much"
        if len(names) == 2:
            yield f"{names[0]} requires {names[1]}", "The first only together with the second"
            yield f"{names[0]} excludes {names[1]}", "Never both"

    def words(self) -> Iterator[str]:
        """Yields what a rule that is half typed may go on with."""
        yield from map(quoted, self.titles)
        yield from _GRAMMAR
        for title in self._of(Kind.TEXT, Kind.FLAG)[:MOST_COLUMNS]:
            yield from map(quoted, self._values(title))
        yield from map(quoted, filter(None, (self._instance.names or ())[:MOST_NAMES]))
