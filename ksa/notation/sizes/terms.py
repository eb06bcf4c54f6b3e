"""This module splits one size into its terms, such as the feet and the inches of 3' 2 1/2"."""

import re
import unicodedata
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from ksa.notation.sizes.scales import SCALES, unit_spelled
from ksa.notation.spelling import is_amount

# The two parts of a time such as 3:45, which may be minutes and seconds, or hours and minutes.
MAJOR, MINOR = "major", "minor"

_LONGEST = 60
_DIGITS = r"[1-9]\d{0,2}(?:[ ,.'\u2019]\d{3})+(?:[.,]\d+)?(?![\d/])|\d+(?:[.,]\d+)?|[.,]\d+"
_TERM = re.compile(
    rf"(?:(?:(?P<whole>\d+)[ -] *)?(?P<top>\d+)/(?P<bottom>\d+)|(?P<digits>{_DIGITS}))"
    r"(?P<suffix> *(?:''|['\"\u2019\u201c\u201d\u2032\u2033]|m3\b|[^\W\d_]+\.?))?(?:[ ,-]+(?=\d))?",
)
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(?:(\d+):(?=[0-5]\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)")
_VULGAR = re.compile("[\u00bc-\u00be\u2150-\u215e]")
_NEXT_SMALLER = {"ft": "in", "h": "min", "min": "s", "lb": "oz"}
_USUAL_BOTTOMS = {2, 3, 4, 5, 6, 8, 10, 16, 32, 64, 100, 128}  # any other may be a date's


class Term(NamedTuple):
    amount: Fraction | str  # digits stay text until the decimal mark is known; only a last term's
    unit: str = ""
    suffix: str = ""  # as it was written, with the space before it, or ":" in a clock's time


Size = tuple[Term, ...]


def is_a_size(text: str) -> bool:
    """Tells whether the text is a number, be it with a unit, a fraction or several terms."""
    return is_amount(text) or size_of(text) is not None


@lru_cache(maxsize=1 << 12)
def size_of(text: str) -> Size | None:
    """Gives the terms of a size, with the largest unit first, or None for any other text."""
    if not 0 < len(text) < _LONGEST:
        return None
    text = " ".join(_VULGAR.sub(_as_a_fraction, text).replace("\u2044", "/").split())
    if ":" in text:
        return _clock(text)
    terms, at = list[Term](), 0
    while at < len(text):
        if not (match := _TERM.match(text, at)) or (term := _term(match)) is None:
            return None
        terms.append(term)
        at = match.end()
    return _joined(terms) if terms[1:] else tuple(terms) or None


def _as_a_fraction(sign: re.Match[str]) -> str:
    return " " + unicodedata.normalize("NFKC", sign[0])


def _clock(text: str) -> Size | None:
    unit = "h" if re.search(r" ?h(rs?)?$", text) else "min" if text.endswith("min") else ""
    if not (match := _CLOCK.fullmatch(re.sub(r" ?(h|hrs?|min)$", "", text))):
        return None
    days, hours, first, last = match.groups()
    if hours is None:
        units = (unit, _NEXT_SMALLER[unit]) if unit else (MAJOR, MINOR)
        return None if days else (Term(Fraction(first), units[0], ":"), Term(last, units[1], ":"))
    whole_hours = Term(Fraction(24 * int(days or 0) + int(hours)), "h", ":")
    return whole_hours, Term(Fraction(first), "min", ":"), Term(last, "s", ":")


def _term(match: re.Match[str]) -> Term | None:
    suffix = match["suffix"] or ""
    unit = unit_spelled(suffix.strip())
    if suffix and not unit:
        return None
    if match["digits"]:
        return Term(match["digits"], unit, suffix)
    top, bottom, whole = int(match["top"]), int(match["bottom"]), match["whole"]
    is_plain = bool(whole or unit) or bottom in _USUAL_BOTTOMS
    if not (0 < top < bottom and is_plain):
        return None
    return Term(int(whole or 0) + Fraction(top, bottom), unit, suffix)


def _joined(terms: list[Term]) -> Size | None:
    """Checks that the units fall within one kind. The last one may go without saying."""
    if not terms[-1].unit:
        terms[-1] = terms[-1]._replace(unit=_NEXT_SMALLER.get(terms[-2].unit, ""))
    if any(term.unit in ("h", "s") for term in terms):
        terms = [term._replace(unit="min") if term.unit == "m" else term for term in terms]
    if not all(term.unit for term in terms):
        return None
    for at, term in enumerate(terms[:-1]):
        own, smaller = SCALES[term.unit], SCALES[terms[at + 1].unit]
        if own.kind != smaller.kind or own.factor <= smaller.factor:
            return None
        if not (isinstance(term.amount, str) and term.amount.isdecimal()):
            return None
        terms[at] = term._replace(amount=Fraction(int(term.amount)))
    return tuple(terms)
