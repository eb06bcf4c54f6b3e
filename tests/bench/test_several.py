from pathlib import Path

from ksa.bench.store import read_records
from tests.conftest import need


def test_a_campaign_takes_several_constraints(command):
    need("ortools"), need("highspy")
    command("generate", "chu-beasley", "-n", 18, "-m", 3, "--output", "bag.txt")
    Path("mine.py").write_text(
        "def lightest(instance, seed, limit):\n"
        "    return [(row := instance.constraints[2].coefficients).index(min(row))]\n"
        "def everything(instance, seed, limit):\n"
        "    return range(len(instance))\n"
    )
    solvers = "exact core greedy paper cp-sat highs ortools-bb ortools-dc"
    solvers += " a=mine.py:lightest b=mine.py:everything"
    words = [word for solver in solvers.split() for word in ("--solver", solver)]
    ran = command(
        "bench",
        "bag.txt",
        *words,
        "--seeds",
        1,
        "--moves",
        10**6,
        "--time-limit",
        9,
        "--out",
        "runs",
    )
    records = {record["solver"]: record for record in read_records(Path("runs"))}
    failures = {name: record["failure"] for name, record in records.items() if record["failure"]}
    assert failures == {"paper": "unsupported", "ortools-dc": "unsupported", "b": "overweight"}
    best = records["reference"]["profit"]
    assert {
        records[name]["profit"] for name in ("exact", "core", "cp-sat", "highs", "ortools-bb")
    } == {best}
    assert best < records["core"]["lp_bound"] < 1.1 * best
    assert "LP gap (%)" in ran.out
    assert command("report", "runs").status == 0
