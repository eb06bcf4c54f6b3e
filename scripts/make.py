"""`python -m scripts.make TARGET [ARGUMENTS]`: sets up an environment, and runs a target in it.

The Makefile calls this, and on Windows it takes the Makefile's place. Like prepare.py, it needs
only the standard library.
"""

from __future__ import annotations

import os
import re
import subprocess
import sys
from pathlib import Path

from scripts.compiler import ZIG, own_compiler
from scripts.prepare import INSTALL, check_machine, make_environment, programs_of

ROOT = Path(__file__).resolve().parents[1]
VENV = Path(os.environ.get("VENV", ".venv")).absolute()
PROGRAMS = programs_of(VENV)
PYTHON = PROGRAMS / "python"
BUILD_FILES = "pyproject.toml", "CMakeLists.txt", "ksa/kernels/**/*.h", "ksa/kernels/**/*.cpp"
# What each needs installed, and the module that it runs.
TARGETS = {
    "install": ("ksa", ""),
    "install-tests": ("test", ""),
    "serve": ("ksa", "ksa serve"),
    "tables": ("ksa", "ksa reproduce-tables"),
    "test": ("test", "pytest -n auto --maxprocesses 4 --dist loadfile"),
}


def run(*arguments: object, **settings: str) -> None:
    path = os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", "")])
    command = [str(PYTHON), *map(str, arguments)]
    with subprocess.Popen(command, env={**os.environ, "PATH": path, **settings}) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue  # it has heard that too, and may have results to print
    if process.returncode:
        sys.exit(process.returncode)


def ask_the_driver(*options: str) -> str:
    try:
        return subprocess.run(["nvidia-smi", *options], capture_output=True, text=True).stdout
    except OSError:
        return ""


def cuda_extra() -> str | None:
    """CUDA 13 needs driver 580 and a GPU of compute capability 7.5."""
    release = re.search(r"CUDA[A-Z ]*Version: *(\d+)", ask_the_driver())
    if release is None:
        return None
    listed = ask_the_driver("--query-gpu=compute_cap", "--format=csv,noheader")
    gpus = re.findall(r"\d+\.\d", listed)
    return "cuda12" if int(release[1]) < 13 or any(float(gpu) < 7.5 for gpu in gpus) else "cuda13"


def install(stamp: Path, for_tests: bool) -> None:
    """It leaves its stamp only once it has succeeded, so the next run repeats a failed one."""
    check_machine()
    make_environment(VENV)
    print(f"Building ksa in {VENV}; this takes a few minutes.", file=sys.stderr)
    run(*INSTALL, "--group", "build", *([] if own_compiler() else [ZIG]))
    cuda, groups = cuda_extra(), []
    extras = ["web"]
    if for_tests:
        if sys.platform == "linux":  # they compile and run the CUDA sources even without a GPU
            cuda = cuda or "cuda13"
            groups += ["--group", f"headers-{cuda}"]
        extras += ["bench", "cluster"]
        groups += ["--group", "test"]
    wanted = ",".join(filter(None, [cuda, *extras]))
    # Without isolation, a second build compiles only what changed.
    project = "--no-build-isolation", "--editable", f".[{wanted}]"
    run(*INSTALL, *project, *groups, KSA_TEST_PATHS="ON" if for_tests else "OFF")
    run("-m", "compileall", "-q", "ksa")
    stamp.touch()


def is_current(stamp: Path) -> bool:
    changed = max(path.stat().st_mtime for name in BUILD_FILES for path in ROOT.glob(name))
    has_python = PYTHON.exists() or PYTHON.with_suffix(".exe").exists()
    return has_python and stamp.exists() and stamp.stat().st_mtime >= changed


def main(target: str = "", *arguments: str) -> None:
    if target not in TARGETS:
        sys.exit(f"name a target: {', '.join(TARGETS)}")
    os.chdir(ROOT)
    needed, module = TARGETS[target]
    stamp = VENV / f".{needed}"
    if not (is_current(stamp) or is_current(VENV / ".test")):
        install(stamp, for_tests=needed == "test")
    if module:
        run("-m", *module.split(), *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
