"""This module tells when two cells are the same value, and when they only seem meant to be."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from ksa.notation import vocabulary
from ksa.notation.words import folded

_SEPARATORS = r"[/;,|]"
_OTHER_SEPARATORS = r"(?:[-/;,|&+\\\s]|\b(?:and|or)\b)+"
_GROUPED_NUMBER = r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"
_ORNAMENTS = " .,;:*!?'\"`()[]\u2018\u2019\u201c\u201d"
# Cyrillic and Greek letters that look like Latin ones, in either case.
_LOOK_ALIKES = str.maketrans(
    "\u0430\u0432\u0435\u043a\u043c\u043d\u043e\u0440\u0441\u0442\u0443\u0445\u0456\u03bf"
    "\u2010\u2011\u2013\u2014\u2212\u2019",
    "abekmhopctyxio-----'",
)
_LONGEST_CODE = 2
_MARKS = {"x", "y", "j", "n", "1", "0"}  # which may as well be kinds or numbers


def key_of(text: str) -> str:
    """Gives the key by which cells are compared.

    Letter case, spacing and a number's closing zeros do not count.
    """
    text = " ".join(unicodedata.normalize("NFC", text).casefold().split())
    return re.sub(r"^(-?\d+)\.0+$", r"\1", text) if text.endswith("0") and "." in text else text


def listed_in(key: str) -> list[str]:
    """Gives the values of a cell such as G/F, or of a list as JSON has it."""
    if key == "n/a" or re.fullmatch(_GROUPED_NUMBER, key):
        return [key]
    if key.startswith("[") and key.endswith("]"):
        key = re.sub(r"[\"']", "", key[1:-1])
    return [key_of(part) for part in re.split(_SEPARATORS, key)]


def loose_parts(key: str) -> list[str]:
    return re.split(_OTHER_SEPARATORS, key)


def lists_otherwise(key: str, value: str, values: Collection[str]) -> bool:
    """Tells whether a cell lists the value with another separator, as F-C and "Ops or Sales" do.

    The other parts must be short codes, or values too.
    """
    parts = loose_parts(key)
    if len(parts) < 2 or value not in parts or key == "n/a":
        return False
    if value in vocabulary.YES - _MARKS:  # as in "yes - by law"
        return parts[0] == value
    are_codes = all(part.isalpha() and len(part) <= _LONGEST_CODE for part in parts)
    return are_codes or all(part in values for part in parts)


def likenesses(keys: Iterable[str]) -> dict[str, str]:
    """Gives each key what its other spellings share, as Ops. and Ops do, or Y and yes."""
    found = {key: _likeness(key) for key in keys}
    words = set(found.values())
    answers = dict.fromkeys(words & (vocabulary.YES | {"1"}), "yes")
    answers |= {word: "no" for word in words & (vocabulary.NO | {"0"}) if word}
    if 2 * len(answers) >= len(words) and not _MARKS.issuperset(answers):
        return {key: answers.get(word, word) for key, word in found.items()}
    return found


def _likeness(key: str) -> str:
    if key.isascii() and key.isalpha():
        return key
    text = key
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
        text = "".join(c for c in folded(text) if unicodedata.category(c) not in ("Cf", "Mn"))
    if re.fullmatch(_GROUPED_NUMBER, text):
        text = text.replace(",", "")
    if number := re.fullmatch(r"\+?(-?)0*(\d+)(?:(\.\d*[1-9])0*|\.0*)?", text):
        return "".join(number.groups(""))
    if re.fullmatch(r"[.,]\d+", text):
        return text
    text = text.strip(_ORNAMENTS).replace("&", "and")
    # 1-12 is not 11-2, and A- is not A.
    return re.sub(r"(?<=[^\W\d_])[-_.' ]+(?=\w)|(?<=\d)[-_ ]+(?=[^\W\d_])", "", text) or key
