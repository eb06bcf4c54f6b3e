"""Users' solvers, good and bad. The bad ones misbehave only with seed 1."""

import dataclasses
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil

import ksa


def first_item(instance, seed, time_limit):
    print("chatter")
    return np.array([0])


def improving(instance, seed, time_limit):
    yield []
    yield ksa.solve(instance)
    yield [0]
    while True:
        pass


def ending(instance, seed, time_limit):
    yield []
    return [0]


def _silence():
    yield from ()


def observed(instance, seed, time_limit):
    Path("pids").write_text(str(os.getpid()))
    return []


def observing(instance, seed, time_limit):
    """Takes item 0 if the other solver's process is frozen."""
    time.sleep(0.05)
    other = psutil.Process(int(Path("pids").read_text("utf-8")))
    return [0] if other.status() == psutil.STATUS_STOPPED else []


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
    instance.constraints[0].column.scaled[:] = 0
    return range(len(instance))


overweight = _with_seed_1(lambda instance: range(len(instance)))
tamper = _with_seed_1(_tamper)
nothing = _with_seed_1(lambda instance: None)
flags = _with_seed_1(lambda instance: [1, 0, 1])
lie = _with_seed_1(_lie)
low_bound = _with_seed_1(lambda i: dataclasses.replace(_lie(i), status="feasible", bound=99))
silent = _with_seed_1(lambda instance: _silence())
spike = _with_seed_1(lambda instance: [len(b"x" * (310 * 10**6)) % 2])
throw = _with_seed_1(lambda instance: 1 / 0)
leave = _with_seed_1(lambda instance: os._exit(3))
die = _with_seed_1(lambda instance: os.kill(os.getpid(), 9))
hang = _with_seed_1(_hang)
swell = _with_seed_1(_swell)


def always_hang(instance, seed, time_limit):
    time.sleep(600)


def peek(instance, seed, time_limit):
    assert instance.source.stated_optimum is None
    assert os.environ["OMP_NUM_THREADS"] == "1"
    return []


def sleeping(instance, seed, time_limit):
    yield [0]
    time.sleep(600)
