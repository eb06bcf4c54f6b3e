import sys
from decimal import Decimal
from pathlib import Path

import psutil
import pytest

from ksa.bench import sandbox
from ksa.bench.campaign import plan
from ksa.bench.lineup import Limits, solver_named
from ksa.formats import load
from tests.bench.conftest import SOLVERS, wait_for
from tests.conftest import need

PEERS = "ortools-bb", "ortools-dc", "cp-sat", "highs"


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_all_eight_solve_decimals_negatives_and_copies(bench):
    need("ortools"), need("highspy")
    Path("t.json").write_text(
        '{"capacity": 1, "values": [0.3, 0.5, -0.1, 9], "weights": [0.2, 0.4, -0.1, 7],'
        ' "quantities": [4, 2, 1, 1]}'
    )
    provers = "exact", *PEERS
    records = bench("t.json KP1 --seeds 1 --moves 1000000", *provers, "core", "paper", "greedy")
    assert [record["failure"] for record in records] == [None] * 16
    for record in records:
        assert record["settings"]["threads"] == 1
        if record["solver"] in provers:
            optimum = {"t": "1.4", "KP1": "295"}[record["instance"]]
            assert (record["profit"], record["status"]) == (Decimal(optimum), "optimal")


@pytest.mark.parametrize(("peer", "bits"), [("highs", 53), ("ortools-bb", 52)])
def test_a_peer_is_not_given_numbers_that_it_would_round(bench, peer, bits):
    need("ortools"), need("highspy")
    for name, weight in ("held", 2 ** (bits - 1)), ("long", 2**bits):
        Path(name).write_text(f"2 {weight}\n1 {weight // 2 + 1}\n2 {weight}\n")
    held, long = bench("held long --seeds 1", peer)
    assert (held["profit"], long["failure"]) == (2, "no answer")
    assert f"{peer} has {bits}" in long["message"]


def test_divide_and_conquer_runs_out_of_time_or_memory_and_never_hangs(bench):
    need("ortools")
    for name, capacity in ("a-slow", 10**7), ("b-large", 10**12), ("c-all-fit", 10**16):
        rows = (f"{i} {min(capacity, 10**12) // 900 + i}\n" for i in range(1, 2001))
        Path(name).write_text(f"2000 {capacity}\n{''.join(rows)}")
    words = "a-slow b-large c-all-fit --seeds 1 --time-limit 0.5 --reference-time 0"
    failures = [record["failure"] for record in bench(words, "ortools-dc")]
    assert failures == ["out of time", "memory", None]


@pytest.mark.parametrize(
    ("function", "failure", "message"),
    [
        ("overweight", "overweight", "539 of 269"),
        ("tamper", "overweight", "539 of 269"),
        ("nothing", "invalid", "positions"),
        ("flags", "invalid", "not 0/1 flags"),
        ("lie", "false proof", "295 exists"),
        ("low_bound", "false proof", "nothing beats 99"),
        ("silent", "no answer", "yielded nothing"),
        ("spike", "memory", "over 300 MB"),
        ("throw", "crash", "ZeroDivisionError: division by zero (solvers.py, line"),
        ("leave", "crash", "status 3"),
        ("die", "crash", "status 9" if sys.platform == "win32" else "signal 9"),
        ("hang", "hang", "no answer"),
        ("swell", "memory", "over 300 MB"),
    ],
)
def test_a_fault_costs_one_run(bench, function, failure, message):
    limit = 0.1 if failure == "hang" else 30
    words = f"KP1 --seeds 3 --jobs 1 --time-limit {limit} --memory-limit 300"
    records = bench(words, f"{SOLVERS}:{function}")
    assert [record["failure"] for record in records] == [None, failure, None]
    assert records[1]["status"] == "failed"
    assert message in records[1]["message"]
    assert f"seed 1: {failure}" in bench.ran.err
    if failure == "hang":
        wait_for(lambda: all(is_gone(int(pid)) for pid in Path("pids").read_text("utf-8").split()))


