"""Compiles a CUDA kernel through CuPy for a named architecture, without a GPU."""

import io
import os
import re
import time
from typing import NamedTuple
from unittest import mock

from ksa.devices.cuda.launcher import Variant


class Compiled(NamedTuple):
    cubin: bytes
    registers: int
    spilled_bytes: int  # with any other use of the stack
    seconds: float


class _Loading(Exception):
    """Stops CuPy where it would hand the cubin to a driver."""


def _stop(cubin: bytes) -> None:
    raise _Loading(cubin)


def compiled(variant: Variant, architecture: str) -> Compiled:
    from cuda.pathfinder import find_nvidia_header_directory
    from cupy._core.core import compile_with_cache  # which RawKernel calls
    from cupy.cuda import compiler

    options = *variant.options(find_nvidia_header_directory("curand")), "--ptxas-options=-v"
    target, log, cubin = (f"-arch=sm_{architecture}", "cubin"), io.StringIO(), b""
    with (
        mock.patch.object(compiler, "_get_arch_for_options_for_nvrtc", return_value=target),
        mock.patch.object(compiler, "function") as driver,
        # A cached build logs nothing.
        mock.patch.dict(os.environ, CUDA_CACHE_DISABLE="1", CUPY_CACHE_IN_MEMORY="1"),
    ):
        driver.Module.return_value.load = _stop
        started = time.perf_counter()
        try:
            compile_with_cache(variant.source, options, architecture, False, log_stream=log)
        except _Loading as loading:
            (cubin,) = loading.args
        seconds = time.perf_counter() - started
    (registers,) = re.findall(r"Used (\d+) registers", log.getvalue())
    (stack,) = re.findall(r"(\d+) bytes stack frame, (\d+) bytes spill stores", log.getvalue())
    return Compiled(cubin, int(registers), sum(map(int, stack)), seconds)


def architectures() -> list[str]:
    """From Turing to Blackwell, as far as this NVRTC knows them."""
    from cupy_backends.cuda.libs import nvrtc

    return [str(number) for number in (75, 80, 90, 120) if number in nvrtc.getSupportedArchs()]
