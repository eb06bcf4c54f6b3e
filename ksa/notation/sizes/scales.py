"""This module lists the units that convert into each other exactly.

A day is none of them, since it may have 8 hours or 24.
"""

import re
from fractions import Fraction
from typing import NamedTuple

from ksa.notation.words import folded, in_brackets


class Scale(NamedTuple):
    kind: str
    factor: Fraction  # in the kind's base, in which every other unit is a finite decimal


BASES = {"length": "mm", "mass": "g", "time": "s", "data": "b", "volume": "ml"}
DECIMAL_BYTES = "1 GB is read as 1000 MB, and so on", "for steps of 1024, write GiB and MiB"

# Each line has a factor, and the unit's spellings in lower case and without a plural's s.
_TABLE = {
    "length": """
        1 mm millimetre millimeter
        10 cm centimetre centimeter zentimeter
        100 dm
        1000 m metre meter metro
        1000000 km
        25.4 in inch inche zoll " '' \u2033 \u201d \u201c
        304.8 ft foot feet ' \u2032 \u2019
        914.4 yd yard""",
    "mass": """
        0.001 mg
        1 g gr gram gramm gramme
        10 dag
        1000 kg kilo kilogram kilogramm
        1000000 t tonne tonnen
        28.349523125 oz ounce
        453.59237 lb pound""",
    "time": """
        0.001 ms millisecond
        1 s sec second sekunde sekunden
        60 min minute minuten minuto
        3600 h hr hour std stunde stunden heure hora""",
    "data": """
        1 b byte
        1000 kb
        1000000 mb
        1000000000 gb
        1000000000000 tb
        1024 kib
        1048576 mib
        1073741824 gib
        1099511627776 tib""",
    "volume": """
        1 ml
        10 cl
        1000 l litre liter litro
        1000000 m3 m\u00b3 cbm""",
}
_LINES = [(kind, line.split()) for kind, text in _TABLE.items() for line in text.split("\n")[1:]]
SCALES = {words[1]: Scale(kind, Fraction(words[0])) for kind, words in _LINES}
_SPELLINGS = {spelling: words[1] for _, words in _LINES for spelling in words[1:]}
_NO_SIZES = "M", "T", "MM", "Ft", "Mb", "Gb", "Kb"  # multipliers, forints and bits


def unit_spelled(text: str) -> str:
    """Gives the unit's own name, or "" if the text is no unit of a size."""
    word = "" if text in _NO_SIZES else folded(text).removesuffix(".")
    return _SPELLINGS.get(word) or _SPELLINGS.get(word.removesuffix("s") * (len(word) > 2), "")


def unit_in_title(title: str) -> str:
    """Reads the unit in a title such as "Length (in)", "size_gb" or "Minutes"."""
    if re.search(r"/|\bper\b", title):
        return ""
    last = re.split(r"[\s_,]+", title.strip())[-1]
    last *= last.casefold() != "in" or re.search(r"[_,] ?..$", title) is not None  # as in "Cash in"
    return unit_spelled(in_brackets(title).removeprefix("in ")) or unit_spelled(
        last * (len(last) > 1)
    )


def ratio(unit: str, other: str) -> Fraction:
    """Gives the number of the other unit that make this one."""
    return Fraction(1) if unit == other else SCALES[unit].factor / SCALES[other].factor


def mixes_decimal_bytes(units: set[str]) -> bool:
    """Tells whether it matters that a kilobyte has 1000 bytes, and not 1024."""
    return len(units) > 1 and not units.isdisjoint(("kb", "mb", "gb", "tb"))


def places_of(number: Fraction) -> int | None:
    """Gives the decimal places that write a number exactly, or None if it has no end."""
    places = range(number.denominator.bit_length())
    return next((count for count in places if 10**count % number.denominator == 0), None)
