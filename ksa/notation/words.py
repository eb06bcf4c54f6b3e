"""This module splits a title or a label into words to look up in the vocabulary."""

import re
import unicodedata
from collections.abc import Collection

_LONGEST = 200
_BRACKETS = r"\(.*?\)|\[.*?\]"


def folded(text: str) -> str:
    """Gives the text in lower case, and without accents."""
    text = text.casefold()
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def words_of(title: str) -> list[str]:
    """Gives a title's words, without those in brackets.

    Both weightKg and weight_kg give the words weight and kg.
    """
    title = re.sub(_BRACKETS, " ", title[:_LONGEST])
    return re.findall(r"[^\W\d_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title)))


def in_brackets(title: str) -> str:
    return " ".join(part[1:-1] for part in re.findall(_BRACKETS, title[:_LONGEST]))


def among(word: str, known: Collection[str]) -> bool:
    """Tells whether a word is known, as it stands or as a plural."""
    return word in known or word.removesuffix("s") in known


def any_among(words: Collection[str], known: Collection[str]) -> bool:
    return any(among(word, known) for word in words)
