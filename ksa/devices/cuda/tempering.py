"""This module runs the chains of tempering on a GPU."""

import numpy as np
from numpy.typing import NDArray

from ksa.devices.cuda.errors import cuda_errors
from ksa.devices.cuda.launcher import Launcher, Variant
from ksa.devices.protocol import Stint, TemperingJob
from ksa.kernels import _native

MOST_BYTES = 2**30  # of the chains that a GPU takes unasked


def filling_chains(launcher: Launcher, chain_bytes: int) -> int:
    at_once = launcher.hardware.multiprocessors * _native.RESIDENT_WARPS
    return max(1, min(at_once, MOST_BYTES // chain_bytes))


class TemperingOnGpu:
    def __init__(self, launcher: Launcher, job: TemperingJob) -> None:
        self._cupy, self._kernel = launcher.cupy, launcher.kernel(Variant("tempering", 8))
        self._job, self._size = job, 0
        self._chain_bytes, self._best_at = _native.tempering_layout(job.landscape)
        with cuda_errors():
            self._landscape = self._cupy.asarray(job.landscape)
            self._memory = self._cupy.empty(job.chains * self._chain_bytes, dtype=np.uint8)
            self._reports = self._cupy.empty(job.chains * _native.REPORT_WORDS, dtype=np.int64)

    def begin_cycle(self, plans: NDArray[np.int64], start: NDArray[np.int32]) -> None:
        with cuda_errors():
            self._cycle = self._cupy.asarray(plans), self._cupy.asarray(start)
        self._size = start.nbytes

    def run(self, stint: Stint, workers: int) -> NDArray[np.int64]:
        job, memory = self._job, (self._memory, np.uint64(self._chain_bytes))
        numbers = map(np.uint64, (job.seed, *stint))
        arguments = self._landscape, *memory, *self._cycle, *numbers, self._reports
        with cuda_errors():
            shape = (job.chains,), (_native.TEMPERING_BLOCK,)
            self._kernel(*shape, arguments, shared_mem=_native.TEMPERING_SHARED_BYTES)
            reports: NDArray[np.int64] = self._reports.get()
        return reports.reshape(job.chains, -1)

    def best_places(self, chain: int) -> NDArray[np.int32]:
        first = chain * self._chain_bytes + self._best_at
        with cuda_errors():
            places: NDArray[np.uint8] = self._memory[first : first + self._size].get()
        return places.view(np.int32)
