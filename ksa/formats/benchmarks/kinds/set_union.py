"""This module reads the set-union knapsack, as Y. He et al. (2018) saved it.

`m= n= knapsack size=`; then, under a title each, m profits, n weights, and an m x n matrix of 0 and
1. The model has the m items, and then the n parts that they require.
"""

import re

import numpy as np

from ksa.errors import InputError
from ksa.formats.benchmarks.item_lists import overridden
from ksa.formats.benchmarks.words import Words
from ksa.instance import Instance
from ksa.model.decimals import Column, number_of
from ksa.model.rules.conditions import Condition
from ksa.reading.options import ReadOptions

_HEAD = r"(?i)m ?= ?(\d{1,7})[ ,]+n ?= ?(\d{1,7})[ ,]+knapsack size ?= ?(\S+)"
_TITLES = (
    r"the profits? of \d+ items? ?:?",
    r"the weights? of \d+ elements? ?:?",
    r"relation \S+ ?:?",
)


def read(words: Words, options: ReadOptions) -> list[Instance]:
    head = _heading(words, _HEAD, "`m= n= knapsack size=`")
    items, parts, capacity = int(head[1]), int(head[2]), number_of(head[3], words.where)
    _heading(words, _TITLES[0], "the title of the profits")
    profits = words.column(items, "the profits")
    _heading(words, _TITLES[1], "the title of the weights")
    weights = words.column(parts, "the weights")
    _heading(words, _TITLES[2], "the title of the matrix")
    cells = words.all[(first := words.skip(items * parts, "the matrix")) : words.at]
    if strays := set(cells) - {"0", "1"}:
        raise words.fault(first + min(map(cells.index, strays)), "the matrix has only 0 and 1")
    words.end()

    (marked,) = (np.frombuffer("".join(cells).encode(), np.uint8) == ord("1")).nonzero()
    users, used = divmod(marked, max(parts, 1))
    profits = Column(np.append(profits.scaled, np.zeros(parts, np.int64)), profits.places)
    weights = Column(np.append(np.zeros(items, np.int64), weights.scaled), weights.places)
    model = Instance(profits, weights, overridden(capacity, weights, options)).model
    needs = Condition("requires", "the parts that items need", users, items + used)
    return [Instance.of(model.with_rules(needs), "")]


def _heading(words: Words, pattern: str, what: str) -> re.Match[str]:
    if not (found := re.match(pattern, " ".join(words.all[words.at :][:12]), re.IGNORECASE)):
        if words.left < 12:
            raise InputError(f"{words.where} is cut short before {what}; get the whole file")
        raise words.fault(words.at, f"here belongs {what}")
    words.skip(len(found[0].split()), what)
    return found
