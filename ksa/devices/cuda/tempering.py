"""This module runs the chains of tempering on a GPU."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksa.devices.cuda.errors import GpuMemoryError, cuda_errors
from ksa.devices.cuda.launcher import Launcher, Variant
from ksa.devices.protocol import Stint, TemperingJob
from ksa.kernels import _native

MOST_BYTES = 2**30  # of the chains that a GPU takes unasked
# One launch of the set-up reads about so much of the landscape, so that no watchdog stops it.
SET_UP_BYTES, FEWEST_SET_UP_STEPS = 2**20, 64


def filling_chains(launcher: Launcher, chain_bytes: int) -> int:
    """Gives the chains that keep the GPU busy, as far as half of its free memory holds them."""
    at_once = launcher.hardware.multiprocessors * _native.RESIDENT_WARPS
    chains = max(1, min(at_once, MOST_BYTES // chain_bytes))
    while chains > 1 and _allocated(launcher.cupy, 2 * chains * chain_bytes) is None:
        chains //= 2
    return chains


def _allocated(cupy: Any, size: int) -> Any:
    """Gives None if the GPU's memory is short."""
    try:
        with cuda_errors():
            return cupy.empty(size, dtype=np.uint8)
    except GpuMemoryError:
        return None


class TemperingOnGpu:
    """Keeps the chains on the GPU. Short of memory, it keeps them here and runs them in waves."""

    def __init__(self, launcher: Launcher, job: TemperingJob) -> None:
        self._cupy, self._kernel = launcher.cupy, launcher.kernel(Variant("tempering", 8))
        self._job = job
        self._chain_bytes, self._best_at = _native.tempering_layout(job.landscape)
        self._set_up_steps = _native.tempering_set_up_steps(job.landscape)
        with cuda_errors():
            self._landscape = self._cupy.asarray(job.landscape)
            self._reports = self._cupy.empty(job.chains * _native.REPORT_WORDS, dtype=np.int64)
        self._memory: Any = None
        self._kept_here: NDArray[np.uint8] | None = None

    def begin_cycle(self, plans: NDArray[np.int64], start: NDArray[np.int32]) -> None:
        self._cycle: tuple[Any, ...] = ()  # frees the last one's
        with cuda_errors():
            self._cycle = self._cupy.asarray(plans), self._cupy.asarray(start)
        self._size = start.nbytes
        if self._memory is None:
            self._allocate()

    def run(self, stint: Stint, workers: int) -> NDArray[np.int64]:
        chains, size = self._job.chains, self._chain_bytes
        for first in range(0, chains, self._wave):
            wave = range(first, min(first + self._wave, chains))
            kept = None if self._kept_here is None else self._kept_here[first * size :]
            if kept is not None:
                with cuda_errors():
                    self._memory.set(kept[: self._wave * size])
            if stint.first == 0:
                self._set_up(wave, stint)
            reports = self._launch(wave, stint, sets_up=False)
            if kept is not None:
                with cuda_errors():
                    kept[: self._wave * size] = self._memory.get()
        return reports.reshape(chains, -1)

    def best_places(self, chain: int) -> NDArray[np.int32]:
        first = chain * self._chain_bytes + self._best_at
        span = slice(first, first + self._size)
        if self._kept_here is not None:
            return self._kept_here[span].view(np.int32).copy()
        with cuda_errors():
            places: NDArray[np.uint8] = self._memory[span].get()
        return places.view(np.int32)

    def _allocate(self) -> None:
        self._wave, size = self._job.chains, self._chain_bytes
        while self._wave > 1 and (memory := _allocated(self._cupy, self._wave * size)) is None:
            self._wave //= 2
        with cuda_errors():
            self._memory = memory if self._wave > 1 else self._cupy.empty(size, dtype=np.uint8)
        if self._wave < self._job.chains:
            self._kept_here = np.zeros((self._job.chains + self._wave) * size, dtype=np.uint8)

    def _set_up(self, wave: range, stint: Stint) -> None:
        items = self._size // 4
        steps = max(SET_UP_BYTES * items // len(self._job.landscape), FEWEST_SET_UP_STEPS)
        for first in range(0, self._set_up_steps, steps):
            if first:
                self._job.poll()
            self._launch(wave, stint._replace(first=first, last=first + steps), sets_up=True)

    def _launch(self, wave: range, stint: Stint, sets_up: bool) -> NDArray[np.int64]:
        memory = self._memory, np.uint64(self._chain_bytes), np.uint32(wave.start)
        numbers = np.uint32(sets_up), *map(np.uint64, (self._job.seed, *stint))
        arguments = self._landscape, *memory, *self._cycle, *numbers, self._reports
        with cuda_errors():
            shape = (len(wave),), (_native.TEMPERING_BLOCK,)
            self._kernel(*shape, arguments, shared_mem=_native.TEMPERING_SHARED_BYTES)
            reports: NDArray[np.int64] = self._reports.get()  # waits, so the display gets its turn
        return reports
