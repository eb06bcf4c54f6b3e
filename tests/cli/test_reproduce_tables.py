import csv
import re
import statistics

import pytest

from ksa.bench import campaign, reproduction
from ksa.bench.store import read_records

pytestmark = pytest.mark.usefixtures("no_gpu")


@pytest.fixture(autouse=True)
def few_chains(monkeypatch):
    monkeypatch.setattr(reproduction, "QUICK_CHAINS", 1024)


def test_the_tables_follow_from_the_records(command, tmp_path):
    out = command("reproduce-tables", "--quick", "--out", tmp_path).out
    assert re.findall(r"Table ([IV]+)\.", out) == ["II", "III", "IV", "V"]
    assert "Scaled down" in out
    assert "not a GPU" in " ".join(out.split())
    assert (tmp_path / "figure-2.png").read_bytes().startswith(b"\x89PNG")

    def rows(name):
        return list(csv.reader((tmp_path / name).read_text("utf-8").splitlines()))[1:]

    published = ["295", "1024", "35", "23", "481.0694", "52", "107", "9767", "130", "1025"]
    assert [row[4] for row in rows("table-4.csv")[:10]] == published
    slow, fast = (
        statistics.mean(
            record["seconds"]
            for record in read_records(tmp_path)
            if (record["instance"], record["solver"]) == ("KP1", solver)
        )
        for solver in ("sequential", "parallel")
    )
    speed_up, error = map(float, rows("table-5.csv")[0][3].split("±"))
    assert speed_up == pytest.approx(slow / fast, abs=error + 0.001)


def test_ctrl_c_prints_what_was_finished_and_the_rest_resumes(command, tmp_path, monkeypatch):
    def run_until_kp3(solver, instance, seed):
        if (instance.name, solver.kind) == ("KP3", "paper"):
            raise KeyboardInterrupt
        return run_own(solver, instance, seed)

    run_own, arguments = campaign.run_own, ("reproduce-tables", "--quick", "--out", tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(campaign, "run_own", run_until_kp3)
        stopped = command(*arguments)
    assert stopped.status == 130
    assert set(re.findall(r"^KP\d+", stopped.out, re.MULTILINE)) == {"KP1", "KP2"}
    assert "28 of 112 runs are already recorded" in command(*arguments).err
    assert len(read_records(tmp_path)) == 112
