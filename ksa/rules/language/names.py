"""This module finds where a name ends.

A name may hold the grammar's own words, so the longest that is known wins.
"""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable
from enum import Enum, auto

from ksa.caching import cached
from ksa.notation.sizes.terms import size_of
from ksa.notation.spelling import is_amount, spelled
from ksa.rules.language.tokens import Tokens
from ksa.rules.spellings import key_of

MOST_TOKENS = 200  # of a name that holds the grammar's words

_BRACKETED = re.compile(r"(.+?) ?[(\[\uff08](.*).")
_GRAMMAR = re.compile(
    r'[-+*/(),<>=!"\u2264\u2265\u2212\u00d7]|(^| )(where|per|is|has|and|or|by)( |$)'
    r"|^(average|share|count|not)( |$)"
)


class Among(Enum):
    TITLES = auto()
    ITEMS = auto()


Scope = Among | str  # a text stands for the values in the column with that title


class Keys:
    """Holds names by their keys, and tells quickly whether one is a text or begins with it."""

    def __init__(self, keys: Collection[str]) -> None:
        self._keys = keys

    def has(self, key: str, as_a_start: bool = False) -> bool:
        if key in self._keys or not as_a_start:
            return key in self._keys
        at = bisect_left(self._sorted, key)
        return at < len(self._sorted) and self._sorted[at].startswith(key)

    @cached
    def _sorted(self) -> list[str]:
        return sorted(self._keys)


class Titles(Keys):
    """Holds a header. A title also answers without its brackets, as NPV does for NPV (EUR)."""

    def __init__(self, header: Iterable[str]) -> None:
        whole: dict[str, list[int]] = {}
        short: dict[str, list[int]] = {}
        for index, key in enumerate(map(key_of, header)):
            whole.setdefault(key, []).append(index)
            if key.endswith((")", "]", "\uff09")) and (parts := _BRACKETED.fullmatch(key)):
                short.setdefault(parts[1 + (parts[1] == "custom field")], []).append(index)
        # Brackets such as (per kg) change the meaning, and "count" has one of its own.
        rates = {i for key, own in whole.items() if re.search(r"[(\[].*(per |/)", key) for i in own}
        only = {key: own for key, own in short.items() if len(own) == 1 and own[0] not in rates}
        self._places = {key: own for key, own in only.items() if key != "count"} | whole
        self._places.pop("", None)
        super().__init__(self._places)

    def places(self, title: str) -> list[int]:
        return self._places.get(key_of(title), [])


class Names:
    """Tells the parser which names there are. By itself, it knows any that has no grammar in it."""

    def knows(self, scope: Scope, key: str, as_a_start: bool = False) -> bool:
        return scope is not Among.ITEMS and is_plain(key, scope is Among.TITLES)

    def has_title(self, text: str) -> bool:
        return self.knows(Among.TITLES, key_of(text))

    def has_item(self, name: str) -> bool:
        return self.knows(Among.ITEMS, key_of(name))


class HeaderNames(Names):
    """Holds the names of a table of which only the header is known."""

    def __init__(self, titles: Titles) -> None:
        self.titles = titles

    def knows(self, scope: Scope, key: str, as_a_start: bool = False) -> bool:
        if scope is Among.TITLES:
            return self.titles.has(key, as_a_start)
        return super().knows(scope, key, as_a_start)


class AnyValues(Names):
    """Holds the same titles as other names do, but takes any text for a value."""

    def __init__(self, names: Names) -> None:
        self._names = names

    def knows(self, scope: Scope, key: str, as_a_start: bool = False) -> bool:
        return isinstance(scope, str) or self._names.knows(scope, key, as_a_start)


def is_plain(key: str, is_a_title: bool) -> bool:
    """Tells whether a name means the same to the parser, be it known or not."""
    return bool(key) and not _GRAMMAR.search(key) and not (is_a_title and is_amount(key))


def known_ends(tokens: Tokens, names: Names, scope: Scope, before: Collection[str]) -> list[int]:
    """Lists where a known name that comes next can end: before one of these words, or at the end.

    It looks no further than some name reaches, so that a long rule takes linear time.
    """
    first, ends = tokens.at, []
    for end in range(first + 1, min(first + MOST_TOKENS, tokens.end) + 1):
        word = tokens.words[end]
        may_end = word == "end" or word in before
        if may_end and names.knows(scope, key_of(tokens.name(first, end))):
            ends.append(end)
        is_a_break = word in before or word in ("and", "or")
        if is_a_break and not names.knows(scope, key_of(tokens.phrase(first, end + 1)), True):
            break
    return ends


def next_of(tokens: Tokens, words: Collection[str], first: int) -> int:
    """Gives the first place from there on where one of these words stands, or else the end."""
    return next((at for at in range(first, tokens.end) if tokens.words[at] in words), tokens.end)


def first_stop(tokens: Tokens, words: Collection[str]) -> int:
    """Finds the end of a name that is unknown. The name keeps its own brackets and hyphens."""
    depth = 0
    for at in range(tokens.at, tokens.end):
        word = tokens.words[at]
        is_inner = word in ("+", "-", "/") and not tokens.is_spaced(at)
        if word in words and not is_inner and (word in ("sign", "where") or not depth):
            return at
        depth = max(0, depth + (word == "(") - (word == ")"))
    return tokens.end


def is_a_number(text: str) -> bool:
    return spelled(text) is not None or size_of(text) is not None
