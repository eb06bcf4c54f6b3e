"""What this machine offers to this process."""

import re
from functools import cache

from ksa import system


@cache
def cpu_model() -> str:
    """With its family and model, since a virtual machine gives many CPUs the same name."""
    name, family, model = system.cpu_facts()
    if not (name := " ".join(re.sub(r"\((R|TM)\)", "", name).split())):
        import platform

        name = f"{platform.machine()} CPU"
    return f"{name} (family {family}, model {model})" if family and model else name


@cache
def cpu_name(threads: int) -> str:
    return f"{cpu_model()}, {threads} thread{'s' * (threads > 1)}"


def cpu_cores() -> int:
    cores, quota = len(system.allowed_cores()), _core_quota()
    return min(cores, quota) if quota else cores


@cache
def _core_quota() -> int | None:
    quota = re.match(r"(\d+) (\d+)", system.kernel_file("/sys/fs/cgroup/cpu.max"))
    return -(-int(quota[1]) // int(quota[2])) if quota else None


@cache
def memory_bytes() -> int:
    total, quota = system.physical_bytes(), system.kernel_file("/sys/fs/cgroup/memory.max").strip()
    return min(total, int(quota)) if quota.isdigit() else total
