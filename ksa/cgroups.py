"""This module reads the limits that Linux's control groups (version 1 or 2) put on a process."""

import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

OWN_PROCESS = Path("/proc/self")


def memory_limit() -> int | None:
    """Gives the tightest limit in bytes. Version 1 writes a huge number where it has none."""
    names = "memory.max", "memory.limit_in_bytes"
    texts = [_read(folder / name) for folder in _folders("memory") for name in names]
    return min((int(text) for text in texts if text.isdigit()), default=None)


def core_limit() -> int | None:
    """Gives the tightest quota of processor time, rounded up to whole cores."""
    limits = []
    for folder in _folders("cpu"):
        text = _read(folder / "cpu.max")
        if not text:
            text = f"{_read(folder / 'cpu.cfs_quota_us')} {_read(folder / 'cpu.cfs_period_us')}"
        if quota := re.fullmatch(r"(\d+) ([1-9]\d*)", text):  # no quota reads max, or -1
            limits.append(-(-int(quota[1]) // int(quota[2])))
    return min(limits, default=None)


def _folders(controller: str) -> Iterator[Path]:
    """Yields the folders of this process's group, and of each visible group above it."""
    for line in _read(OWN_PROCESS / "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and controller not in controllers.split(","):
            continue
        group = PurePosixPath(path)
        for top_group, mount_point in _mounts(controller if controllers else None):
            # A container may see only a part of the tree, under other names than the host's.
            is_visible = group.is_relative_to(top_group) and ".." not in group.parts
            inner = group.relative_to(top_group) if is_visible else PurePosixPath()
            yield from (mount_point / level for level in (inner, *inner.parents))


def _mounts(controller: str | None) -> Iterator[tuple[str, Path]]:
    """Yields the top group and the folder of each mount. Version 2 names no controller."""
    for line in _read(OWN_PROCESS / "mountinfo").splitlines():
        place, is_a_cgroup, details = line.partition(" - cgroup " if controller else " - cgroup2 ")
        if is_a_cgroup and (controller is None or controller in re.split("[ ,]", details)):
            top_group, mount_point = map(_unescaped, place.split(" ")[3:5])
            yield top_group, Path(mount_point)


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _read(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes()).strip()
    except OSError:
        return ""
