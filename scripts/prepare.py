"""Checks that this machine can build ksa, and gives a virtual environment a recent pip.

Every step looks at what is there, so a second run mends whatever an interrupted one left. It uses
only the standard library, and syntax old enough to tell an old Python that it is too old.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from scripts.compiler import check_headers

LEAST_PYTHON = (3, 10)
PIP = "pip>=25.1"  # the first with dependency groups
INSTALL = "-m", "pip", "install", "--quiet", "--disable-pip-version-check"


def succeeds(*command: object, quiet: bool = True) -> bool:
    output = subprocess.DEVNULL if quiet else None
    try:
        ran = subprocess.run(
            list(map(str, command)), stdin=subprocess.DEVNULL, stdout=output, stderr=output
        )
    except OSError:
        return False
    return ran.returncode == 0


def check_machine() -> None:
    if sys.version_info < LEAST_PYTHON:
        sys.exit("ksa needs Python 3.10 or later; name one, as in make PYTHON=python3.12")
    check_headers()


def programs_of(folder: Path) -> Path:
    return folder / ("Scripts" if sys.platform == "win32" else "bin")


def make_environment(folder: Path) -> None:
    python = programs_of(folder) / "python"
    if not (succeeds(python, "-c", "") and (folder / "pyvenv.cfg").exists()):
        for link in folder.glob("bin/python*"):
            if not link.exists():  # its Python is gone, and venv would not replace it
                link.unlink()
        if not succeeds(sys.executable, "-m", "venv", "--without-pip", folder, quiet=False):
            sys.exit(f"cannot create {folder}; check the disk, or choose a place with VENV=")
    if not succeeds(python, "-m", "pip", "--version"):
        add_pip(python)
    if not succeeds(python, *INSTALL, PIP, quiet=False):
        sys.exit("pip could not be updated; check the network, then run make again")


def add_pip(python: Path) -> None:
    """Debian, Ubuntu and Colab leave ensurepip out, so an installer outside may have to serve."""
    where = "import sysconfig; print(sysconfig.get_path('purelib'))"
    packages = Path(subprocess.check_output([python, "-c", where], text=True).strip())
    for remains in [packages / "pip", *packages.glob("pip-*.dist-info")]:
        shutil.rmtree(remains, ignore_errors=True)
    if succeeds(python, "-m", "ensurepip"):
        return
    for installer in (sys.executable, "-m", "pip"), ("pip3",), ("uv", "pip"):
        if succeeds(*installer, "--help"):
            if succeeds(*installer, "install", "--quiet", "--target", packages, PIP, quiet=False):
                return
            sys.exit("pip could not be downloaded; check the network, then run make again")
    sys.exit(
        "this Python has neither ensurepip nor pip; install one "
        "(apt install python3-venv), then run make again"
    )
