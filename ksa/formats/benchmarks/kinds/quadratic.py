"""This module reads the quadratic knapsack, as A. Billionnet and E. Soutif (2004) saved it.

A name; n; n profits; the upper triangle of pair profits; perhaps a best value; 0; the capacity; n
weights. Comments or a solution may follow.
"""

from dataclasses import replace

import numpy as np

from ksa.formats.benchmarks.item_lists import overridden
from ksa.formats.benchmarks.words import Words
from ksa.instance import Instance
from ksa.model.pairs import GivenPairs, merged
from ksa.reading.options import ReadOptions


def read(words: Words, options: ReadOptions) -> list[Instance]:
    words.skip(1, "the name")
    size = words.count("the number of items")
    profits = words.column(size, "the profits")
    amounts = words.column(size * (size - 1) // 2, "the pair profits")
    if (marker := words.number("the 0 before the capacity")) != 0:  # that was a best value
        marker = words.number("the 0 before the capacity")
    if marker != 0:
        raise words.fault(words.at - 1, "a 0 must stand before the capacity")
    capacity, weights = words.number("the capacity"), words.column(size, "the weights")
    if words.left >= size and set(words.all[words.at : words.at + size]) <= {"0", "1"}:
        words.skip(size, "a solution")
    words.end(may_have_remarks=True)

    model = Instance(profits, weights, overridden(capacity, weights, options)).model
    first, second = (side.astype(np.int64) for side in np.triu_indices(size, 1))
    objective, pairs = merged(profits, [GivenPairs(first, second, amounts)], str)
    return [Instance.of(replace(model, objective=objective, pairs=pairs), "")]
