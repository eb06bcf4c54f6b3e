"""A signal ends the command without a traceback, and leaves no temporary file."""

import signal
import subprocess
import sys

import pytest

from tests.conftest import not_on_windows

INTERRUPT_AN_IMPORT = """
import runpy, signal, sys

class Interrupter:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise {error}

sys.meta_path.insert(0, Interrupter())
{start}
"""
SIGNAL_WHILE_WRITING = """
import os, signal, ksa.cli
signal.signal({number}, signal.{action})
os.fsync = lambda _: os.kill(os.getpid(), {number})
ksa.cli.main()
"""


def python(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    "start", ["runpy.run_module('ksa', run_name='__main__')", "from ksa.cli import main; main()"]
)
@pytest.mark.parametrize(
    ("module", "error"),
    [("ksa.cli.signals", ""), ("click", ""), ("numpy", ""), ("numpy", "ImportError")],
)
def test_ctrl_c_during_the_imports_gives_the_usual_line(start, module, error):
    program = INTERRUPT_AN_IMPORT.format(module=module, error=error, start=start)
    ran = python(program, "solve", "KP1")
    assert (ran.returncode, ran.stdout, ran.stderr) == (130, "", "ksa: interrupted\n")


@not_on_windows("these signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_terminated_write_leaves_only_the_old_file(tmp_path, name):
    (output := tmp_path / "out.txt").write_text("old")
    number = int(getattr(signal, name))
    program = SIGNAL_WHILE_WRITING.format(number=number, action="SIG_DFL")
    ran = python(program, "generate", "KP11", "--output", output)
    assert (ran.returncode, ran.stderr) == (-number, "")
    assert (list(tmp_path.iterdir()), output.read_text()) == ([output], "old")


@not_on_windows("SIGHUP")
def test_under_nohup_a_hang_up_is_still_ignored(tmp_path):
    program = SIGNAL_WHILE_WRITING.format(number="signal.SIGHUP", action="SIG_IGN")
    assert python(program, "generate", "KP11", "--output", tmp_path / "out.txt").returncode == 0


def test_the_library_installs_no_handler(tmp_path):
    program = """
import signal, sys
signal.signal = lambda *_: sys.exit("a handler was installed")
import ksa, ksa.cli
ksa.solve(ksa.load("KP1"))
sys.exit(ksa.cli.run(sys.argv[1:]))
"""
    ran = python(program, "generate", "KP11", "--output", tmp_path / "out.txt")
    assert (ran.returncode, ran.stderr) == (0, "")
