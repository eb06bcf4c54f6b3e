"""This module holds the paper's Tables II, IV and V, with the figures as printed there.

The paper is E. Sonuc, B. Sen and S. Bayir, "A Parallel Approach for Solving 0/1 Knapsack Problem
using Simulated Annealing Algorithm on CUDA Platform".
"""

from typing import NamedTuple

PAPER_DEVICES = "a GTX Titan X against one 2.4 GHz Xeon core"


class Profits(NamedTuple):
    parallel: str
    best: str
    worst: str
    mean: str


# The paper's KP11-KP16 were never published, so their profits compare with nothing.
PROFITS = {
    "KP1": Profits("295", "295", "295", "295"),
    "KP2": Profits("1024", "1024", "1024", "1024"),
    "KP3": Profits("35", "35", "35", "35"),
    "KP4": Profits("23", "23", "23", "23"),
    "KP5": Profits("481.0694", "481.0694", "437.9345", "472.4424"),
    "KP6": Profits("52", "52", "52", "52"),
    "KP7": Profits("107", "107", "81", "100.5"),
    "KP8": Profits("9767", "9767", "9754", "9755.4"),
    "KP9": Profits("130", "130", "130", "130"),
    "KP10": Profits("1025", "1025", "1025", "1025"),
}

SECONDS = {  # sequential, parallel
    "KP1": (9.03, 0.87),
    "KP2": (8.81, 0.84),
    "KP3": (9.13, 0.83),
    "KP4": (12.40, 0.79),
    "KP5": (6.84, 0.82),
    "KP6": (7.06, 0.80),
    "KP7": (6.74, 0.80),
    "KP8": (11.36, 0.82),
    "KP9": (11.09, 0.77),
    "KP10": (8.82, 0.87),
    "KP11": (6.61, 0.91),
    "KP12": (6.08, 0.90),
    "KP13": (6.12, 0.90),
    "KP14": (5.93, 0.89),
    "KP15": (6.28, 0.92),
    "KP16": (6.46, 0.92),
}
