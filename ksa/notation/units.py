"""This module reads a currency, a unit or a multiplier beside a number or above its column."""

import re
from functools import lru_cache
from typing import NamedTuple

from ksa.notation import vocabulary
from ksa.notation.words import among, folded, in_brackets

_SIGN = r"[$\u00a2-\u00a5\u20a0-\u20bf\uffe5]"
_CODE = (
    r"USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|TRY|TL|RUB"
    r"|kr\.?|z\u0142|K\u010d|Ft|Rs\.?|Fr\."
)
CURRENCY = rf"(?:(?![KM]{_SIGN}|T\u20ac)[A-Z]{{0,2}}{_SIGN}|{_CODE})"  # M is millions

COMMA_GROUPED = "$", "US$", "\u00a3", "\u00a5", "\u20b9"  # in which 1,500 is never one and a half

_UNITS = {spelling: spellings[0] for spellings in vocabulary.UNITS for spelling in spellings}
_TOKEN = rf"(?:US|[ACR])?{_SIGN}|(?<![^\WkKM])(?:{_CODE})(?!\w)|%|(?<!\d)000s?|[^\W\d_]+[23]?"
_FILLERS = {"in", "en", "em", "of", "de"}


class Unit(NamedTuple):
    name: str = ""
    currency: str = ""
    power: int = 0  # of ten
    is_known: bool = True

    @property
    def is_stated(self) -> bool:
        return bool(self.name or self.currency or self.power)

    def as_multiplier(self) -> "Unit":
        """Reads the unit's name as a multiplier, for where the m of 5m is known to be no metre."""
        power = _power(self.name)
        return self._replace(name="", power=power) if power and not self.power else self


@lru_cache(maxsize=4096)
def unit_of(text: str) -> Unit:
    """Reads a unit from text such as "kg", "M", "k EUR" or "in thousands"."""
    names, currency, power = [], "", 0
    text = re.sub(rf"\b([kKM])({_CODE})\b", r"\1 \2", text)
    text = re.sub(r"\bT ?(?=\u20ac|EUR|CHF)", "k ", text)  # Tausend
    for token in re.findall(_TOKEN, text):
        word = folded(token)
        if re.fullmatch(CURRENCY, token) or _currency(word):
            currency = token
        elif _power(word) and not power and (token == "M" or not among(word, _UNITS)):
            power = _power(word)
        elif word not in _FILLERS:
            names.append(_UNITS.get(word) or _UNITS.get(word.removesuffix("s")) or word)
    known = len(names) < 2 and all(name in _UNITS for name in names)
    name = " ".join(name if name in _UNITS else name.removesuffix("s") for name in names)
    unit = Unit(name, currency, power, known and "/" not in text)
    return unit.as_multiplier() if currency else unit


def is_a_unit(text: str) -> bool:
    return len(text) < 30 and (unit := unit_of(text)).is_known and unit.is_stated


def unit_of_title(title: str) -> Unit:
    """Reads the unit in a title such as "Weight (kg)", "Cost in k EUR", "weight_kg" or "Hours"."""
    words = re.split(r"[\s_,]+", title[:200])
    endings = (" ".join(words[start:]) for start in range(len(title) < 2, len(words)))
    return next(
        (unit_of(text) for text in (in_brackets(title), *endings) if is_a_unit(text)), Unit()
    )


def same_currency(first: str, second: str) -> bool:
    return (_currency(folded(first)) or first) == (_currency(folded(second)) or second)


def _currency(word: str) -> str | None:
    return next((sign for sign, known in vocabulary.CURRENCIES.items() if among(word, known)), None)


def _power(word: str) -> int:
    if word == "ms":  # no plural of m
        return 0
    return next((power for power, known in vocabulary.MULTIPLIERS.items() if among(word, known)), 0)
