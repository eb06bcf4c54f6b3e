"""Against a real scheduler and real workers, on loopback."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from ksa.bench import cluster
from tests.bench.conftest import runs_in, wait_for
from tests.conftest import need

SOLVER = """
import random, time
def solve(instance, seed, time_limit):
    time.sleep(0.05)
    return [random.Random(seed).randrange(len(instance))]
"""


@pytest.fixture
def dask(tmp_path):
    """Starts each in a folder of its own, where the campaign's files are not."""
    need("distributed")
    processes = []

    def start(*words):
        (folder := tmp_path / f"node-{len(processes)}").mkdir()
        command = [sys.executable, "-m", "dask", *words, "--host", "127.0.0.1"]
        environment = os.environ | {"TMPDIR": str(tmp_path)}
        processes.append(
            subprocess.Popen([*command, "--no-dashboard"], cwd=folder, env=environment)
        )
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def scheduler(dask, tmp_path):
    file = tmp_path / "scheduler.json"
    process = dask(
        "scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file
    )
    wait_for(lambda: file.exists() and file.read_text("utf-8").endswith("}"))
    process.address = json.loads(file.read_text("utf-8"))["address"]
    return process


def start_workers(dask, scheduler, count, *options):
    words = "worker", scheduler.address, "--nthreads", "1", "--no-nanny", *options
    workers = [dask(*words, "--dashboard-address", "127.0.0.1:0") for _ in range(count)]
    with need("distributed").Client(scheduler.address, set_as_default=False) as client:
        client.wait_for_workers(count, timeout=60)
    return workers


def start_campaign(words, scheduler):
    options = "--out", "cluster", "--scheduler", scheduler.address
    command = [sys.executable, "-m", "ksa", "bench", *words.split(), *options]
    campaign = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    records = Path("cluster/records.jsonl")
    wait_for(lambda: records.exists() and records.read_text("utf-8").count("\n") >= 10)
    return campaign


def timeless(record):
    timed = "seconds", "cpu_seconds", "machine"
    history = [step[1:] for step in record["improvements"]]
    return {key: value for key, value in record.items() if key not in timed} | {
        "improvements": history
    }


def test_the_records_equal_a_local_runs_though_a_worker_is_killed(bench, dask, scheduler):
    Path("mine.py").write_text(SOLVER)
    Path("mine.txt").write_text("3 10\n6 2\n10 4\n12 7\n")
    words = "KP12 KP15 mine.txt --seeds 8 --moves 300000 --time-limit 30 --solver mine.py:solve"
    words += " --solver core --solver paper --solver exact"
    local = bench(words)

    workers = start_workers(dask, scheduler, 2)
    campaign = start_campaign(words, scheduler)
    Path("mine.py").unlink()
    Path("mine.txt").unlink()
    workers[0].kill()
    assert len(runs_in("cluster")) < len(local)
    assert campaign.wait(120) == 0, campaign.stderr.read()
    assert list(map(timeless, runs_in("cluster"))) == list(map(timeless, local))


def test_a_lost_scheduler_is_one_line_and_loses_nothing(dask, scheduler):
    Path("mine.py").write_text(SOLVER)
    start_workers(dask, scheduler, 1)
    campaign = start_campaign("KP1 --seeds 5000 --solver mine.py:solve", scheduler)
    scheduler.kill()
    errors = campaign.communicate(timeout=120)[1]
    assert errors.count("\n") == 1, errors
    assert (campaign.returncode, "same command to resume" in errors) == (1, True)
    assert len(runs_in("cluster")) >= 9


def test_gpu_jobs_go_only_to_workers_that_offer_one(command, dask, scheduler, monkeypatch):
    words = "bench", "KP1", "--solver", "core", "--out", "out", "--scheduler", scheduler.address
    assert "--resources GPU=1" in command(*words, "--device", "gpu").error(status=1)
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")  # so that its offer is empty on any machine
    start_workers(dask, scheduler, 1, "--resources", "GPU=1")
    assert "--device cpu" in command(*words, "--device", "gpu").error(status=1)


def test_a_missing_scheduler_is_one_line(command, scheduler, monkeypatch):
    scheduler.kill()
    scheduler.wait()
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    ran = command(
        "bench", "KP1", "--solver", "core", "--out", "o", "--scheduler", scheduler.address
    )
    assert "no Dask scheduler answers" in ran.error(status=1)
