"""This view shows items as rows, with the columns that the goals and the rules use."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ksa.instance import Instance
from ksa.model.decimals import Column, number_of, total
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts
from ksa.notation.kinds import Kind, profile_of
from ksa.table import Blank, Percentage, Table, Typed
from ksa.views.grid import Heading
from ksa.views.labels import Labels
from ksa.views.numbers import Figure, Styles, Writer

MOST_COMPUTED = 8  # columns that the table itself lacks, of which a benchmark file may have 100


class ItemColumn(NamedTuple):
    heading: Heading
    cell: Callable[[int], str]
    amounts: Column | None  # where its total means something
    show: Writer


class ItemTable:
    def __init__(self, instance: Instance, styles: Styles) -> None:
        self.labels, self._styles = Labels(instance), styles
        table, wording = instance.source.table, instance.source.wording
        self.columns: list[ItemColumn] = []
        rules = instance.model.rules
        capacities = [
            styles.title(r.name) for r in rules if isinstance(r, Constraint) and not r.rule
        ]
        if table is not None:
            used = {*table.roles.values(), *(wording.named if wording else ())}
            used -= {table.roles.get("name"), table.roles.get("quantity")}
            if any(name not in table.header for name in capacities):  # as JSON's rows of weights
                used.discard(table.roles.get("weight", -1))
            self.columns = [self._own(table, index) for index in sorted(used)]
        shown = {column.heading.title for column in self.columns}
        goals = [styles.goal, *(styles.title(goal.name) for goal in instance.model.then)]
        wanted = [*goals, *(capacities if table else styles.names)]
        names = [name for name in dict.fromkeys(wanted) if name not in shown]
        self.columns += map(self._computed, [n for n in names if n != "count"][:MOST_COMPUTED])
        self.headings = [Heading(self.labels.title), *(column.heading for column in self.columns)]

    def rows(self, items: Sequence[int]) -> list[list[str]]:
        labels = self.labels.of(items)
        return [
            [label, *(column.cell(item) for column in self.columns)]
            for label, item in zip(labels, items, strict=True)
        ]

    def totals(self, counts: Counts) -> list[str]:
        return [
            "" if own is None else Figure.of(own.number(total(own.scaled, counts)), show)
            for _, _, own, show in self.columns
        ]

    def _own(self, table: Table, index: int) -> ItemColumn:
        title, cells = table.header[index], table.columns[index]
        amounts, show = self._styles.amounts(title), self._styles.writer(title)
        if table.header.count(title) > 1:  # then the title does not tell whose numbers they are
            amounts = amounts if index in table.roles.values() else None
        is_numeric = amounts is not None or profile_of(table, index).kind is Kind.AMOUNT

        def cell(item: int) -> str:
            text = cells[item]
            if isinstance(text, Blank):
                return text.held
            if amounts is not None:
                return Figure.of(amounts[item], show if isinstance(text, Typed) else lambda _: text)
            return show(number_of(text, title)) if isinstance(text, Percentage) else text

        return ItemColumn(Heading(title or f"column {index + 1}", is_numeric), cell, amounts, show)

    def _computed(self, name: str) -> ItemColumn:
        amounts, show = self._styles.amounts(name), self._styles.writer(name)
        assert amounts is not None
        heading = Heading(name, True)
        return ItemColumn(heading, lambda item: Figure.of(amounts[item], show), amounts, show)
