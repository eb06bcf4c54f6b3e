"""Finds a usable GPU, or the real reason why there is none."""

import ctypes
from dataclasses import dataclass
from typing import Any

from ksa.errors import MachineError

_NO_DEVICE, _OLD_DRIVER = 100, 35  # CUDA's status codes


@dataclass(frozen=True)
class GpuSetup:
    cupy: Any
    curand_headers: str


def driver_version() -> int | None:
    """The newest CUDA release that the driver runs. Unlike importing CuPy, this is instant."""
    try:
        driver = ctypes.CDLL("libcuda.so.1")
    except OSError:
        return None
    version = ctypes.c_int()
    driver.cuDriverGetVersion(ctypes.byref(version))
    return version.value // 1000 or None


def gpu_error(cause: str, cure: str) -> MachineError:
    return MachineError(f"{cause}; {cure}, or use --device cpu, which gives the same result")


def find_gpu() -> GpuSetup:
    release = driver_version()
    if release is None:
        raise gpu_error("no NVIDIA driver was found", "install driver 525 or later")
    if release < 12:
        raise gpu_error(f"the NVIDIA driver is for CUDA {release}", "install driver 525 or later")
    install = f"run pip install '.[cuda{min(release, 13)}]' in ksa's source folder"
    try:
        import cupy
        from cuda.pathfinder import find_nvidia_header_directory
    except ImportError:
        raise gpu_error("CuPy is not installed or does not load", install) from None
    try:
        status = 0 if cupy.cuda.runtime.getDeviceCount() else _NO_DEVICE
    except RuntimeError as error:
        status = getattr(error, "status", -1)
    if status == _OLD_DRIVER:
        raise gpu_error("the NVIDIA driver is too old for this CuPy", f"remove CuPy and {install}")
    if status != 0:
        cause = "no CUDA device is visible" if status == _NO_DEVICE else f"CUDA error {status}"
        raise gpu_error(cause, "check nvidia-smi and CUDA_VISIBLE_DEVICES")
    headers = find_nvidia_header_directory("curand")
    if headers is None:
        raise gpu_error("cuRAND's headers are missing", install)
    if int(cupy.cuda.Device().compute_capability) < 75 and (
        cupy.cuda.runtime.runtimeGetVersion() >= 13000
    ):
        raise gpu_error("CUDA 13 does not support this GPU", "install the cuda12 extra instead")
    return GpuSetup(cupy, headers)
