"""This module turns CuPy's exceptions into one line with the cause and the cure."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ksa.errors import KsaError, MachineError

# CUDA's status codes, which its driver and its runtime share.
OUT_OF_MEMORY, OLD_DRIVER, NO_DEVICE = 2, 35, 100
_BUSY, _WATCHDOG = 46, 702
_UNREADABLE_CODE = 200, 209, 218, 222
_MISMATCHED_DRIVER = 803, 804

REINSTALL = "install ksa's extra cuda12 or cuda13 again, whichever suits the driver"


class GpuError(MachineError):
    """Says that the GPU cannot do the work, but the CPU could."""


class NoGpuError(GpuError):
    """Says that there is no sign of a GPU on this machine."""


class GpuMemoryError(GpuError):
    """Says that the GPU ran out of memory. A smaller launch may still fit."""


def gpu_error(cause: str, cure: str, kind: type[GpuError] = GpuError) -> GpuError:
    return kind(f"{cause}; {cure}, or use --device cpu")


@contextmanager
def cuda_errors() -> Iterator[None]:
    """Turns the errors of calls into CuPy within this block into ksa's own.

    That includes Python's own errors, which CuPy raises for a missing library or folder.
    """
    try:
        yield
    except KsaError:
        raise
    except Exception as error:
        is_cupys = type(error).__module__.startswith(("cupy", "cuda"))
        if not (is_cupys or isinstance(error, RuntimeError | OSError | ImportError)):
            raise
        raise _diagnosis(error) from None


def _diagnosis(error: Exception) -> GpuError:
    text = str(error).strip()
    lines = text.splitlines() or [type(error).__name__]
    detail = next((line for line in lines if re.search(r"\berror\b", line)), lines[0]).strip()[:200]
    name = type(error).__name__
    status = None if name == "NVRTCError" else getattr(error, "status", None)
    if isinstance(error, MemoryError) or status == OUT_OF_MEMORY:
        cure = "stop the programs that hold it, which nvidia-smi lists"
        return gpu_error("the GPU is out of memory", cure, GpuMemoryError)
    if status == _WATCHDOG:
        cure = "use a GPU that drives no display, or close what else draws on this one"
        return gpu_error("the display's watchdog stopped a launch", cure)
    if status == _BUSY:
        cure = "wait for it, or choose another GPU with CUDA_VISIBLE_DEVICES"
        return gpu_error("the GPU is busy: another process has it to itself", cure)
    if status == NO_DEVICE:
        return gpu_error("no CUDA device is visible", "check nvidia-smi and CUDA_VISIBLE_DEVICES")
    if status == OLD_DRIVER or status in _UNREADABLE_CODE:
        cause = "the NVIDIA driver is too old for this CuPy"
        return gpu_error(cause, f"update the driver, or remove CuPy and {REINSTALL}")
    if status in _MISMATCHED_DRIVER:
        return gpu_error("the NVIDIA driver and its library differ", "restart the machine")
    if name in ("CompileException", "NVRTCError"):
        return gpu_error(f"the CUDA kernel did not compile ({detail})", REINSTALL)
    if "nvrtc" in text.lower():
        return gpu_error("NVRTC, the CUDA compiler, is missing or does not load", REINSTALL)
    if isinstance(error, OSError) and error.errno:
        cause = f"CuPy cannot write its cache, {error.filename or 'of kernels'} ({error.strerror})"
        return gpu_error(cause, "set CUPY_CACHE_DIR to a folder that you can write")
    if status is None:
        return gpu_error(f"CuPy failed ({detail})", REINSTALL)
    return gpu_error(
        f"the GPU failed with CUDA error {status} ({detail})", "check it with nvidia-smi"
    )
