"""This module runs the core annealer's chains on a GPU."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from ksa.devices.cuda.errors import GpuMemoryError, cuda_errors
from ksa.devices.cuda.launcher import Launcher, Shape, Variant, best_of
from ksa.devices.protocol import CoreJob, Winner, Winners
from ksa.kernels import _native

FEWEST_THREADS = 8


class CoreOnGpu:
    def __init__(self, launcher: Launcher, job: CoreJob) -> None:
        self._launcher, self._job = launcher, job
        self._kernel = launcher.kernel(Variant("core", job.value_bytes))
        self.width = launcher.hardware.multiprocessors * _native.MOST_BLOCK_THREADS

    def run(self, cores: NDArray[np.signedinteger], chains: range) -> Winner:
        return self.run_rounds(cores, chains.start, [len(chains)])[0]

    def run_rounds(
        self, cores: NDArray[np.signedinteger], first_chain: int, sizes: Sequence[int]
    ) -> list[Winner]:
        winners = self._by_core(cores, range(first_chain, first_chain + sum(sizes)))
        ends = accumulate(-(-size // self._job.chains_per_core) for size in sizes)
        return [best_of(winners[start:end]) for start, end in pairwise([0, *ends])]

    def _by_core(self, cores: NDArray[np.signedinteger], chains: range) -> Winners:
        """Runs the chains and gives each core's winner. Short of memory, it goes by halves."""
        per_core = self._job.chains_per_core
        count = -(-len(chains) // per_core)
        try:
            return self._launch(cores, chains, count)
        except GpuMemoryError:
            if count == 1:
                raise
        values, middle = count // 2 * _native.CORE_VALUES, count // 2 * per_core
        halves = (cores[:values], chains[:middle]), (cores[values:], chains[middle:])
        return np.concatenate([self._by_core(*half) for half in halves])

    def _launch(self, cores: NDArray[np.signedinteger], chains: range, count: int) -> Winners:
        """Runs the chains in one launch, and gives each core's winner.

        A chain waits on its own steps, so few chains are spread thinly over all the GPU.
        """
        job, launcher = self._job, self._launcher
        share = max(len(chains) // launcher.hardware.multiprocessors, FEWEST_THREADS)
        threads = min(1 << share.bit_length() - 1, _native.MOST_BLOCK_THREADS)
        group, blocks = min(threads, job.chains_per_core), -(-len(chains) // threads)
        shared_bytes = _native.core_shared_bytes(threads, job.chains_per_core, job.value_bytes)
        with cuda_errors():
            on_device = launcher.cupy.asarray(cores)
        arguments = on_device, np.uint32(job.chains_per_core), np.uint32(group), np.uint64(job.seed)
        shape = Shape(blocks, threads, shared_bytes)
        groups = launcher.launch(self._kernel, shape, arguments, chains, blocks * threads // group)

        per_core = job.chains_per_core // group
        padded = np.full((count * per_core, groups.shape[1]), -1)
        padded[: len(groups)] = groups[: len(padded)]
        by_core = padded.reshape(count, per_core, -1)
        best: Winners = by_core[np.arange(count), by_core[:, :, 0].argmax(axis=1)]  # the first
        return best
