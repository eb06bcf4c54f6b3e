"""The systems that get a wheel, and a Python for each, from conda-forge."""

import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from ksa import __version__

ROOT = Path(__file__).parents[2]
WORK, DIST = ROOT / "build" / "wheels", ROOT / "dist"
PYTHON_VERSION = "3.12"  # the first for which nanobind has a stable ABI


def run(*command: object, **options: Any) -> None:
    if status := subprocess.call(list(map(str, command)), **options):
        sys.exit(f"{' '.join(map(str, command))[:200]} failed with status {status}")


def program(name: str, cure: str) -> str:
    return shutil.which(name) or sys.exit(f"{name} is missing; {cure}")


class Target(NamedTuple):
    name: str
    zig: str
    conda: str
    tag: str

    @property
    def wheel(self) -> Path:
        return DIST / f"ksa-{__version__}-cp312-abi3-{self.tag}.whl"

    def python_folder(self) -> Path:
        folder = WORK / self.name / "python"
        if not (done := folder / "complete").exists():
            shutil.rmtree(folder, ignore_errors=True)
            micromamba = program("micromamba", "install it from conda-forge")
            where = "--platform", self.conda, "--prefix", folder, "--no-pyc"
            what = "--override-channels", "--channel", "conda-forge", f"python={PYTHON_VERSION}"
            run(micromamba, "create", "--yes", "--quiet", *where, *what)
            done.touch()
        return folder


TARGETS = {
    target.name: target
    for target in (
        Target("linux", "x86_64-linux-gnu.2.17", "linux-64", "manylinux_2_17_x86_64"),
        Target("linux-arm", "aarch64-linux-gnu.2.17", "linux-aarch64", "manylinux_2_17_aarch64"),
        Target("macos", "aarch64-macos.11.0", "osx-arm64", "macosx_11_0_arm64"),
        Target("windows", "x86_64-windows-gnu", "win-64", "win_amd64"),
    )
}


def named(names: list[str]) -> list[Target]:
    """All of them, unless some are named."""
    if not set(names) <= TARGETS.keys():
        sys.exit(f"the targets are {', '.join(TARGETS)}")
    return [TARGETS[name] for name in names or TARGETS]
