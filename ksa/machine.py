"""What this machine offers to this process."""

import os
import re
from functools import cache


@cache
def cpu_model() -> str:
    """With its family and model, since a virtual machine gives many CPUs the same name."""
    name, family, model = map(_cpu_fact, ("model name", "cpu family", "model"))
    name = " ".join(re.sub(r"\((R|TM)\)", "", name).split()) or f"{os.uname().machine} CPU"
    return f"{name} (family {family}, model {model})" if family and model else name


def _cpu_fact(title: str) -> str:
    found = re.search(rf"^{title}\s*:[ \t]*(.+)", _read("/proc/cpuinfo"), re.MULTILINE)
    return found[1] if found else ""


@cache
def cpu_name(threads: int) -> str:
    return f"{cpu_model()}, {threads} thread{'s' * (threads > 1)}"


def cpu_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    if quota := re.match(r"(\d+) (\d+)", _read("/sys/fs/cgroup/cpu.max")):
        cores = min(cores, -(-int(quota[1]) // int(quota[2])))
    return cores


@cache
def memory_bytes() -> int:
    total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    quota = _read("/sys/fs/cgroup/memory.max").strip()
    return min(total, int(quota)) if quota.isdigit() else total


@cache
def _read(path: str) -> str:
    try:
        with open(path) as stream:
            return stream.read(4096)
    except OSError:
        return ""
