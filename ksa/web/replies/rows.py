"""These are the rows of the page's table: every item, chosen or not, with the rules that pin it."""

from collections.abc import Iterator
from contextlib import suppress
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
    cells: list[str]
    copies: int
    place: str
    handle: str | None  # by which a rule can name it
    pin: str  # "include" or "exclude", where such a rule is on


class ItemRows:
    def __init__(self, view: AnswerView, question: Question, find: str) -> None:
        self.view, self._rules = view, set(question.rules)
        self._items = wording_in(view.instance).lookup.items
        found = np.arange(len(view.instance))
        if key := key_of(find):
            labels = view.items.labels.of(range(len(found)))
            found = found[[key in key_of(label) for label in labels]]
        if len(found) > MOST_ROWS:  # then the chosen ones come first
            found = found[(view.counts[found] == 0).argsort(kind="stable")]
        self.shown: list[int] = found[:MOST_ROWS].tolist()
        self.more = len(found) - len(self.shown)

    def __iter__(self) -> Iterator[Row]:
        view, places = self.view, dict[int, str]()
        for entry in view.entries() if view.place_title else ():
            places[entry.item] = entry.place
        for item, cells in zip(self.shown, view.items.rows(self.shown), strict=True):
            handle = self._handle(item)
            pins = (pin for pin in ("include", "exclude") if f"{pin} {handle}" in self._rules)
            copies = int(view.counts[item])
            yield Row(item, cells, copies, places.get(item, ""), handle, next(pins, ""))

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
