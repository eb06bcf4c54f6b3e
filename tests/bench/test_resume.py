import os
import subprocess
import sys
from pathlib import Path

import pytest

from ksa.bench.store import open_store
from tests.bench.conftest import SOLVERS, runs_in, wait_for
from tests.bench.test_solvers import is_gone
from tests.conftest import not_on_windows

RECORDS = Path("out/records.jsonl")
FIRST_FORMAT = Path(__file__).with_name("schema-1.jsonl")


def test_only_what_is_missing_runs(bench):
    bench("KP1 KP2 --seeds 2", "greedy")
    before = RECORDS.read_bytes()
    bench("KP1 KP2 --seeds 2", "greedy")
    assert RECORDS.read_bytes() == before
    assert len(bench("KP2 KP1 --seeds 3", "exact", "greedy")) == 12
    assert RECORDS.read_bytes().startswith(before)
    assert len(RECORDS.read_text("utf-8").splitlines()) == 2 + 12


def test_a_changed_instance_setting_or_source_runs_again(bench):
    Path("i.txt").write_text("1 5\n6 2\n")
    Path("s.py").write_text("f = lambda i, s, t: []")
    assert len(bench("i.txt --seeds 1", "s.py:f")) == 1
    Path("i.txt").write_text("1 5\n7 2\n")
    assert len(bench("i.txt --seeds 1", "s.py:f")) == 2
    assert len(bench("i.txt --seeds 1 --time-limit 2", "s.py:f")) == 3
    Path("s.py").write_text("f = lambda i, s, t: [0]")
    assert len(bench("i.txt --seeds 1 --time-limit 2", "s.py:f")) == 4
    assert "Summary of 1 run on" in bench.ran.out


@pytest.mark.parametrize("cut", [1, 2, 150])
def test_a_torn_last_line_is_mended(bench, cut):
    expected = [record["key"] for record in bench("KP1 --seeds 3", "greedy")]
    os.truncate(RECORDS, RECORDS.stat().st_size - cut)
    assert [record["key"] for record in bench("KP1 --seeds 3", "greedy")] == expected
    assert "warning" not in bench.ran.err
    assert len(RECORDS.read_text("utf-8").splitlines()) == 4


@pytest.mark.parametrize("damage", ["oops,", '"seed": "oops",'])
def test_a_damaged_line_is_kept_and_its_run_redone(bench, damage):
    bench("KP1 --seeds 3", "greedy")
    RECORDS.write_text(RECORDS.read_text("utf-8").replace('"seed": 1,', damage))
    with pytest.warns(UserWarning, match="damaged"):
        assert len(bench("KP1 --seeds 3", "greedy")) == 3
    assert "oops" in RECORDS.read_text("utf-8")


@not_on_windows("a limit on the size of files")
def test_a_full_disk_loses_no_finished_run(bench):
    program = (
        "import resource, ksa.cli; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000)); "
        "ksa.cli.main()"
    )
    words = "bench KP1 --seeds 9 --solver greedy --device cpu --out out"
    ran = subprocess.run([sys.executable, "-Bc", program, *words.split()], capture_output=True)
    assert ran.returncode == 1
    assert ran.stderr.startswith(b"ksa: error: cannot write")
    kept = RECORDS.read_bytes()
    assert kept.endswith(b"}\n")
    assert len(bench("KP1 --seeds 9", "greedy")) == 9
    assert RECORDS.read_bytes().startswith(kept)


@pytest.mark.parametrize("stop", ["Ctrl-C", "kill"])
def test_a_stopped_campaign_leaves_its_records_and_no_process(stop):
    program = """
import os, signal, threading, time, ksa.cli
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
def interrupt():
    while not os.path.exists("Ctrl-C"):
        time.sleep(0.02)
    signal.raise_signal(signal.SIGINT)
threading.Thread(target=interrupt, daemon=True).start()
ksa.cli.main()
"""
    words = ["bench", "KP1", "--solver", f"{SOLVERS}:hang", "--time-limit", "500", "--jobs", "1"]
    with subprocess.Popen([sys.executable, "-c", program, *words, "--out", "out"]) as run:
        wait_for(lambda: Path("pids").exists() and Path("pids").read_text("utf-8"))
        run.kill() if stop == "kill" else Path(stop).touch()
        assert (run.wait(60) == 130) == (stop == "Ctrl-C")
    if sys.platform != "darwin" or stop == "Ctrl-C":
        wait_for(lambda: all(is_gone(int(pid)) for pid in Path("pids").read_text("utf-8").split()))
    with open_store(Path("out")):
        assert [record["seed"] for record in runs_in("out")] == [0]


def test_a_second_campaign_on_the_folder_is_refused(command):
    with open_store(Path("out")):
        ran = command("bench", "KP1", "--solver", "greedy", "--out", "out")
    assert "another campaign" in ran.error(status=1)


def test_records_of_the_first_format_open_whole():
    records = runs_in(FIRST_FORMAT)
    assert [(r["solver"], str(r["profit"]), r["failure"]) for r in records] == [
        ("core", "481.069368", None),
        ("heavy", "562.996307", "overweight"),
    ]


def test_records_of_a_later_format_are_left_alone(command):
    RECORDS.parent.mkdir()
    RECORDS.write_text('{"schema": 2}\n')
    assert "upgrade ksa" in command("bench", "KP1", "--solver", "greedy", "--out", "out").error()
