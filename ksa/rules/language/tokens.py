"""This module splits a rule's text into tokens. The text is only ever matched, never run."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

from ksa.errors import InputError

LONGEST_RULE = 10_000  # characters
# These count only between spaces, so not in "Cost (per day)".
KEYWORDS = "include", "exclude", "requires", "excludes", "where", "per", "is", "has", "with", "adds"

_KINDS = {"quoted", "sign", "end", *KEYWORDS}
_JOINING = {"and", "or", "not", "average", "share", "by", "+", "-", "*"}
_TOKEN = re.compile(r'"((?:[^"]|"")*)"|([<>=!]+|[\u2264\u2265])|([^\s"<>=!\u2264\u2265]+|")')
_QUOTED_OR_INCHES = re.compile(r'(?<=[\d\u00bc-\u00be])(")(?=$|[\s)<>=])|"(?:[^"]|"")*"')
_INCHES = "\ue000"  # of private use
_OPERATORS = {mark: mark for mark in "+-*/(),"} | {"\u2212": "-", "\u00d7": "*"}
_PIECE = re.compile("[{0}]|[^{0}]+".format(re.escape("".join(_OPERATORS))))
_QUOTES = str.maketrans("\u201c\u201d\u201e", '"""')


class Token(NamedTuple):
    text: str
    kind: str  # "quoted", "sign", "word", "end", or the keyword or operator
    start: int
    end: int

    @property
    def word(self) -> str:
        """Gives the token as the grammar spells it. Nothing in quotes is one of its words."""
        if self.kind != "word":
            return self.kind
        return "" if (word := self.text.casefold()) in _KINDS else word


class _Scan(NamedTuple):
    tokens: list[Token]
    words: list[str]
    places: dict[str, list[int]]  # of each kind of token
    phrase: str  # all of them, without quotes and with single spaces
    spans: list[tuple[int, int]]  # of each one in that phrase


@lru_cache(maxsize=256)
def _scanned(text: str) -> _Scan:
    tokens, places = list(_tokens(text.translate(_QUOTES))), dict[str, list[int]]()
    pieces, spans, end = [], [], 0
    for at, token in enumerate(tokens):
        places.setdefault(token.kind, []).append(at)
        pieces.append(" " * (at > 0 and token.start > tokens[at - 1].end) + token.text)
        end += len(pieces[-1])
        spans.append((end - len(token.text), end))
    return _Scan(tokens, [*(token.word for token in tokens), "end"], places, "".join(pieces), spans)


class Tokens:
    """Holds a rule's tokens and a place among them. `at` is the index of the next one."""

    def __init__(self, text: str) -> None:
        if len(text) > LONGEST_RULE:
            raise InputError(f"it has over {LONGEST_RULE:,} characters; split it, or add a column")
        self.text, self._scan = text, _scanned(text)
        self.words = self._scan.words  # which end with "end"
        self.at, self.end = 0, len(self._scan.tokens)
        self._last = Token("", "end", len(text), len(text))

    def __getitem__(self, at: int) -> Token:
        return self._scan.tokens[at] if 0 <= at < self.end else self._last

    @property
    def next(self) -> Token:
        return self[self.at]

    def accept(self, *words: str) -> str | None:
        """Moves past the next token if it is one of these."""
        if (word := self.words[min(self.at, self.end)]) not in words:
            return None
        self.at += 1
        return word

    @contextmanager
    def looking_from(self, at: int) -> Iterator[None]:
        before, self.at = self.at, at
        yield
        self.at = before

    def find(self, *kinds: str) -> list[int]:
        """Lists the places of the tokens of these kinds, from the next one on."""
        places = (self._scan.places.get(kind, []) for kind in kinds)
        return sorted(at for own in places for at in own[bisect_left(own, self.at) :])

    def count_from(self, first: int, kind: str) -> int:
        places = self._scan.places.get(kind, [])
        return len(places) - bisect_left(places, first)

    def last_of(self, kind: str) -> int:
        """Gives the place of the last token of a kind, or -1."""
        return self._scan.places.get(kind, [-1])[-1]

    def is_spaced(self, at: int) -> bool:
        return self[at - 1].end < self[at].start and self[at].end < self[at + 1].start

    def phrase(self, first: int, last: int) -> str:
        """Gives the text of these tokens, without quotes and with single spaces."""
        spans, last = self._scan.spans, min(last, self.end)
        return self._scan.phrase[spans[first][0] : spans[last - 1][1]] if first < last else ""

    def name(self, first: int, last: int) -> str:
        """Gives the name that these tokens spell.

        It gives "" for such as `"Salt" and "pepper"`, where quotes set the parts apart.
        """
        words = set(self.words[first:last])
        return "" if "quoted" in words and words & _JOINING else self.phrase(first, last)

    def take(self, last: int) -> str:
        first, self.at = self.at, last
        return self.phrase(first, last)

    def take_one(self, last: int, what: str, form: str) -> str:
        if last <= self.at:
            raise self.error(f"{what} is missing", form)
        return self.take(last)

    def as_typed(self, first: int, last: int) -> str:
        return self.text[self[first].start : self[last - 1].end]

    def error(self, problem: str, form: str, at: int | None = None) -> InputError:
        """Marks the place, and gives the valid form that is nearest."""
        rest = self.text[self[self.at if at is None else at].start :]
        place = f"at {rest[:30] + '...' * (len(rest) > 30)!r}" if rest else "at its end"
        return InputError(f"{place}: {problem}; {form}")


def _with_inch_marks(text: str) -> str:
    """Hides each quote that follows a digit and closes no other, since that stands for inches."""
    return _QUOTED_OR_INCHES.sub(lambda found: found[0] if found[1] is None else _INCHES, text)


def _tokens(text: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(text := _with_inch_marks(text)):
        quoted, sign, word = match.groups()
        if word == '"':
            raise InputError(f"at {text[match.start() :][:30]!r}: a quote is left open; close it")
        if quoted is not None:
            yield Token(quoted.replace('""', '"'), "quoted", *match.span())
        elif sign and sign != "!":
            yield Token(sign, "sign", *match.span())
        elif match[0].casefold() in KEYWORDS:
            yield Token(match[0], match[0].casefold(), *match.span())
        else:
            for piece in _PIECE.finditer(text, *match.span()):
                yield Token(
                    piece[0].replace(_INCHES, '"'), _OPERATORS.get(piece[0], "word"), *piece.span()
                )


def rules_in(text: str) -> list[str]:
    """Gives the rules in a file that has one a line.

    A # starts a comment, except within quotes or as in "Van #2".
    """
    lines = (re.match(r'(?:"[^"]*"|(?!^\s*#|\s#(?:\s|$)).)*', line) for line in text.splitlines())
    return [rule for line in lines if line and (rule := line[0].strip())]
