"""This module picks the device for `auto`, `cpu` and `gpu`, and handles a GPU that fails."""

import os
import warnings
from collections.abc import Callable
from typing import TypeVar

from ksa.devices.cpu import Cpu
from ksa.devices.cuda import discovery
from ksa.devices.cuda.errors import GpuError, NoGpuError
from ksa.devices.protocol import Device
from ksa.errors import InputError, KsaWarning

DEVICES = ("auto", "cpu", "gpu")

Outcome = TypeVar("Outcome")

# After one, `auto` stays on the CPU for the rest of the process. The errors themselves would keep
# their runs' native objects alive until the exit, where nanobind reports them as leaks.
failures: list[str] = []


def open_device(kind: str, workers: int | None = None) -> Device:
    """Gives the CPU, or a GPU that has passed its probe. `workers` are the CPU's threads."""
    if kind == "cpu":
        return Cpu(workers)
    setup = discovery.find_gpu()
    from ksa.devices.cuda.gpu import Gpu

    return Gpu(setup, workers)


def with_fallback(choice: str, attempt: Callable[[str], Outcome]) -> Outcome:
    """Calls `attempt` with "cpu" or "gpu". For `auto`, the CPU takes over if the GPU fails."""
    if choice not in DEVICES:
        raise InputError(f"there is no device {choice!r}; use one of {', '.join(DEVICES)}")
    if choice != "auto":
        return attempt(choice)
    if not failures and not _is_hidden():
        try:
            return attempt("gpu")
        except NoGpuError:
            pass
        except GpuError as error:
            failures.append(str(error))
            warnings.warn(f"going on with the CPU: {error}", KsaWarning, stacklevel=3)
    return attempt("cpu")


def _is_hidden() -> bool:
    """Tells whether the GPU is hidden on purpose, as a cluster does for a job that wants none."""
    return os.environ.get("CUDA_VISIBLE_DEVICES") in ("", "-1")
