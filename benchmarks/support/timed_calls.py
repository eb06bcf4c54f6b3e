"""This script times one call for each line of its input. It runs under any release of ksa."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from functools import cache, partial

import numpy as np

import ksa

LIST_SIZE, LIST_SECONDS = 50, 6


@cache
def call_for(words: str) -> Callable[[], object]:
    """Gives a call, whose answer is a paper's run or the number of a list's proven choices."""
    kind, *settings = words.split()
    if kind == "paper":
        run = partial(ksa.anneal, ksa.load(settings[0]), device="cpu")
        return lambda: run().items
    size, rows, differ = map(int, settings)
    profits, *weights = np.random.RandomState(size).randint(10, 1000, (1 + rows, size))
    instance = ksa.Instance(profits, weights, [row.sum() * 2 // 5 for row in weights])
    listed = partial(ksa.solve_top, instance, LIST_SIZE, LIST_SECONDS, differ=differ)
    return lambda: sum(result.status == "optimal" for result in listed())


if __name__ == "__main__":
    warnings.simplefilter("ignore", ksa.KsaWarning)
    for line in sys.stdin:
        call, started = call_for(line), time.perf_counter()
        answer = call()
        print(json.dumps([time.perf_counter() - started, answer]), flush=True)
