"""These tests cover what `make` does before it installs, on machines that lack something."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from scripts import compiler
from scripts import prepare as preparing
from tests.conftest import need, not_on_windows

ROOT = Path(__file__).parents[1]
CLANG = r"C:\Program Files\LLVM\clang++.exe"


@pytest.fixture
def prepare(monkeypatch):
    """Gives the script, with pip's installs recorded in place of downloads."""
    module = SimpleNamespace(**vars(preparing))
    really, module.installs, module.missing = module.succeeds, [], {"ensurepip"}

    def succeeds(*command, **options):
        if module.missing.intersection(command):
            return False
        if "install" in command:
            module.installs.append(command)
        return "install" in command or "--help" in command or really(*command, **options)

    monkeypatch.setattr(preparing, "succeeds", succeeds)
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


@not_on_windows("links to the Python of an environment")
def test_an_environment_whose_python_is_gone_is_mended(prepare, tmp_path):
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/python").symlink_to(tmp_path / "gone")
    prepare.make_environment(tmp_path)
    assert subprocess.run([tmp_path / "bin/python", "-c", ""]).returncode == 0


@pytest.mark.parametrize("given", ["no-such-compiler", f"{Path(sys.executable).name} -c exit(1)"])
def test_without_a_working_compiler_zig_serves(monkeypatch, given):
    monkeypatch.setenv("CXX", given)
    monkeypatch.setattr(compiler, "own_compiler", compiler.own_compiler.__wrapped__)
    monkeypatch.setattr(compiler, "zig", lambda: "zig")
    assert compiler.host_compiler()[:2] == ["zig", "c++"]


@pytest.mark.parametrize("own", [["c++"], None])
def test_only_a_build_without_a_compiler_asks_for_zig(monkeypatch, own):
    need("scikit_build_core")
    from scripts import backend

    monkeypatch.setattr(os, "environ", dict(os.environ))
    monkeypatch.setattr(backend, "own_compiler", lambda: own)
    monkeypatch.chdir(ROOT)
    assert (compiler.ZIG in backend.get_requires_for_build_wheel()) == (own is None)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (CLANG, [CLANG]),
        (f'"{CLANG}"', [CLANG]),
        (f"{CLANG} -m64", [CLANG, "-m64"]),
        (rf'"{CLANG}" --sysroot="C:\My Kit"', [CLANG, r"--sysroot=C:\My Kit"]),
        (r"C:\O'Neil\g++.exe -m64", [r"C:\O'Neil\g++.exe", "-m64"]),
    ],
)
def test_on_windows_a_compilers_path_may_hold_spaces(monkeypatch, given, words):
    monkeypatch.setenv("CXX", given)
    monkeypatch.setattr(compiler, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(compiler.shutil, "which", lambda name: name == CLANG)
    monkeypatch.setattr(compiler, "_works", lambda _: True)
    assert compiler.own_compiler.__wrapped__() == words


def test_on_windows_cmake_gets_the_compiler_in_quotes_and_without_backslashes(monkeypatch):
    need("scikit_build_core")
    from scripts import backend

    monkeypatch.setenv("CXX", f"{CLANG} -m64")
    monkeypatch.setattr(compiler, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(backend, "own_compiler", lambda: [CLANG, "-m64"])
    monkeypatch.chdir(ROOT)
    backend.get_requires_for_build_wheel()
    assert os.environ["CXX"] == '"C:/Program Files/LLVM/clang++.exe" -m64'


def test_an_open_quote_in_cxx_gets_one_line(monkeypatch):
    monkeypatch.setenv("CXX", '"my compiler')
    with pytest.raises(SystemExit, match="CXX has a quote that is not closed"):
        compiler.own_compiler.__wrapped__()


def test_missing_headers_get_one_line_with_the_cure(monkeypatch, tmp_path):
    monkeypatch.setattr(compiler.sysconfig, "get_path", lambda name: tmp_path)
    with pytest.raises(SystemExit, match=r"\A[^\n]*apt install python3-dev[^\n]*\Z"):
        preparing.check_machine()


def test_the_results_that_every_clone_carries_stay_small():
    assert 0 < sum(path.stat().st_size for path in ROOT.glob("results/*/*")) < 2 * 10**6
