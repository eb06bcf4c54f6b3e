"""The shipped sources compile through CuPy, within what a block of 1024 threads may use."""

import io
import re

import pytest

from ksa.devices.cuda import KERNELS, compile_options
from tests.conftest import need

VARIANTS = [
    ("paper", {"byte_slots": True, "cached_items": True}),
    ("paper", {"byte_slots": False, "cached_items": True}),
    ("paper", {"byte_slots": False, "cached_items": False}),
    ("core", {}),
]


@pytest.mark.parametrize("architecture", ["75", "80", "90"])
@pytest.mark.parametrize("value_bytes", [4, 8])
@pytest.mark.parametrize(("name", "switches"), VARIANTS)
def test_a_kernel_compiles_without_spills(
    curand_headers, monkeypatch, name, switches, value_bytes, architecture
):
    compiler = need("cupy.cuda.compiler")
    monkeypatch.setattr(  # CuPy would ask a device
        compiler,
        "_get_arch_for_options_for_nvrtc",
        lambda arch=None: (f"-arch=sm_{architecture}", "cubin"),
    )
    monkeypatch.setenv("CUDA_CACHE_DISABLE", "1")  # a cached build logs nothing
    options = compile_options(curand_headers, value_bytes, **switches)
    options = need("cupy._core.core").assemble_cupy_compiler_options(options)  # as RawKernel does
    source, log = (KERNELS / "cuda" / f"{name}.cu").read_text(), io.StringIO()
    compiler.compile_using_nvrtc(
        source, (*options, "--ptxas-options=-v"), architecture, log_stream=log
    )

    report = log.getvalue()
    assert "0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads" in report
    assert int(re.search(r"Used (\d+) registers", report)[1]) <= 64
    assert int(re.search(r"(\d+) bytes smem", report)[1]) <= 49152
