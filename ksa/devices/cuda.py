"""Chains on an NVIDIA GPU, one a thread, through CuPy."""

import hashlib
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksa.devices.cuda_setup import GpuSetup, gpu_error
from ksa.devices.protocol import MOST_THREADS, CoreJob, PaperJob, Winner, better
from ksa.machine import cpu_cores

KERNELS = Path(__file__).parents[1] / "kernels"

# These mirror constants and layouts in kernels/cuda.
WINNER = np.dtype([("profit", np.int64), ("chain", np.uint64)])
MOST_BYTE_SLOTS = 32
CACHE_BYTES = 16384
PAUSED_BYTES = 64
MOST_STAMP = 0xFFFF

MOST_TABLE_BYTES = 1 << 31


@cache
def _source_digest() -> str:
    headers = sorted([*KERNELS.glob("cuda/*.cuh"), *KERNELS.glob("common/*.h")])
    return hashlib.sha256(b"".join(path.read_bytes() for path in headers)).hexdigest()[:16]


def compile_options(curand_headers: str, value_bytes: int, **switches: bool) -> tuple[str, ...]:
    return (
        "--std=c++17",
        f"-I{KERNELS / 'cuda'}",
        f"-I{curand_headers}",
        f"-DKSA_VALUE=i{8 * value_bytes}",
        *(f"-DKSA_{name.upper()}={int(on)}" for name, on in switches.items()),
        f"-DKSA_HEADERS_{_source_digest()}",  # CuPy's cache does not look into included files
    )


@contextmanager
def _cuda_errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not type(error).__module__.startswith(("cupy", "cuda")):
            raise
        cause = str(error).strip().partition("\n")[0]
        raise gpu_error(f"the GPU failed ({cause})", "check it with nvidia-smi") from error


class Gpu:
    kind = "gpu"

    def __init__(self, setup: GpuSetup, workers: int | None, threads: int | None) -> None:
        self.workers = workers or cpu_cores()
        self.cupy = setup.cupy
        self.threads = threads or MOST_THREADS
        self.compile_seconds = 0.0
        self._curand_headers = setup.curand_headers
        self._kernels: dict[tuple[str, ...], Any] = {}
        with _cuda_errors():
            properties = self.cupy.cuda.runtime.getDeviceProperties(self.cupy.cuda.Device().id)
            self.free_bytes: int = self.cupy.cuda.runtime.memGetInfo()[0]  # also opens the context
        self.name: str = properties["name"].decode()
        self.resident_threads: int = (
            properties["multiProcessorCount"] * properties["maxThreadsPerMultiProcessor"]
        )

    def load_paper(self, job: PaperJob, chain_length: int) -> "PaperOnGpu":
        with _cuda_errors():
            return PaperOnGpu(self, job, chain_length)

    def load_core(self, job: CoreJob) -> "CoreOnGpu":
        with _cuda_errors():
            return CoreOnGpu(self, job)

    def kernel(self, name: str, value_bytes: int, **switches: bool) -> Any:
        options = compile_options(self._curand_headers, value_bytes, **switches)
        if (key := (name, *options)) not in self._kernels:
            started = time.perf_counter()
            source = (KERNELS / "cuda" / f"{name}.cu").read_text()
            self._kernels[key] = self.cupy.RawKernel(source, name, options=options)
            self._kernels[key].compile()
            self.compile_seconds += time.perf_counter() - started
        return self._kernels[key]

    def launch(self, kernel: Any, arguments: tuple[Any, ...], chains: range) -> Winner:
        """Every kernel ends with the same three parameters. The host picks the best block."""
        blocks = -(-len(chains) // self.threads)
        with _cuda_errors():
            on_device = self.cupy.empty(2 * blocks, dtype=np.int64)
            tail = np.uint64(chains.start), np.uint32(len(chains)), on_device
            kernel((blocks,), (self.threads,), (*arguments, *tail))
            winners = on_device.get().view(WINNER)  # waits, so the display gets its turn
        best = winners[winners["profit"].argmax()]  # the first of equals has the lowest chain
        return Winner(int(best["profit"]), int(best["chain"]))


class CoreOnGpu:
    def __init__(self, gpu: Gpu, job: CoreJob) -> None:
        self._gpu, self._kernel = gpu, gpu.kernel("core", job.value_bytes)
        self._job = np.uint32(job.chains_per_core), np.uint64(job.seed)

    def run(self, cores: NDArray[np.signedinteger], chains: range) -> Winner:
        with _cuda_errors():
            on_device = self._gpu.cupy.asarray(cores)
        return self._gpu.launch(self._kernel, (on_device, *self._job), chains)


class PaperOnGpu:
    stride = 1 << 10

    def __init__(self, gpu: Gpu, job: PaperJob, chain_length: int) -> None:
        size, value = len(job.items), job.items.dtype.type
        byte_slots = size <= MOST_BYTE_SLOTS
        self._gpu = gpu
        self._kernel = gpu.kernel(
            "paper",
            job.items.itemsize,
            byte_slots=byte_slots,
            cached_items=job.items.nbytes <= CACHE_BYTES,
        )
        self._job = (
            gpu.cupy.asarray(job.items),
            np.uint32(size),
            np.uint32(job.inside),
            value(job.slack),
            value(job.profit),
            gpu.cupy.asarray(job.temperatures),
            np.uint64(job.moves_per_temperature),
            np.uint64(job.seed),
        )
        # A move changes at most two slots, so this many places leave a third of the table free.
        places = min(size, 3 * max(chain_length, 1))
        self._table_size = 0 if byte_slots else 1 << (places - 1).bit_length()
        room = min(gpu.free_bytes // 4, MOST_TABLE_BYTES)
        self._most_chains = max(1, room // (8 * self._table_size + PAUSED_BYTES))
        if self._most_chains > gpu.resident_threads:
            self._most_chains -= self._most_chains % gpu.resident_threads
        self.width = min(gpu.resident_threads, self._most_chains)
        self._paused = gpu.cupy.empty(self.width * PAUSED_BYTES, dtype=np.uint8)
        self._tables = gpu.cupy.zeros(1, dtype=np.uint64)
        self._stamp = 0

    def run(self, chains: range, moves: int) -> Winner:
        starts = range(0, len(chains), self._most_chains)
        launches = (chains[start : start + self._most_chains] for start in starts)
        return reduce(better, (self._launch(part, range(moves), False) for part in launches))

    def advance(self, chains: range, moves: range) -> Winner:
        return self._launch(chains, moves, True)

    def _launch(self, chains: range, moves: range, pause: bool) -> Winner:
        if moves.start == 0:
            self._empty_tables(len(chains))
        portion = np.uint64(moves.start), np.uint32(len(moves)), np.uint32(pause), self._paused
        tables = self._tables, np.uint32(self._table_size), np.uint32(self._stamp)
        return self._gpu.launch(self._kernel, (*self._job, *portion, *tables), chains)

    def _empty_tables(self, chains: int) -> None:
        """A new stamp does it, until the stamps or the memory run out."""
        entries = max(chains * self._table_size, 1)
        if entries > self._tables.size or self._stamp == MOST_STAMP:
            del self._tables  # frees it first
            with _cuda_errors():
                self._tables = self._gpu.cupy.zeros(entries, dtype=np.uint64)
            self._stamp = 0
        self._stamp += 1
