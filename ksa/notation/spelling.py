"""This module reads a number as people write it.

It may have signs, brackets, a currency, a multiplier or a unit.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from ksa.notation import vocabulary
from ksa.notation.units import CURRENCY, Unit, unit_of
from ksa.notation.words import words_of

_DRESSED = (
    rf"(?P<sign>[-+]?)\s*(?P<before>{CURRENCY})?\s*(?P<open>\()?(?P<inner>[-+]?)"
    rf"(?P<body>[\d.,](?:[\d.,'\u2019\s]*[\d.,])?(?:[eE][-+]?\d+)?)"
    rf"(?(open)\))(?P<trailing>-?)\s*(?P<after>{CURRENCY})?"
)
_SUFFIXED = r"(.*?\d)\s*((?:[^\W\d_]|[%$\u00a2-\u00a5\u20a0-\u20bf])[^\d()+?<>~*-]{0,24}[23]?)(\)?)"
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789+-.,%"}
_LOOK_ALIKES = {0x2212: "-", 0x2013: "-", **_FULL_WIDTH}
_WORD = re.compile(r"[A-Za-z ]*")
_LONGEST_CELL = 1000
_ERROR = r"#[A-Z][A-Z/0]+[!?]?|#{3,}|Err:\d+"


class Spelled(NamedTuple):
    digits: str  # with the sign, and the separators as they were written
    unit: Unit
    side: str = ""  # CR or DR, as a bank marks a credit and a debit


@lru_cache(maxsize=4096)  # the search for a header asks about the same cells many times
def spelled(text: str) -> Spelled | None:
    """Splits a number into its digits and its unit, or gives None for other text.

    Any word after the digits is taken for a unit, though not for a known one.
    """
    if len(text) >= _LONGEST_CELL:
        return None
    if text.isdigit() and text.isascii():
        return Spelled(text, Unit())
    if _WORD.fullmatch(text):
        return None
    if found := _with_currency(text):
        return found
    if (bare := without_its_side(text)) != text and (found := _with_currency(bare)):
        side = "CR" if "cr" in text.replace(bare, "").casefold() else "DR"
        return found._replace(side=side) if found.digits[0] not in "+-" else None
    match = re.fullmatch(_SUFFIXED, text.translate(_LOOK_ALIKES).strip())
    if not match or not (found := _with_currency(match[1] + match[3])):
        return None
    unit = unit_of(match[2])
    if not unit.is_stated:
        return None
    if found.unit.currency:
        unit = unit._replace(currency=found.unit.currency).as_multiplier()
    return Spelled(found.digits, unit)


def without_its_side(text: str) -> str:
    """Takes the mark of a credit or a debit off an amount, as in 900.00 CR or 19.75Dr."""
    return re.sub(r"(?i)(?<![a-z]) *\(?(cr|dr|db)\.?\)?$|^(cr|dr|db)\.? +", "", text, count=1)


def looks_numeric(text: str) -> bool:
    """Tells whether the text is a number with at most a currency. A name such as 4K is none."""
    return _with_currency(text) is not None


def is_amount(text: str) -> bool:
    """Tells whether the text is a number with at most a known unit or multiplier."""
    return (found := spelled(text)) is not None and found.unit.is_known


def is_error(text: str) -> bool:
    """Tells whether the text is a spreadsheet's error, such as #N/A."""
    return re.fullmatch(_ERROR, text) is not None


def is_placeholder(text: str) -> bool:
    """Tells whether the text stands for a missing number, as TBD, n/a, ? or "about 300" do."""
    words = " ".join(words_of(text))
    vague = re.match(r"(?i)([~<>\u2248]|about|approx|ca?\.)\W*\d|\d+\s*[-+?*\u2013]", text)
    return bool(text) and (
        not words or words in vocabulary.PLACEHOLDERS or is_error(text) or bool(vague)
    )


def _with_currency(text: str) -> Spelled | None:
    text = text.translate(_LOOK_ALIKES).removeprefix("'").strip()
    text = re.sub(r"(?<=\d)[.,][-\u2014]{1,2}(?!\d)", "", text)  # 50,- is a whole amount
    bracketed = text.startswith("(") and text.endswith(")")
    if re.fullmatch(rf"{CURRENCY}\s*-|-\s*{CURRENCY}", text):
        text = text.replace("-", "0")  # an accountant's zero
    match = len(text) < _LONGEST_CELL and re.fullmatch(_DRESSED, text[1:-1] if bracketed else text)
    if not match:
        return None
    signs = match["sign"] + match["inner"] + match["trailing"]
    signs += "-" * (bracketed + bool(match["open"]))  # an accountant's minus
    if len(signs) > 1:
        return None
    return Spelled(signs + match["body"], Unit(currency=match["before"] or match["after"] or ""))
