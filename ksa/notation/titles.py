"""This module tells what a column's title says of its role."""

import re
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from ksa.notation import vocabulary
from ksa.notation.units import is_a_unit
from ksa.notation.words import among, any_among, in_brackets, words_of


class Rank(IntEnum):
    LAST_RESORT = 1
    USUAL = 2
    FIRST_CHOICE = 3


class Meaning(NamedTuple):
    role: str  # or "either", for the profit or the weight
    rank: Rank
    is_whole: bool  # no other word of the title changes it

    def could_be(self, role: str) -> bool:
        return self.role == role or (self.role == "either" and role != "quantity")


_DIGITS = re.compile("[0-9]+")
_LISTS = {
    Rank.FIRST_CHOICE: vocabulary.FIRST_CHOICE,
    Rank.USUAL: vocabulary.USUAL,
    Rank.LAST_RESORT: vocabulary.LAST_RESORT,
}


def meaning_of(title: str) -> Meaning | None:
    return _meaning_of(_DIGITS.sub("0", title[:200]))  # so a row of data needs few answers


@lru_cache(maxsize=1 << 15)
def _meaning_of(title: str) -> Meaning | None:
    words = [w for w in words_of(title) if w not in vocabulary.ACRONYMS or w.upper() in title]
    for role, titles in vocabulary.WHOLE_TITLES.items():
        if " ".join(words) in titles:
            return Meaning(role, Rank.FIRST_CHOICE, True)
    if _is_rate(title, vocabulary.RATES) or any_among(words, vocabulary.DERIVED):
        return None
    for rank, lists in _LISTS.items():
        if rank < Rank.FIRST_CHOICE:
            words = [part for word in words for part in _parts(word)]
            for role, known in lists.items():
                if among(" ".join(words), known):
                    return Meaning(role, rank, _has_safe_brackets(title))
        roles = [role for role, known in lists.items() if any_among(words, known)]
        if len(roles) > 1:
            return None
        if roles:
            is_whole = all(_suits(word, roles[0]) for word in words) and _has_safe_brackets(title)
            return Meaning(roles[0], rank, is_whole)
    return None


def is_neutral(word: str) -> bool:
    return among(word, vocabulary.NEUTRAL) or is_a_unit(word) or is_a_unit(word.upper())


def _is_rate(title: str, marks: frozenset[str]) -> bool:
    words = words_of(title)
    divides = "/" in title or not marks.isdisjoint(words)
    return divides and not any_among(words, vocabulary.ONE_ITEM)


def _has_safe_brackets(title: str) -> bool:
    """Tells whether a title is no rate, and its brackets mark no derived amount.

    Brackets hold a unit as a rule, but "Value (per kg)" is no value.
    """
    marks = vocabulary.RATES | vocabulary.RATES_ELSEWHERE
    texts = title, in_brackets(title)
    is_rate = any(_is_rate(text, marks) and "stuck" not in words_of(text) for text in texts)
    return not is_rate and not any_among(words_of(texts[1]), vocabulary.DERIVED)


def _suits(word: str, role: str) -> bool:
    if role == "quantity":
        return among(
            word, vocabulary.FIRST_CHOICE[role] | vocabulary.LIKELY_QUANTITY
        ) or is_neutral(word)
    usual = vocabulary.USUAL[role] | vocabulary.FIRST_CHOICE.get(role, frozenset())
    known = among(word, usual) or among(word, vocabulary.LAST_RESORT[role])
    return known or is_neutral(word)


def _parts(word: str) -> list[str]:
    if not any(word in known for known in vocabulary.USUAL.values()):
        for end in vocabulary.COMPOUND_ENDS:
            if word.endswith(end):
                return [word.removesuffix(end), end]
    return [word]
