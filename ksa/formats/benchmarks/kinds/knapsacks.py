"""This module reads instances with several knapsacks.

The layout is that of M. Dell'Amico, M. Delorme, M. Iori and S. Martello (2019): m; n; m capacities;
n rows `weight profit`, with the weight first.
"""

from dataclasses import replace

from ksa.formats.benchmarks.item_lists import overridden
from ksa.formats.benchmarks.words import Words
from ksa.instance import Instance
from ksa.model.model import Knapsacks
from ksa.model.sizes import MOST_ROWS
from ksa.reading.options import ReadOptions


def read(words: Words, options: ReadOptions) -> list[Instance]:
    count = words.count("the number of knapsacks", MOST_ROWS)
    size = words.count("the number of items")
    capacities = tuple(words.number("the capacities") for _ in range(count))
    first = words.skip(2 * size, "the items")
    words.end()
    weights, profits = (words.picked(range(first + at, words.at, 2)) for at in range(2))
    model = Instance(profits, weights, overridden(0, weights, options)).model
    total = () if options.capacity is None else model.rules
    model = replace(model, rules=total, knapsacks=Knapsacks(weights, capacities))
    return [Instance.of(model, "")]
