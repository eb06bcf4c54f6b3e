"""This module compiles and launches the CUDA kernels, through CuPy."""

import hashlib
import time
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ksa.devices.cuda.discovery import GpuSetup
from ksa.devices.cuda.errors import cuda_errors
from ksa.devices.protocol import Winner, Winners
from ksa.kernels import _native

KERNELS = Path(__file__).parents[2] / "kernels"

_HEADERS = "cuda/*.cuh", "common/*.h", "tempering/*.h"
_RESERVED_SHARED_BYTES = 1024  # by the system, in each block, from compute capability 8.0


class Variant(NamedTuple):
    """Describes one compilation of a kernel."""

    name: str
    value_bytes: int
    storage: _native.Storage | None = None

    @property
    def source(self) -> str:
        return (KERNELS / "cuda" / f"{self.name}.cu").read_text("utf-8")

    @property
    def label(self) -> str:
        storage = f", {self.storage.name}" if self.storage is not None else ""
        return f"{self.name}{storage}, {8 * self.value_bytes}-bit"

    def options(self, curand_headers: str) -> tuple[str, ...]:
        return (
            "--std=c++17",
            f"-I{KERNELS / 'cuda'}",
            f"-I{curand_headers}",
            f"-DKSA_VALUE=i{8 * self.value_bytes}",
            *([] if self.storage is None else [f"-DKSA_STORAGE={self.storage.value}"]),
            f"-DKSA_HEADERS_{_headers_digest()}",  # CuPy's cache does not look into included files
        )


VARIANTS = (
    *(Variant("paper", size, storage) for size in (4, 8) for storage in _native.Storage),
    *(Variant("core", size) for size in (4, 8)),
    Variant("exchange", 8),
    Variant("tempering", 8),
)


class Shape(NamedTuple):
    blocks: int
    threads: int
    shared_bytes: int


class Hardware(NamedTuple):
    name: str
    multiprocessors: int
    shared_bytes: int  # of one of them

    def blocks_at_once(self, shared_bytes: int, most: int = _native.RESIDENT_BLOCKS) -> int:
        """Gives how many blocks one multiprocessor can run at once."""
        by_memory = self.shared_bytes // (shared_bytes + _RESERVED_SHARED_BYTES)
        return max(1, min(by_memory, most))


class Launcher:
    def __init__(self, setup: GpuSetup) -> None:
        self.cupy, self._curand_headers = setup.cupy, setup.curand_headers
        self.compile_seconds = 0.0
        self._kernels: dict[Variant, Any] = {}
        with cuda_errors():
            found = self.cupy.cuda.runtime.getDeviceProperties(self.cupy.cuda.Device().id)
        self.hardware = Hardware(
            found["name"].decode(),
            found["multiProcessorCount"],
            found.get("sharedMemPerMultiprocessor", 1 << 16),
        )

    def kernel(self, variant: Variant) -> Any:
        if variant not in self._kernels:
            started = time.perf_counter()
            options = variant.options(self._curand_headers)
            with cuda_errors():
                kernel = self.cupy.RawKernel(variant.source, variant.name, options=options)
                kernel.compile()
            self._kernels[variant] = kernel
            self.compile_seconds += time.perf_counter() - started
        return self._kernels[variant]

    def launch(
        self, kernel: Any, shape: Shape, arguments: tuple[Any, ...], chains: range, winners: int
    ) -> Winners:
        """Launches a kernel, and gives its winners.

        Every kernel ends with the same three parameters, which are added here.
        """
        with cuda_errors():
            on_device = self.cupy.empty(winners * _native.WINNER_WORDS, dtype=np.int64)
            arguments = (*arguments, np.uint64(chains.start), np.uint32(len(chains)), on_device)
            kernel((shape.blocks,), (shape.threads,), arguments, shared_mem=shape.shared_bytes)
            found: Winners = on_device.get()  # waits, so the display gets its turn
        return found.reshape(winners, -1)


def best_of(winners: Winners) -> Winner:
    profits, chains = winners.T
    return Winner(int(profits.max()), int(chains[profits == profits.max()].min()))


@cache
def _headers_digest() -> str:
    headers = sorted(path for kind in _HEADERS for path in KERNELS.glob(kind))
    return hashlib.sha256(b"".join(path.read_bytes() for path in headers)).hexdigest()[:16]
