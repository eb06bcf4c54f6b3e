"""This module checks the words after a limit, which may be a unit or may change its meaning."""

import re
from collections.abc import Iterator

from ksa.errors import InputError
from ksa.notation import vocabulary
from ksa.notation.doubts import Doubt
from ksa.notation.units import Unit, is_a_unit, unit_of
from ksa.notation.words import among, any_among, words_of


def doubts_about_words(
    text: str, title: str, counted: str, cells: Unit, name: str
) -> Iterator[Doubt]:
    """Refuses a word that is known to change a limit's meaning, and doubts an unknown one.

    `cells` is the unit in the column's own cells.
    """
    parts = re.fullmatch(r"(.*\d)(\D+)", text[:200].strip())
    if not parts:
        return
    number, own = parts[1], words_of(f"{title} {counted}")
    tail = re.sub(r"[][()]", " ", parts[2])
    words = [
        word for word in words_of(tail) if not (cells.name and unit_of(word).name == cells.name)
    ]
    what = f"{name} {text.strip()[:50]!r} is for the sum over the chosen items"
    if each := next((word for word in words if word in vocabulary.EACH), None):
        raise InputError(
            f"{what}, so {each!r} would be lost; for each item, write a rule such as "
            f"'exclude where {title or 'COLUMN'} < {number}' (or > for an upper limit), "
            "and for each group, use 'per'"
        )
    if mean := next((word for word in words if word in vocabulary.AVERAGE), None):
        raise InputError(
            f"{what}, so {mean!r} would be lost; for an average, write a rule such as "
            f"'average {title or 'COLUMN'} <= {number}'"
        )
    if is_a_unit(tail) and words != ["min"]:
        return
    known = {*own, *(word.removesuffix("s") for word in own), *vocabulary.PLAIN_ENDINGS}
    is_timed = any_among(own, vocabulary.TIMES)
    for word in words:
        is_unit = is_timed if word == "min" else is_a_unit(word) or is_a_unit(word.upper())
        if not (is_unit or among(word, known)):
            yield Doubt(f"{what}, and its word {word!r} is ignored", "drop it if that is right")
