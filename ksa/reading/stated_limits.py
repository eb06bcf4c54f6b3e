"""This module finds the limits in labelled cells above or below a table, such as its budget."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ksa.notation import vocabulary
from ksa.notation.spelling import is_amount
from ksa.notation.titles import is_neutral, meaning_of
from ksa.notation.units import Unit, is_a_unit, unit_of, unit_of_title
from ksa.notation.words import among, any_among, words_of
from ksa.table import Row

_WITH_A_SIGN = r"([^:=]+)[:=]\s*(.+?)\.?"
_WITH_A_SPACE = r"([^\d$\u00a3\u20ac]+) (?!(?:19|20)\d\d$)(\S*\d.*)"  # but "Budget 2027" is a title


class Limit(NamedTuple):
    lines: tuple[int, ...]  # of the label, and of the number if that is another
    label: str
    text: str
    unit: Unit  # from the label, or from the next cell

    @property
    def is_capacity(self) -> bool:
        return is_capacity_label(self.label)


def is_capacity_label(text: str) -> bool:
    """Tells whether a label names a capacity.

    "Budget", "Max weight (kg)" and "Salary cap" do, but "Max items" does not.
    """

    def suits(word: str) -> bool:
        meaning = meaning_of(word)
        is_known = among(word, vocabulary.CAPACITY | vocabulary.CAPACITY_QUALIFIERS)
        return is_known or is_neutral(word) or bool(meaning and meaning.could_be("weight"))

    words = words_of(text)
    counts = any_among(words, vocabulary.COUNTED) and not any_among(words, {"budget"})
    return any_among(words, vocabulary.CAPACITY) and not counts and all(map(suits, words))


def find_limits(rows: Sequence[Row]) -> Iterator[Limit]:
    """Yields each limit: a label with its number in the same cell, the next or the one below."""
    for (line, cells), (next_line, below) in zip(rows, [*rows[1:], (0, [])], strict=False):
        filled = list(filter(None, cells))
        lines: tuple[int, ...] = (line,)
        if len(filled) == 1:
            text = filled[0][:200]
            if parts := re.fullmatch(_WITH_A_SIGN, text) or re.fullmatch(_WITH_A_SPACE, text):
                filled = [parts[1], parts[2]]
            elif next_line == line + 1 and sum(map(bool, below)) == 1:
                filled, lines = [text, *filter(None, below)], (line, next_line)
        for label, number, after in zip(filled, filled[1:], [*filled[2:], ""], strict=False):
            is_limit = any_among(words_of(label), vocabulary.CAPACITY | vocabulary.OTHER_LIMITS)
            if is_limit and is_amount(number) and not is_amount(after):
                label = label.strip("#:* ")
                unit = unit_of(after) if is_a_unit(after) else unit_of_title(label)
                yield Limit(lines, label, number, unit)
