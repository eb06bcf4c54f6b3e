"""This module tells what this machine offers to this process."""

import re
from functools import cache

from ksa import cgroups, system


@cache
def cpu_model() -> str:
    """Names the CPU with its family and model, since virtual machines give many the same name."""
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
    return cgroups.core_limit()


@cache
def memory_bytes() -> int:
    total, quota = system.physical_bytes(), cgroups.memory_limit()
    return min(total, quota) if quota else total
