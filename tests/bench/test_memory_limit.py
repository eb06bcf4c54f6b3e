"""The memory limit holds for a family of processes, whatever the system hides of one."""

from pathlib import Path

import psutil
import pytest

SOLVER = """
import subprocess, sys

def solve(instance, seed, limit):
    if limit > 1:  # not while it warms up
        ended = subprocess.Popen([sys.executable, "-c", ""])
        hoard = "import time; data = b'x' * 400_000_000; time.sleep(20)"
        subprocess.run([sys.executable, "-c", hoard])
        ended.wait()
    return []
"""


def denied(process):
    raise psutil.AccessDenied(process.pid)


def refusing_zombies(process, memory_info=psutil.Process.memory_info):
    if process.status() == psutil.STATUS_ZOMBIE:
        raise psutil.ZombieProcess(process.pid)
    return memory_info(process)


@pytest.mark.parametrize(
    ("method", "as_on_macos"), [("memory_full_info", denied), ("memory_info", refusing_zombies)]
)
def test_a_childs_memory_counts(bench, monkeypatch, method, as_on_macos):
    monkeypatch.setattr(psutil.Process, method, as_on_macos)
    Path("mine.py").write_text(SOLVER)
    words = "KP1 --seeds 1 --memory-limit 300 --time-limit 100 --reference-time 0"
    (run,) = bench(words, "mine.py:solve")
    assert run["failure"] == "memory"
