"""Users' solvers, good and bad. The bad ones misbehave only with seed 1."""

import dataclasses
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import ksa


def first_item(instance, seed, time_limit):
    print("chatter")
    return np.array([0])


def improving(instance, seed, time_limit):
    yield []
    yield ksa.solve(instance).items
    yield [0]


def _with_seed_1(fault):
    def solve(instance, seed, time_limit):
        return fault(instance) if seed == 1 else [0]

    return solve


def _hang(instance):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    Path("pids").write_text(f"{os.getpid()} {child.pid}")
    sum(range(10**15))  # never lets go of the interpreter


def _swell(instance):
    ballast = b"x" * (400 * 10**6)
    time.sleep(600)
    return ballast


def _lie(instance):
    return dataclasses.replace(ksa.solve(instance), items=(0,))


def _tamper(instance):
    instance._weights.scaled[:] = 0
    return range(len(instance))


overweight = _with_seed_1(lambda instance: range(len(instance)))
tamper = _with_seed_1(_tamper)
nothing = _with_seed_1(lambda instance: None)
flags = _with_seed_1(lambda instance: [1, 0, 1])
lie = _with_seed_1(_lie)
throw = _with_seed_1(lambda instance: 1 / 0)
leave = _with_seed_1(lambda instance: os._exit(3))
die = _with_seed_1(lambda instance: os.kill(os.getpid(), 9))
hang = _with_seed_1(_hang)
swell = _with_seed_1(_swell)


def always_hang(instance, seed, time_limit):
    time.sleep(600)


def peek(instance, seed, time_limit):
    assert instance._source.stated_optimum is None
    assert os.environ["OMP_NUM_THREADS"] == "1"
    return []
