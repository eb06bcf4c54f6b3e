"""This module writes the chosen items as a table, in CSV or in a workbook."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress

from ksa.formats.sheets import Rows, csv_like, workbook
from ksa.instance import Instance
from ksa.model.decimals import in_full
from ksa.result import Load, Result
from ksa.table import Blank, Typed
from ksa.views.answer import AnswerView
from ksa.views.numbers import Styles
from ksa.views.sheets.summary import answer_rows, rule_rows


def chosen_csv(instance: Instance, results: Sequence[Result]) -> str:
    return csv_like(instance.source.table, _rows(instance, results))


def chosen_xlsx(
    instance: Instance, results: Sequence[Result], more: Mapping[str, Rows] | None = None
) -> bytes:
    styles = Styles(instance)
    views = [AnswerView(instance, result, styles) for result in results]
    further: dict[str, Rows] = {} if instance.model.is_textbook else {"Rules": rule_rows(views)}
    further |= {"Answer": answer_rows(views), **(more or {})}
    return workbook(instance.source.table, "Chosen", _rows(instance, results), further)


class ItemRows:
    """Gives each item's cells. Rows of a table keep their columns and their spelling."""

    quantity: int | None = None  # the place of that cell

    def __init__(self, instance: Instance) -> None:
        table, bins = instance.source.table, instance.model.bins
        self._table, self._names = table, instance.names
        if table is not None:
            is_own = [at not in table.other_columns for at in range(len(table.header))]
            self.titles = list(compress(table.header, is_own))
            self._columns = list(compress(table.columns, is_own))
            if (at := table.roles.get("quantity")) is not None:
                self.quantity = sum(is_own[:at])
            return
        numbers = {"profit": instance.profits}
        numbers |= {one.name: one.coefficients for one in instance.constraints if one.rule is None}
        if bins:
            numbers = dict(zip(bins.titles, (size.numbers() for size in bins.sizes), strict=True))
        self.titles = [*["name"] * bool(self._names), "item", *numbers]
        self._numbers = list(numbers.values())

    def cells(self, item: int) -> list[str]:
        if self._table is not None:
            return [_as_it_was(column[item]) for column in self._columns]
        numbers = item, *(column[item] for column in self._numbers)
        names = [self._names[item]] if self._names else []
        return [*names, *(Typed(in_full(number)) for number in numbers)]


def _rows(instance: Instance, results: Sequence[Result]) -> Iterator[list[str]]:
    items, first = ItemRows(instance), results[0]
    extras = {"chosen": first.counts, "knapsack": first.knapsacks, "rank": first.rank}
    is_added = [value is not None for value in extras.values()]
    yield [*items.titles, *compress(extras, is_added), *["slot"] * bool(first.slots)]
    for result in results:
        slots: dict[int, list[str]] = {}
        for slot in result.slots or ():
            slots.setdefault(slot.item, []).append(slot.slot)
        parts: Sequence[Result | Load] = result.knapsacks or (result,)
        for knapsack, part in enumerate(parts, start=1):
            for item, count in zip(part.items, part.counts or [1] * len(part.items), strict=True):
                added = compress((count, knapsack, result.rank or 0), is_added)
                filled = ["; ".join(slots[item])] if slots else []
                yield [*items.cells(item), *map(Typed, added), *filled]


def _as_it_was(cell: str) -> str:
    return cell.held if isinstance(cell, Blank) else cell
