"""This module reads capacities and demands, as OR-Library has P. Cappanera and M. Trubian's (2005).

The number of problems; for each `n m`, m rows and their capacities, m rows and their demands, and
six rows of profits. Those use the first 1, m/2, m, 1, m/2 and m demands, and make six instances.
"""

from ksa.formats.benchmarks.words import Words
from ksa.instance import Instance
from ksa.model.decimals import in_full
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import MOST_ROWS
from ksa.reading.options import ReadOptions


def read(words: Words, options: ReadOptions) -> list[Instance]:
    instances = []
    for _ in range(words.count("the number of problems")):
        size = words.count("the number of items")
        rows = words.count("the number of limits", MOST_ROWS)
        weights = [words.column(size, "a row of weights") for _ in range(rows)]
        capacities, demands = words.capacities(rows, options), []
        for at, row in enumerate([words.column(size, "a demand's row") for _ in range(rows)], 1):
            name, least = f"demand {at}", words.number("the demands")
            demands.append(
                Constraint(name, row, ">=", least, size, None, f"{name} >= {in_full(least)}")
            )
        for used in (1, rows // 2, rows) * 2:
            model = Instance(words.column(size, "a row of profits"), weights, capacities).model
            instances.append(Instance.of(model.with_rules(*demands[:used]), ""))
    words.end()
    return instances