def test_a_solver_that_hangs_while_warming_up_is_still_run(bench, monkeypatch):
    monkeypatch.setattr(sandbox, "WARM_UP_SECONDS", 0.2)
    (record,) = bench("KP1 --seeds 1 --time-limit 0.01", f"{SOLVERS}:always_hang")
    assert record["failure"] == "hang"
    assert "failed to warm up" in bench.ran.err


def test_a_generator_gives_its_best_and_its_history(bench):
    (record,) = bench("KP1 --seeds 1 --time-limit 0.5", f"mine={SOLVERS}:improving")
    assert (record["solver"], record["profit"], record["status"]) == ("mine", 295, "feasible")
    assert [step[2] for step in record["improvements"]] == [0, 295]
    assert bench("KP1 --seeds 1", f"{SOLVERS}:ending", out="other")[0]["items"] == [0]
    (record,) = bench("KP1 --seeds 1 --time-limit 0.2", f"{SOLVERS}:sleeping", out="third")
    assert (record["failure"], record["items"]) == (None, [0])


@pytest.mark.skipif(sys.platform != "linux", reason="Windows lacks SIGSTOP, and macOS F_SETSIG")
def test_an_idle_solver_cannot_disturb_the_next(bench):
    records = bench("KP1 --seeds 1 --jobs 1", f"{SOLVERS}:observed", f"{SOLVERS}:observing")
    assert records[1]["items"] == [0]


def test_modules_are_found_in_the_working_folder_and_in_packages(bench):
    Path("package").mkdir()
    Path("package/__init__.py").write_text("ITEM = 1")
    Path("package/inner.py").write_text("from . import ITEM\nsolve = lambda i, s, t: [ITEM]")
    Path("lone.py").write_text("import package\nsolve = lambda i, s, t: iter([package.ITEM + 1])")
    records = bench("KP1 --seeds 1", "package.inner:solve", "lone:solve")
    assert [record["items"] for record in records] == [[2], [1]]


def test_a_solver_gets_its_thread_count_but_not_the_stated_optimum(bench):
    Path("p.csv").write_text("one\nn 1\nc 5\nz 6\ntime 0\n1,6,2,1\n-----\n")
    assert bench("p.csv --seeds 1", f"{SOLVERS}:peek")[0]["failure"] is None


@pytest.mark.parametrize(
    ("source", "words", "cause"),
    [
        ("", "--solver best", "no solver 'best'"),
        ("", "--solver absent.py:f", "cannot read"),
        ("", "--solver absent.inner:f", "no module"),
        ("", "--solver s.py:f", "no function 'f'"),
        ("def f(:", "--solver s.py:f", "SyntaxError"),
        ("import absent", "--solver s.py:f", "No module named 'absent'"),
        ("import os; os._exit(4)", "--solver s.py:f", "status 4"),
        ("def f(instance): pass", "--solver s.py:f", "(instance, seed, time_limit)"),
        ("", "--solver core --solver core=s.py:f", "is taken"),
        ("", "--solver core --jobs 9999", "would compete"),
        ("", "--solver core --seeds 0", "seeds cannot be"),
        ("", "--solver core --time-limit 0", "above 0"),
    ],
)
def test_a_bad_request_is_refused_before_any_run(command, source, words, cause):
    Path("s.py").write_text(source)
    assert cause in command("bench", "KP1", *words.split(), "--out", "out").error()
    assert not any(path.read_text("utf-8") for path in Path().glob("out/*"))


def test_each_solver_goes_first_equally_often():
    solvers = [solver_named(name, Limits(time_limit=1)) for name in ("core", "paper", "exact")]
    jobs = plan([load("KP1"), load("KP2")], solvers, range(3))
    assert sorted(job.solver.name for job in jobs[::3]) == sorted(["core", "paper", "exact"] * 2)
    assert len({job.key for job in jobs}) == 18
