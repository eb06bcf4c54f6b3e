"""This module runs the chains of the annealer for several constraints on a GPU."""

import numpy as np
from numpy.typing import NDArray

from ksa.devices.cuda.errors import GpuMemoryError, cuda_errors
from ksa.devices.cuda.launcher import Launcher, Shape, Variant
from ksa.devices.protocol import Winners
from ksa.kernels import _native

CORE_CHAINS = _native.EXCHANGE_CHAINS


class ExchangesOnGpu:
    def __init__(self, launcher: Launcher, planner: _native.ExchangePlanner, seed: int) -> None:
        self._launcher, self._kernel = launcher, launcher.kernel(Variant("exchange", 8))
        self._shared_bytes = _native.exchange_shared_bytes(planner.priced)
        at_once = launcher.hardware.blocks_at_once(self._shared_bytes, _native.RESIDENT_WARPS)
        self.width = launcher.hardware.multiprocessors * at_once
        with cuda_errors():
            values = launcher.cupy.asarray(planner.values())
        self._job = values, np.uint32(planner.rows), np.uint32(planner.priced), np.uint64(seed)

    def run(self, cores: NDArray[np.uint8], chains: range) -> Winners:
        blocks = -(-len(chains) // CORE_CHAINS)
        try:
            with cuda_errors():
                arguments = *self._job, self._launcher.cupy.asarray(cores)
            shape = Shape(blocks, CORE_CHAINS, self._shared_bytes)
            return self._launcher.launch(self._kernel, shape, arguments, chains, blocks)
        except GpuMemoryError:
            if blocks == 1:
                raise
        size, middle = blocks // 2 * (len(cores) // blocks), blocks // 2 * CORE_CHAINS
        halves = (cores[:size], chains[:middle]), (cores[size:], chains[middle:])
        return np.concatenate([self.run(*half) for half in halves])
