"""What `make` does before it installs anything, on machines that lack something."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture
def prepare(monkeypatch):
    """The script, with pip's installs recorded in place of downloads."""
    spec = importlib.util.spec_from_file_location("prepare", ROOT / "scripts/prepare.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    really, module.installs, module.missing = module.succeeds, [], {"ensurepip"}

    def succeeds(*command, **options):
        if module.missing.intersection(command):
            return False
        if "install" in command:
            module.installs.append(command)
        return "install" in command or "--help" in command or really(*command, **options)

    monkeypatch.setattr(module, "succeeds", succeeds)
    return module


def test_without_ensurepip_the_outer_pip_serves(prepare, tmp_path):
    prepare.make_environment(tmp_path)
    *installer, _, _, _, packages, _ = prepare.installs[0]
    assert installer == [sys.executable, "-m", "pip"]
    assert packages.is_relative_to(tmp_path)


def test_without_any_pip_the_cure_is_named_and_the_next_try_recovers(prepare, tmp_path):
    prepare.missing |= {"pip", "pip3"}
    with pytest.raises(SystemExit, match="apt install python3-venv"):
        prepare.make_environment(tmp_path)
    prepare.missing = {"ensurepip"}
    prepare.make_environment(tmp_path)
    assert [command[-1] for command in prepare.installs] == [prepare.PIP] * 2


def test_an_environment_whose_python_is_gone_is_mended(prepare, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/python").symlink_to(tmp_path / "gone")
    prepare.make_environment(tmp_path)
    assert subprocess.run([tmp_path / "bin/python", "-c", ""]).returncode == 0


def test_a_missing_compiler_is_named(prepare, monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.raises(SystemExit, match="no-such-compiler is missing"):
        prepare.check_machine()


def test_the_results_that_every_clone_carries_stay_small():
    assert 0 < sum(path.stat().st_size for path in ROOT.glob("results/*/*")) < 2 * 10**6
