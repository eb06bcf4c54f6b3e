"""`make check-wheels`: runs each wheel that can run here, and compares its answers."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from scripts.wheels.installing import installed
from scripts.wheels.targets import named


class Run(NamedTuple):
    items: list[int]
    seconds: float
    device: str


def output_of(python: list[str], *arguments: str) -> str:
    """Outside the checkout, so that only the installed ksa can be found."""
    with tempfile.TemporaryDirectory() as folder:
        ran = subprocess.run([*python, *arguments], cwd=folder, input=b"", capture_output=True)
    if ran.returncode:
        sys.exit(f"{python[-1]} failed:\n{ran.stderr.decode(errors='replace')}")
    return ran.stdout.decode()


def seeded_runs(python: list[str], scale: int = 1) -> dict[str, Run]:
    printed = output_of(python, str(Path(__file__).with_name("seeded_runs.py")), str(scale))
    return {title: Run(*run) for title, run in json.loads(printed).items()}


def main(names: list[str]) -> None:
    own = seeded_runs([sys.executable])
    for target in named(names):
        if target.name == "macos":
            print(f"{target.wheel.name}: cannot run here")
            continue
        python = installed(target)
        tables = output_of(python, "-m", "ksa", "reproduce-tables", "--quick", "--device", "cpu")
        if "Table V" not in tables:
            sys.exit(f"{target.wheel.name} did not print the tables")
        found = seeded_runs(python)
        if others := [title for title in own if found[title].items != own[title].items]:
            sys.exit(f"{target.wheel.name} gives other items for {'; '.join(others)}")
        device = next(iter(found.values())).device
        if "x86_64" in target.zig and device != next(iter(own.values())).device:
            sys.exit(f"{target.wheel.name} has lost a vector path or the CPU's name: {device}")
        print(f"{target.wheel.name}: prints the tables, and the same {len(own)} answers ({device})")


if __name__ == "__main__":
    main(sys.argv[1:])
