"""`make wheels`: the source package, and a wheel for each target, built by Zig and audited."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from scripts.backend import TARGET_VARIABLE
from scripts.compiler import ZIG
from scripts.prepare import INSTALL
from scripts.wheels.targets import DIST, ROOT, WORK, Target, named, run

BUILD = sys.executable, "-m", "build", "--no-isolation", "--skip-dependency-check", ROOT


def build(target: Target) -> None:
    folder = WORK / target.name
    shutil.rmtree(drafts := folder / "drafts", ignore_errors=True)
    settings = {
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        TARGET_VARIABLE: target.zig,
        "KSA_TARGET_PYTHON": str(target.python_folder()),
        "SKBUILD_BUILD_DIR": str(folder / "build"),
    }
    run(*BUILD, "--wheel", "--outdir", drafts, env=os.environ | settings)
    tags = "--python-tag", "cp312", "--abi-tag", "abi3", "--platform-tag", target.tag
    run(sys.executable, "-m", "wheel", "tags", "--remove", *tags, *drafts.iterdir())
    audit(target, drafts / target.wheel.name)
    shutil.move(drafts / target.wheel.name, target.wheel)


def audit(target: Target, wheel: Path) -> None:
    run(sys.executable, "-m", "abi3audit", "--strict", wheel)
    if "linux" in target.tag:
        command = [sys.executable, "-m", "auditwheel", "show", "--json", str(wheel)]
        if (earned := json.loads(subprocess.check_output(command))["overall_tag"]) != target.tag:
            sys.exit(f"auditwheel grants {wheel.name} only {earned}")


def main(names: list[str]) -> None:
    targets = named(names)
    run(sys.executable, *INSTALL, ZIG)
    run(*BUILD, "--sdist", "--outdir", DIST)
    for target in targets:
        build(target)


if __name__ == "__main__":
    main(sys.argv[1:])
