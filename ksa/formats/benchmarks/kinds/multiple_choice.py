"""This module reads instances that take exactly one item of each group, under several limits.

The layout is that of S. Khan et al. (2002): `groups size m` and m capacities; for each group its
number, then for each item its profit and m weights. Solutions may follow.
"""

import numpy as np

from ksa.formats.benchmarks.words import Words
from ksa.instance import Instance
from ksa.model.decimals import Column
from ksa.model.rules.sums import Constraint, Groups
from ksa.model.sizes import MOST_ROWS
from ksa.reading.options import ReadOptions


def read(words: Words, options: ReadOptions) -> list[Instance]:
    groups, size = words.count("the number of groups"), words.count("the size of a group")
    rows = words.count("the number of limits", MOST_ROWS)
    capacities = words.capacities(rows, options)
    starts: list[int] = []
    for number in range(1, groups + 1):
        words.count(f"the number of group {number}", number, number)
        starts += range(words.skip(size * (rows + 1), f"group {number}"), words.at, rows + 1)
    words.end(may_have_remarks=True)

    profits, *weights = (words.picked([start + at for start in starts]) for at in range(rows + 1))
    model, items = Instance(profits, weights, capacities).model, np.arange(len(starts))
    runs = Groups([str(number + 1) for number in range(groups)], items[::size].copy())
    ones, name = Column(np.ones_like(items)), "count per group"
    one_each = Constraint(name, ones, "=", 1, len(items), items, f"{name} = 1", runs)
    return [Instance.of(model.with_rules(one_each), "")]
