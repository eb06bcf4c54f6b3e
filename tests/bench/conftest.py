import time
from pathlib import Path

import pytest

from ksa.bench.jobs import REFERENCE
from ksa.bench.store import read_records

SOLVERS = Path(__file__).with_name("solvers.py")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch, no_gpu):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def bench(command):
    """Runs a campaign into the folder `out`, and gives its records by solver and seed."""

    def run(words, *solvers, out="out"):
        options = [word for solver in solvers for word in ("--solver", solver)]
        run.ran = command("bench", *words.split(), *options, "--out", out)
        assert run.ran.status == 0, run.ran.err
        return runs_in(out)

    return run


def runs_in(folder):
    records = [record for record in read_records(Path(folder)) if record["solver"] != REFERENCE]
    return sorted(
        records, key=lambda record: (record["solver"], record["seed"], record["instance"])
    )


def wait_for(condition):
    deadline = time.monotonic() + 300  # Wine takes seconds to start a process
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
