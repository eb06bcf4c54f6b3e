"""This module reads the public layouts of bins.

bins: n; the bin's size; n sizes. cutting-stock: m; the bin's size; m rows `size demand`.
machines: `n groups`; n sizes. vector: d; d limits; n; n rows of d sizes and a number of copies.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from ksa.formats.benchmarks.words import Words, is_count, without_comments, words_in
from ksa.instance import Instance
from ksa.model.bins.stock import MOST_GROUPS, BinKind, Bins
from ksa.model.decimals import Column
from ksa.model.model import Model
from ksa.model.sizes import MOST_ROWS, whole_counts
from ksa.notation.doubts import Doubt, report
from ksa.reading.bins.building import with_an_aim
from ksa.reading.options import ReadOptions

_HEAD_CHARACTERS, _FEW_SIZES = 1 << 16, 20
_WITH_COPIES = "cutting-stock", "vector"


def bin_layout(text: str) -> tuple[str | None, bool]:
    """Gives the layout that a text's first lines suggest, and whether its counts add up."""
    head = without_comments(text[:_HEAD_CHARACTERS])
    if not re.match(r"\s*\d+\s+[\d.]+\s+[\d.]+(\s|$)", head):
        return None, False
    widths = [len(line[0].split()) for line in islice(re.finditer(r"\S.*", head), 4)]
    words = words_in(text)
    count = int(words[0]) if is_count(words[0]) else 0
    if widths == [1, count, 1, count + 1] and is_count(rows := words[count + 1]):
        return "vector", len(words) == 2 + count + int(rows) * (count + 1)
    if widths[:3] == [1, 1, 2]:
        return "cutting-stock", len(words) == 2 + 2 * count
    if widths[:2] == [1, 1] or (widths[0] == 2 and widths[1] in (1, count)):
        return "bins" if widths[0] == 1 else "machines", len(words) == 2 + count
    return None, False


def is_plainly_of_bins(text: str, layout: str) -> bool:
    """Tells a file whose counts add up from a knapsack's that is cut short and only looks so."""
    words = words_in(text)
    if layout == "vector":
        return True
    if layout == "cutting-stock" or not all(map(is_count, words)):
        return False
    if layout == "machines":
        return 1 < int(words[1]) < int(words[0]) and text.count("\n") >= int(words[0])
    return len(words) > 4 and max(map(int, words[2:])) <= int(words[1])


def read_bin_layout(layout: str, text: str, where: str, options: ReadOptions) -> list[Instance]:
    words, into = Words(text, where, layout), None
    limits = words.count("the number of limits", MOST_ROWS) if layout == "vector" else 1
    size = 0 if layout == "vector" else words.count("the number of items")
    kinds: tuple[BinKind, ...] = ()
    if layout == "machines":
        into = words.count("the number of groups", MOST_GROUPS)
    else:
        kinds = (BinKind(None, tuple(words.number("the bin's size") for _ in range(limits))),)
    size, width = size or words.count("the number of items"), limits + (layout in _WITH_COPIES)
    first = words.skip(width * size, "the items")
    words.end()
    columns = [words.picked(range(first + at, words.at, width)) for at in range(width)]
    sizes, copies = tuple(columns[:limits]), None
    if layout in _WITH_COPIES:
        copies = whole_counts(columns[-1], lambda row: words.place(first + width * row + limits))
    report(_doubts(layout, sizes, options), where)
    for at, column in enumerate(sizes):
        if layout != "vector" and column.scaled.min() < 0:
            raise words.fault(first + width * int(column.scaled.argmin()) + at, "a size is below 0")
    titles = tuple(f"weight {at + 1}" for at in range(limits)) if limits > 1 else ("weight",)
    bins = Bins(titles, sizes, kinds, into, "largest" if into else "count")
    return [Instance.of(with_an_aim(Model(Column(np.zeros(size, np.int64)), (), copies), bins), "")]


def _doubts(layout: str, sizes: tuple[Column, ...], options: ReadOptions) -> Iterator[Doubt]:
    is_overridden = options.given("bin", "bins", "into") and options.format == "auto"
    if layout == "bins" and is_overridden and len(sizes[0]) < _FEW_SIZES:
        problem = "its first two numbers are read as a count and a bin's size"
        yield Doubt(problem, "confirm it with --format bins, or give --no-header if they are items")
    if layout == "vector" and min(column.scaled.min() for column in sizes) < 0:
        yield Doubt(
            "a size is below 0, so its item makes room in a bin", "mend it if that is wrong"
        )
