"""This module tells which columns the rules and goals name, before the table has been found."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ksa.caching import cached
from ksa.errors import InputError
from ksa.notation.spelling import is_amount
from ksa.rules.language.names import AnyValues, HeaderNames, Names, Titles, is_plain
from ksa.rules.language.parsing import in_rule
from ksa.rules.language.parts import Rule, Title, Total, summed_in, titles_in
from ksa.rules.spellings import key_of

_MOST_HEADERS_TRIED = 20


class Text(NamedTuple):
    """Holds a rule or a goal as the user wrote it."""

    text: str
    parse: Callable[[str, Names], Rule | Total]
    flag: str | None  # of a goal

    def parsed(self, names: Names) -> Rule | Total:
        if self.flag is None:
            return self.parse(self.text, names)
        with in_rule(self.text, self.flag):
            return self.parse(self.text, names)

    def guessed(self, names: Names) -> Rule | Total | None:
        """Parses it without the cells, where one value may be taken for two, so it tries twice."""
        for own in names, AnyValues(names):
            with suppress(InputError):
                return self.parse(self.text, own)
        return None


class Named(NamedTuple):
    """Holds the places of the columns that are named under one header."""

    every: frozenset[int]
    summed: list[int]
    summed_in_full: list[int]  # so that each item needs a number there
    has_own_objective: bool  # which is no one column
    unparsed: list[Text]


class NamedColumns:
    def __init__(self, texts: Sequence[Text], links: Sequence[str], objective: str | None) -> None:
        self._texts, self._links, self._objective = texts, links, objective
        self._by_header: dict[tuple[str, ...], Named] = {}
        self._tried: set[frozenset[str]] = set()

    def parts(self, names: Names) -> Iterator[Rule | Total]:
        """Parses the goals and the rules that may name a column, as far as it can."""
        return filter(None, (text.guessed(names) for text in self._texts))

    def under(self, header: Sequence[str]) -> Named:
        if (header := tuple(header)) not in self._by_header:
            self._by_header[header] = self._find(Titles(header))
        return self._by_header[header]

    def are_all_in(self, row: Sequence[str]) -> bool:
        """Tells whether they name columns and this row has each. Few rows need a parse for that."""
        titles, (usual, is_complete) = Titles(row), self._usual_titles
        if usual and all(map(titles.places, usual)):
            return True
        keys = (key for key in map(key_of, row) if key and key in self._words)
        odd = frozenset(key for key in keys if not (is_complete and is_plain(key, False)))
        if odd and len(self._tried) < _MOST_HEADERS_TRIED:
            self._tried.add(odd)
        if odd not in self._tried:
            return False
        if named := self._titles_under(HeaderNames(titles))[0]:
            return all(map(titles.places, named))
        # No text parses, so its message needs the likeliest header.
        is_a_word = any(re.search(rf"(?<!\w){re.escape(key)}(?!\w)", self._words) for key in odd)
        return is_a_word and not any(map(is_amount, row))

    @cached
    def _words(self) -> str:
        return "\n".join(key_of(text.text.replace('""', '"')) for text in self._texts)

    @cached
    def _usual_titles(self) -> tuple[set[str], bool]:
        """Gives the titles as they are if none holds a word of the grammar, as is usual."""
        return self._titles_under(Names())

    def _titles_under(self, names: Names) -> tuple[set[str], bool]:
        parts = tuple(self.parts(names))
        return {*titles_in(parts), *self._links}, len(parts) == len(self._texts)

    def _find(self, titles: Titles) -> Named:
        def places(names: Sequence[str]) -> list[int]:
            return [place for name in dict.fromkeys(names) for place in titles.places(name)]

        found = {text: text.guessed(HeaderNames(titles)) for text in self._texts}
        parts, is_a_column = tuple(filter(None, found.values())), False
        if self._objective is not None:
            match found[self._texts[0]]:
                case Total(_, Title(), None):
                    is_a_column = True
        totals = [total for part in parts[is_a_column:] for total in summed_in(part)]
        whole = (total.amount for total in totals if total.where is None)
        has_a_goal = any(text.flag in ("--maximize", "--minimize", "--closest") for text in found)
        return Named(
            frozenset(places([*titles_in(parts), *self._links])),
            places(titles_in(tuple(total.amount for total in totals))),
            places(titles_in(tuple(whole))),
            has_a_goal and not is_a_column,
            [text for text, part in found.items() if part is None],
        )
