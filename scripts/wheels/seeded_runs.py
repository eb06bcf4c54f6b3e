"""Prints, as JSON, the answer and the seconds of one run of each kernel. The argument scales them.

It is run as a file, by whichever Python has the ksa that is to be tried.
"""

import json
import random
import sys
from collections.abc import Callable
from functools import partial

import ksa


def runs(scale: int) -> dict[str, Callable[[], ksa.Result]]:
    draw = random.Random(0).randint

    def several(size: int, rows: int, **options: object) -> ksa.Instance:
        weights = [[draw(1, 1000) for _ in range(size)] for _ in range(rows)]
        profits = [sum(own) // rows + draw(1, 500) for own in zip(*weights, strict=True)]
        return ksa.Instance(profits, weights, [sum(row) // 2 for row in weights], **options)  # type: ignore[arg-type]

    def anneal(instance: ksa.Instance, method: str, moves: int) -> Callable[[], ksa.Result]:
        return partial(ksa.anneal, instance, method, "cpu", seed=7, moves=moves * scale, workers=1)

    rivals = [f"{item} excludes {(item + step) % 300}" for item in range(300) for step in (7, 40)]
    weights = [draw(10**8, 10**9) for _ in range(200)]
    close = ksa.Instance([w + draw(0, 10**4) for w in weights], weights, sum(weights) // 2)
    return {
        "paper, 20 items": anneal(ksa.load("KP2"), "paper", 1_350_000),
        "paper, 1,000 items": anneal(ksa.load("KP16"), "paper", 1_350_000),
        "core, one constraint": anneal(close, "core", 1_280_000),
        "core, several": anneal(several(250, 10), "core", 4096 * 64),
        "tempering, several": anneal(several(250, 10), "tempering", 40_000),
        "tempering, conflicts": anneal(several(300, 1, rules=rivals), "tempering", 40_000),
        "exact, one constraint": partial(ksa.solve, close, workers=1),
        "exact, several": partial(ksa.solve, several(80, 5), workers=1),
    }


if __name__ == "__main__":
    results = {title: run() for title, run in runs(int(sys.argv[1])).items()}
    print(json.dumps({title: [r.items, r.seconds, r.device_name] for title, r in results.items()}))
