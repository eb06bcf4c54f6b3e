"""These are the rows of the page's table: every item, chosen or not, with the rules that pin it."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import compress
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.instance import wording_in
from ksa.rules.spellings import key_of
from ksa.views.answer import AnswerView
from ksa.web.question import Question, quoted

MOST_ROWS = 300
_CURLY_QUOTES = set("\u201c\u201d\u201e")  # which a rule reads as plain ones


class Row(NamedTuple):
    item: int
    label: str
    numbers: tuple[tuple[str, str], ...]  # each with its title
    details: str  # its other cells, which would make the table too wide as columns
    state: str  # its copies or its place, and empty if it is left out
    handle: str | None  # by which a rule can name it
    pin: str  # "include" or "exclude", where such a rule is on


class ItemRows:
    def __init__(self, view: AnswerView, question: Question, find: str) -> None:
        self.view, self._rules = view, set(question.rules)
        self._items = wording_in(view.instance).lookup.items
        headings = view.items.headings[1:]
        self._are_numeric = [heading.is_numeric for heading in headings]
        self._titles = [heading.title for heading in headings]
        self.numeric_titles = list(compress(self._titles, self._are_numeric))
        found = np.arange(len(view.instance))
        if key := key_of(find):
            labels = view.items.labels.of(range(len(found)))
            found = found[[key in key_of(label) for label in labels]]
        if len(found) > MOST_ROWS:  # then the chosen ones come first
            found = found[(view.counts[found] == 0).argsort(kind="stable")]
        self.shown: list[int] = found[:MOST_ROWS].tolist()
        self._cells = view.items.rows(self.shown)
        self.more = len(found) - len(self.shown)

    def __iter__(self) -> Iterator[Row]:
        view, places = self.view, dict[int, str]()
        for entry in view.entries() if view.place_title else ():
            places[entry.item] = entry.place
        for item, (label, *cells) in zip(self.shown, self._cells, strict=True):
            handle = self._handle(item)
            pins = (pin for pin in ("include", "exclude") if f"{pin} {handle}" in self._rules)
            copies = int(view.counts[item])
            numbers = self._numbers(cells)
            texts = zip(self._titles, cells, self._are_numeric, strict=True)
            details = " \u00b7 ".join(
                f"{t}: {cell}" for t, cell, skips in texts if cell and not skips
            )
            amount = f"{copies:,} x" if view.result.counts else ""
            state = " ".join(filter(None, (amount, places.get(item)))) or "in"
            yield Row(
                item, label, numbers, details, state if copies else "", handle, next(pins, "")
            )

    def widths(self) -> list[int]:
        """Gives each column of numbers room for its title, its cells and any total, in digits."""
        everything = self.view.items.totals(self.view.instance.model.ranges()[1])
        rows = everything, *(cells for _, *cells in self._cells)
        widths = (max(map(len, column)) + 1 for column in zip(*rows, strict=True))
        titled = (max(own, min(len(t), 12)) for own, t in zip(widths, self._titles, strict=True))
        return list(compress(titled, self._are_numeric))

    def totals(self) -> tuple[tuple[str, str], ...]:
        return self._numbers(self.view.items.totals(self.view.counts))

    def _numbers(self, cells: list[str]) -> tuple[tuple[str, str], ...]:
        return tuple(compress(zip(self._titles, cells, strict=True), self._are_numeric))

    def _handle(self, item: int) -> str | None:
        """Gives the first of its name, its place and its position that means this item alone."""
        names, table = self.view.instance.names, self.view.instance.source.table
        spellings = [names[item]] if names and names[item].isprintable() else []
        spellings += [table.place([table.lines[item]])] if table else []
        for text in (*spellings, str(item)):
            with suppress(InputError):
                if (
                    text.strip()
                    and not _CURLY_QUOTES & set(text)
                    and self._items.item(text) == item
                ):
                    return text if text.isdigit() else quoted(text)
        return None
