"""The user's names are made into ones that every solver reads, in both formats."""

import re
import unicodedata
from collections.abc import Sequence

_LONGEST = 60  # CBC stops at 100
# Some readers take these for a section, a set or a bound wherever they stand.
_RESERVED = re.compile(
    r"(?i)(max|min)(imi[sz]e|imum)?|subject|such|st|to|that|bounds?|bin(ary|aries)?|free|end"
    r"|gen(erals?|cons)?|int(egers?)?|semis?|sos[12]?|lazy|user|pwl(obj|nam|con)?|scenarios?"
    r"|name|obj(sense?|name)?|rows|columns|rhs|ranges|bnd|marker|endata|sets|quadobj|qc?matrix"
    r"|[qc]section|indicators|(lazy|user|model|delayed)(cons|cuts|rows)"
)
# These begin like a number: 2x, an exponent, infinity or not-a-number.
_LIKE_A_NUMBER = re.compile(r"(?i)[0-9]|e([0-9e]|$)|inf|nan")
_LETTERS = dict(zip("øØłŁđĐðÐ\u0131", "oOlLdDdDi", strict=True))
_PAIRS = {"ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe", "Œ": "Oe", "þ": "th", "Þ": "Th"}
_IN_ASCII = str.maketrans(_LETTERS | _PAIRS)


def safe_names(names: Sequence[str], stand_in: str) -> list[str]:
    """Gives distinct names. One with nothing to keep becomes `stand_in` and its position."""
    stems = [safe_name(name) or f"{stand_in}{at}" for at, name in enumerate(names, 1)]
    used: set[str] = set()
    safe = [""] * len(names)
    copies: dict[str, int] = {}
    # A name that needs no change has the first claim.
    for at in sorted(range(len(names)), key=lambda at: stems[at] != names[at]):
        stem = name = stems[at]
        while name in used:
            copies[stem] = copies.get(stem, 1) + 1
            name = f"{stem}_{copies[stem]}"
        used.add(name)
        safe[at] = name
    return safe


def safe_name(name: str) -> str:
    """Keeps ASCII letters, digits and underscores, which may leave nothing."""
    if not name.isascii():
        parts = unicodedata.normalize("NFKD", name).translate(_IN_ASCII)
        name = "".join(part for part in parts if not unicodedata.combining(part))
    name = "_".join(re.findall(r"[A-Za-z0-9_]+", name))[:_LONGEST]
    return "_" + name if _RESERVED.fullmatch(name) or _LIKE_A_NUMBER.match(name) else name
