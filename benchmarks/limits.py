"""This part measures whether time limits, Ctrl-C and memory limits hold.

Each call has a fresh process.
"""

import json
import signal
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

import ksa
from benchmarks.support.large_models import SHAPES
from benchmarks.support.timing import machine_note
from ksa.calls.anneal import METHODS
from ksa.reports.sheet import Sheet, significant

INTERRUPT_SECONDS = 0.1, 0.4, 1.0, 2.5
MEGABYTES, MEMORY_SECONDS = (100, 400), 4.0
LOOK_SECONDS = 0.002


class Call(NamedTuple):
    seconds: float  # from the start, or from Ctrl-C
    megabytes: float  # the most that the process and its children grew by
    outcome: str


def _call(title: str, time_limit: float, memory_limit: float | None) -> str:
    shape = SHAPES[title]
    instance = shape.build()
    print(flush=True)
    sys.stdin.readline()
    try:
        if shape.call == "solve":
            result = ksa.solve(instance, time_limit, memory_limit=memory_limit)
        elif shape.call == "top":
            result = ksa.solve_top(instance, 100, time_limit, memory_limit=memory_limit)[-1]
        else:
            result = ksa.anneal(instance, shape.call, "cpu", time_limit=time_limit)
    except ksa.InputError:
        return "a clash"
    except ksa.KsaError:
        return "nothing"
    return f"{significant(100 * result.gap)}%"


def _serve(arguments: str) -> None:
    warnings.simplefilter("ignore", ksa.KsaWarning)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    outcome = "nothing"
    with suppress(KeyboardInterrupt):
        outcome = _call(*json.loads(arguments))
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    print(json.dumps([time.time(), outcome]), flush=True)


def _resident(process: psutil.Process) -> int:
    size = 0
    with suppress(psutil.Error):
        size = process.memory_info().rss
        for child in process.children():
            if child.cmdline() != process.cmdline():  # until then it shares its parent's pages
                size += child.memory_info().rss
    return size


def watched(
    title: str, time_limit: float, memory_limit: float | None = None, interrupt: float | None = None
) -> Call:
    words = [sys.executable, "-m", __spec__.name, json.dumps([title, time_limit, memory_limit])]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdin
        assert child.stdout
        child.stdout.readline()
        before = peak = _resident(process := psutil.Process(child.pid))
        started = time.time()
        child.stdin.close()
        if interrupt is not None:
            time.sleep(interrupt)
            started = time.time()
            child.send_signal(signal.SIGINT)
        while memory_limit and child.poll() is None:
            peak = max(peak, _resident(process))
            time.sleep(LOOK_SECONDS)
        ended, outcome = json.loads(child.stdout.read())
    return Call(max(ended - started, 0), (peak - before) / 1e6, outcome)


def _row(title: str) -> list[str]:
    shape = SHAPES[title]
    timed = watched(title, shape.seconds)
    slowest = max(watched(title, 60, interrupt=after).seconds for after in INTERRUPT_SECONDS)
    peaks = (
        f"{watched(title, MEMORY_SECONDS, most).megabytes:.0f}" if shape.call not in METHODS else ""
        for most in MEGABYTES
    )
    row = [title, f"{shape.seconds:g}", f"{timed.seconds:.2f}", timed.outcome, f"{slowest:.2f}"]
    return [*row, *peaks]


def measure(results: Path, scratch: Path) -> list[Sheet]:
    header = ["Model", "Limit (s)", "Took (s)", "Gap", "Ctrl-C (s)"]
    header += [f"Of {most} MB" for most in MEGABYTES]
    return [Sheet("limits", "limits", header, list(map(_row, SHAPES)), [machine_note()], (0,))]


if __name__ == "__main__":
    _serve(sys.argv[1])
