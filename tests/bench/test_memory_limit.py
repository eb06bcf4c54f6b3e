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


@pytest.mark.parametrize("is_denied", [True, False], ids=["as on macOS", "beside a zombie"])
def test_a_childs_memory_counts(bench, monkeypatch, is_denied):
    def denied(process):
        raise psutil.AccessDenied(process.pid)

    if is_denied:
        monkeypatch.setattr(psutil.Process, "memory_full_info", denied)
    Path("mine.py").write_text(SOLVER)
    words = "KP1 --seeds 1 --memory-limit 300 --time-limit 100 --reference-time 0"
    (run,) = bench(words, "mine.py:solve")
    assert run["failure"] == "memory"
