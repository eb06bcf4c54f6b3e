"""This module finds the paper's instances, KP1-KP16."""

from functools import cache
from pathlib import Path

BUILTIN_NAMES = tuple(f"KP{number}" for number in range(1, 17))


@cache
def builtin_path(name: str) -> Path:
    package = Path(__file__).parents[2]
    in_wheel = package / "instances"
    return (in_wheel if in_wheel.is_dir() else package.parent / "instances") / f"{name}.txt"


def is_built_in(path: Path | None) -> bool:
    return path is not None and path in map(builtin_path, BUILTIN_NAMES)
