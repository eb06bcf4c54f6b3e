"""This script checks that each system in docs/install.md has wheels of all that ksa needs.

uv resolves them for the lowest Python, without installing anything.
"""

import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from scripts.compiler import ZIG
from scripts.prepare import LEAST_PYTHON

PROJECT = Path(__file__).parents[1] / "pyproject.toml"
LOWEST = ".".join(map(str, LEAST_PYTHON))


class Installation(NamedTuple):
    platform: str  # as uv names it
    python: str
    extras: tuple[str, ...]


def installations() -> Iterator[Installation]:
    usual = "web", "bench", "cluster"
    for platform in "x86_64-manylinux_2_28", "aarch64-manylinux_2_28", "x86_64-pc-windows-msvc":
        for cuda in "cuda12", "cuda13":  # they exclude each other
            yield Installation(platform, LOWEST, (*usual, cuda))
    for platform in "aarch64-apple-darwin", "x86_64-apple-darwin":
        yield Installation(platform, LOWEST, usual)
    # There, Matplotlib's wheels start at Python 3.11, and those of Dask's PyYAML at 3.12.
    yield Installation("aarch64-pc-windows-msvc", "3.11", ("web", "bench"))
    yield Installation("aarch64-pc-windows-msvc", "3.12", usual)


def obstacle(installation: Installation, project: Path = PROJECT) -> str | None:
    """Gives uv's account of why the installation would fail, or None if it resolves."""
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", str(project), "-"]
    command += ["--python-platform", installation.platform, "--python-version", installation.python]
    command += ["--python", sys.executable, "--only-binary", ":all:"]
    command += [f"--group={project}:{group}" for group in ("build", "test")]
    command += [f"--extra={extra}" for extra in installation.extras]
    ran = subprocess.run(command, input=ZIG, capture_output=True, text=True)
    return ran.stderr if ran.returncode else None


def main() -> None:
    with ThreadPoolExecutor(4) as threads:
        causes = list(threads.map(obstacle, installations()))
    for (platform, python, extras), cause in zip(installations(), causes, strict=True):
        verdict = "resolves" if cause is None else f"fails\n{cause}"
        print(f"{platform}, Python {python}, with {', '.join(extras)}: {verdict}")
    if failures := sum(cause is not None for cause in causes):
        sys.exit(f"{failures} installation(s) would fail; mend the versions in pyproject.toml")


if __name__ == "__main__":
    main()
