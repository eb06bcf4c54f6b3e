"""This module finds the software that a GPU needs, or the real reason why it is not there."""

import ctypes
from dataclasses import dataclass
from typing import Any

from ksa.devices.cuda.errors import NoGpuError, cuda_errors, gpu_error
from ksa.system import CUDA_DRIVER

_DRIVER_CURE = "install driver 525 or later"


@dataclass(frozen=True)
class GpuSetup:
    cupy: Any
    curand_headers: str


def driver_version() -> int | None:
    """Gives the newest CUDA release that the driver runs.

    Unlike importing CuPy, this is instant.
    """
    try:
        driver = ctypes.CDLL(CUDA_DRIVER)
    except OSError:
        return None
    version = ctypes.c_int()
    driver.cuDriverGetVersion(ctypes.byref(version))
    return version.value // 1000 or None


def check_driver() -> int:
    """Gives the driver's CUDA release, or raises an error if the driver is missing or too old.

    This leaves the GPU itself alone.
    """
    release = driver_version()
    if release is None:
        raise gpu_error("no NVIDIA driver was found", _DRIVER_CURE, NoGpuError)
    if release < 12:
        raise gpu_error(f"the NVIDIA driver is for CUDA {release}", _DRIVER_CURE)
    return release


def find_gpu() -> GpuSetup:
    install = f'run pip install ".[cuda{min(check_driver(), 13)}]" in ksa\'s source folder'
    with cuda_errors():
        try:
            import cupy
            from cuda.pathfinder import find_nvidia_header_directory
        except ImportError:
            raise gpu_error("CuPy is not installed or does not load", install) from None
        if not cupy.cuda.runtime.getDeviceCount():
            raise gpu_error("no CUDA device is visible", "check CUDA_VISIBLE_DEVICES")
        headers = find_nvidia_header_directory("curand")
        if headers is None:
            raise gpu_error("cuRAND's headers are missing", install)
        is_old = int(cupy.cuda.Device().compute_capability) < 75
        if is_old and cupy.cuda.runtime.runtimeGetVersion() >= 13000:
            raise gpu_error("CUDA 13 does not support this GPU", "install the cuda12 extra instead")
    return GpuSetup(cupy, headers)
