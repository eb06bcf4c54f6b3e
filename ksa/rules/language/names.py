"""This module finds where a name ends.

A name may hold the grammar's own words, so the longest that is known wins.
"""

from collections.abc import Callable, Iterable
from itertools import islice

from ksa.notation.spelling import spelled
from ksa.rules.language.tokens import Tokens
from ksa.rules.spellings import key_of

_MOST_TRIED = 40  # of the places where a name could end, beside the last


class Names:
    """Holds the names of a table of which only the header is known."""

    def __init__(self, titles: Iterable[str]) -> None:
        self._titles = set(map(key_of, filter(None, titles)))

    def has_title(self, text: str) -> bool:
        return key_of(text) in self._titles

    def has_item(self, name: str) -> bool:
        return False

    def has_value(self, title: str, text: str) -> bool:
        return False


class AnyValues(Names):
    """Holds the same titles as other names do, but takes any text for a value."""

    def __init__(self, names: Names) -> None:
        self._names = names

    def has_title(self, text: str) -> bool:
        return self._names.has_title(text)

    def has_value(self, title: str, text: str) -> bool:
        return True


def ends_before(tokens: Tokens, words: Iterable[str]) -> list[int]:
    """Lists the places after the next token where one of these words stands, and then the end."""
    words, first = set(words), tokens.at
    places = (at for at in range(first + 1, tokens.end) if tokens[at].word in words)
    return [*islice(places, _MOST_TRIED), tokens.end] if first < tokens.end else []


def longest(tokens: Tokens, ends: Iterable[int], is_known: Callable[[str], bool]) -> int | None:
    known = (end for end in sorted(ends, reverse=True) if is_known(tokens.name(tokens.at, end)))
    return next(known, None)


def first_stop(tokens: Tokens, words: Iterable[str]) -> int:
    """Finds the end of a name that is unknown. The name keeps its own brackets and hyphens."""
    words, depth = set(words), 0
    for at in range(tokens.at, tokens.end):
        word = tokens[at].word
        is_inner = word in ("+", "-", "/") and not tokens.is_spaced(at)
        if word in words and not is_inner and (word in ("sign", "where") or not depth):
            return at
        depth = max(0, depth + (word == "(") - (word == ")"))
    return tokens.end


def is_a_number(text: str) -> bool:
    return spelled(text) is not None
