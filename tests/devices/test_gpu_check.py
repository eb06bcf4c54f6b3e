"""`make gpu-check` and its notebook, as far as they run without a GPU."""

import json
import shutil
import sys
from pathlib import Path

import pytest

from benchmarks import gpu_check
from ksa.devices.cuda.launcher import VARIANTS, Launcher
from tests.conftest import not_on_windows

ROOT = Path(__file__).parents[2]


def test_the_report_has_every_variant_and_the_papers_times(emulate, monkeypatch, tmp_path):
    emulate()
    used, kernel = set(), Launcher.kernel
    monkeypatch.setattr(Launcher, "kernel", lambda self, v: used.add(v) or kernel(self, v))
    for name, value in ("RUNS", 1), ("CHAINS", 64), ("CHECKED_MOVES", 50_000), ("tests", str):
        monkeypatch.setattr(gpu_check, name, value)
    assert gpu_check.main(path := tmp_path / "report.md") == 0
    assert used == set(VARIANTS)
    assert path.read_text("utf-8").count("| yes") == len(VARIANTS)
    assert "GPU: host emulation" in path.read_text("utf-8")
    assert "0.920" in path.read_text("utf-8").split("KP16")[1]


def run_notebook():
    names = {}
    for cell in json.loads((ROOT / "docs/gpu-check.ipynb").read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    return names["report"]


@not_on_windows("make, which the notebook calls")
def test_the_notebook_runs_an_uploaded_checkout_and_reports_a_failure(tmp_path, monkeypatch):
    (colab := tmp_path / "colab").mkdir()
    monkeypatch.chdir(colab)
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "-1")
    with pytest.raises(SystemExit, match="no checkout"):
        run_notebook()
    shutil.copytree(ROOT / "benchmarks", tmp_path / "ksa/benchmarks", copy_function=shutil.copy)
    recipe = (ROOT / "Makefile").read_text("utf-8").split("gpu-check: ")[1].split("\n")[1]
    makefile = f"BIN := {Path(sys.executable).parent}\ngpu-check:\n{recipe}\n"  # without the set-up
    (tmp_path / "ksa/Makefile").write_text(makefile)
    shutil.make_archive("upload", "zip", tmp_path, "ksa")
    assert "## Finished: NO" in run_notebook().read_text("utf-8")
