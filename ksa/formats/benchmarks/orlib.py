"""This module reads and writes OR-Library's layout for several constraints.

Line breaks mean nothing in it. An instance is `n m optimum`, n profits, m rows of n weights, and m
capacities. A file may start with the number of its instances.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from ksa.errors import InputError
from ksa.formats.benchmarks.words import Words, without_comments, words_in
from ksa.instance import Instance, Source
from ksa.model.decimals import in_full
from ksa.model.sizes import check_rows, check_size
from ksa.reading.options import ReadOptions

_MOST_INSTANCES, _WIDE = 100_000, 4
_SHAPE = "`n m optimum`, n profits, m rows of n weights and m capacities"


def is_orlib(text: str) -> bool:
    """Tells whether the text's counts add up to this layout, or its first lines look the part.

    It is for text that fits no other layout.
    """
    bare = without_comments(text)
    if not re.match(r"\s*\d+\s+\d+\s+[\d.]+\s+[-+\d.]", bare):
        return False
    lines = islice(re.finditer(r"\S.*", bare), 4)
    widths = [len(line[0].split(maxsplit=_WIDE)) for line in lines]
    if set(widths) == {2}:
        return False
    shaped = widths[widths[0] == 1 :]
    return (shaped[:1] == [3] and max(shaped) >= _WIDE) or fills_orlib(text)


def fills_orlib(text: str) -> bool:
    return _spans(words_in(text)) is not None


def read_orlib(text: str, where: str, options: ReadOptions) -> list[Instance]:
    words = Words(text, where, "orlib")
    if (spans := _spans(words.all)) is None:
        raise InputError(
            f"{where}: its {len(words.all):,} numbers do not make OR-Library's {_SHAPE}; "
            "mend the counts or the rows"
        )
    instances = []
    for start, size, rows in spans:
        check_size(size, where)
        check_rows(rows, where)
        words.at = start + 2
        optimum = words.number("the optimum")
        profits, *weights = (words.column(size, "a row") for _ in range(rows + 1))
        capacities = words.capacities(rows, options)
        instances.append(instance := Instance(profits, weights, capacities, name=""))
        if optimum and options.capacity is None:
            instance.source = Source(stated_optimum=optimum)
    return instances


def orlib_text(instance: Instance) -> str:
    rows = [one.coefficients for one in instance.constraints]
    lines = (len(instance), len(rows), 0), instance.profits, *rows
    limits = [one.limit for one in instance.constraints]
    return "".join(" ".join(map(in_full, line)) + "\n" for line in (*lines, limits))


def _spans(words: Sequence[str]) -> list[tuple[int, int, int]] | None:
    """Gives each instance's first word, items and rows, if the instances fill the file exactly."""
    for has_count in False, True:
        spans = list(islice(_walk(words, int(has_count)), _MOST_INSTANCES))
        if (
            spans
            and _end(*spans[-1]) == len(words)
            and (not has_count or words[0] == str(len(spans)))
        ):
            return spans
    return None


def _walk(words: Sequence[str], start: int) -> Iterator[tuple[int, int, int]]:
    while len(counts := words[start : start + 2]) == 2:
        if not all(re.fullmatch(r"[1-9][0-9]{0,9}", count) for count in counts):
            return
        yield (span := (start, int(counts[0]), int(counts[1])))
        start = _end(*span)


def _end(start: int, size: int, rows: int) -> int:
    return start + 3 + (rows + 1) * size + rows
