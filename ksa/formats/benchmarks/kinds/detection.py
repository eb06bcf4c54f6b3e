"""This module tells which of the further kinds of knapsack a text holds.

Their readers load only when used.
"""

import re
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import islice

from ksa.formats.benchmarks.words import Words, is_count, without_comments, words_in
from ksa.instance import Instance
from ksa.model.sizes import MOST_ROWS
from ksa.reading.options import ReadOptions

_HEAD_CHARACTERS, _TAIL_CHARACTERS = 1 << 16, 500
_MARKS = {
    "set-union": r"(?i)\s*m\s*=\s*\d+[\s,]+n\s*=\s*\d+[\s,]+knapsack\s+size\s*=",
    "conflicts": r"\s*(param\s+[nc]\s*:=\s*[\d.]+[\s;]*){2}param\s*:\s*V\s*:",
    "quadratic": r"\s*(?![-+\d.]+\s)[^\s,;]+[^\S\n]*\n\s*\d+[^\S\n]*\n(\s*[-\d.]+(?!\S)){6}",
}


def read_kind(kind: str, text: str, where: str, options: ReadOptions) -> list[Instance]:
    reader = import_module(f"{__package__}.{kind.replace('-', '_')}")
    instances: list[Instance] = reader.read(Words(text, where, kind), options)
    return instances


def marked_kind(text: str) -> str | None:
    """Gives the kind whose own words open the text, or None if there is none."""
    head = without_comments(text[:_HEAD_CHARACTERS])
    return next((kind for kind, mark in _MARKS.items() if re.match(mark, head)), None)


def counted_kinds(text: str) -> tuple[list[str], list[str]]:
    """Gives the kinds whose counts add up, and those whose first lines look the part."""
    head = without_comments(text[:_HEAD_CHARACTERS])
    if not re.match(r"\s*\d+\s+\d+\s+[\d.]+\s+[-\d.]", head):
        return [], []
    words = words_in(text)
    if text.find("Solution") > 0 or not is_count(words[-1].replace(".", "").lstrip("-")):
        words = words[: next((at for at, word in enumerate(words) if word[0].isalpha()), None)]
    widths = [len(line[0].split()) for line in islice(re.finditer(r"\S.*", head), 2000)]
    tail = [len(line.split()) for line in text[-_TAIL_CHARACTERS:].split("\n") if line.strip()]
    found = list(_evidence(words, widths, set(tail[-5:-1]) == {2}))
    return [kind for kind, fits, _ in found if fits], [kind for kind, _, looks in found if looks]


def _evidence(
    words: Sequence[str], widths: list[int], ends_in_pairs: bool
) -> Iterator[tuple[str, bool, bool]]:
    a, b, c = (int(word) if is_count(word) else 0 for word in words[:3])
    size = len(words)

    first_group, step = 3 + c, 1 + b * (c + 1)
    numbers = list(words[first_group : first_group + a * step : step])
    is_numbered = b * c > 0 and numbers == [str(n) for n in range(1, len(numbers) + 1)]
    looks = is_numbered and (len(numbers) > 4 or widths[:4] == [3, c, 1, c + 1])
    yield "multiple-choice", is_numbered and size == first_group + a * step, looks

    pairs = [
        word for word in words[3 + 2 * a : 203 + 2 * a] if is_count(word) and 0 < int(word) <= a
    ]
    are_pairs = len(pairs) == min(200, size - 3 - 2 * a)
    looks = widths[:1] == [3] and (
        b > max(2 * a, MOST_ROWS) or (ends_in_pairs and are_pairs and len(pairs) > 8)
    )
    yield "conflicts", a > 0 and are_pairs and size == 3 + 2 * (a + b), looks

    at, problems = 1, 0
    while problems < a and at + 2 <= size and all(map(is_count, words[at : at + 2])):
        items, rows = map(int, words[at : at + 2])
        at, problems = at + 2 + 2 * rows * (items + 1) + 6 * items, problems + 1
    looks = widths[:2] == [1, 2] and max(widths[2:3], default=0) > 2
    yield "demands", b * c > 0 and (problems, at) == (a, size), looks

    looks = a > 1 and widths[: a + 2] == [1] * min(a + 2, len(widths)) and len(widths) > 3
    looks = looks and set(widths[a + 2 : -1]) <= {2} and widths[-1] < 3
    yield "knapsacks", a * b > 0 and size == 2 + a + 2 * b and widths[0] < 3, looks

    is_a_table = len(widths) > 1 and widths[0] > 1 and len(set(widths)) == 1
    looks = widths[0] == 2 and b > a > 1 and min(widths[1:3], default=0) > 4
    yield "assignment", min(a, b) > 1 and size == 2 + a * (2 * b + 1) and not is_a_table, looks
