"""This module runs chains on an NVIDIA GPU."""

import numpy as np

from ksa.devices.cpu import Cpu
from ksa.devices.cuda.core import CoreOnGpu
from ksa.devices.cuda.discovery import GpuSetup
from ksa.devices.cuda.errors import gpu_error
from ksa.devices.cuda.exchanges import ExchangesOnGpu
from ksa.devices.cuda.launcher import Launcher
from ksa.devices.cuda.paper import PaperOnGpu
from ksa.devices.cuda.tempering import TemperingOnGpu, filling_chains
from ksa.devices.protocol import CoreJob, PaperJob, TemperingJob
from ksa.kernels import _native
from ksa.machine import cpu_cores

_PROBE_ITEMS, _PROBE_MOVES, _PROBE_CHAINS = 24, 21, range(300)

_proven: list[object] = []  # the CuPy that passed the probe


class Gpu:
    kind = "gpu"

    def __init__(self, setup: GpuSetup, workers: int | None) -> None:
        self._launcher = Launcher(setup)
        self.workers = workers or cpu_cores()
        self.name = self._launcher.hardware.name
        if setup.cupy not in _proven:
            self._probe()
            _proven[:] = [setup.cupy]

    @property
    def compile_seconds(self) -> float:
        return self._launcher.compile_seconds

    def load_paper(self, job: PaperJob, chain_length: int) -> PaperOnGpu:
        return PaperOnGpu(self._launcher, job, chain_length)

    def load_core(self, job: CoreJob) -> CoreOnGpu:
        return CoreOnGpu(self._launcher, job)

    def load_exchanges(self, planner: _native.ExchangePlanner, seed: int) -> ExchangesOnGpu:
        return ExchangesOnGpu(self._launcher, planner, seed)

    def tempering_chains(self, chain_bytes: int, usual: int) -> int:
        return max(usual, filling_chains(self._launcher, chain_bytes))

    def load_tempering(self, job: TemperingJob) -> TemperingOnGpu:
        return TemperingOnGpu(self._launcher, job)

    def _probe(self) -> None:
        """Compiles a real kernel, launches it, and compares its answer with the CPU's."""
        weights = 1000 + np.arange(_PROBE_ITEMS) ** 3 % 499
        items = np.stack([weights + 100, weights], axis=1).astype(np.int32)
        inside, mild = _PROBE_ITEMS // 2, np.array([[1 << 31, 21, 0, 1 << 20]], np.uint32)
        job = PaperJob(items, inside, 900, int(items[:inside, 0].sum()), mild, _PROBE_MOVES, 1)
        on_gpu, on_cpu = (
            device.load_paper(job, _PROBE_MOVES).run(_PROBE_CHAINS, _PROBE_MOVES)
            for device in (self, Cpu(1))
        )
        if on_gpu != on_cpu:
            cause = "the GPU's answer to a test differs from the CPU's"
            raise gpu_error(cause, "run make gpu-check and report what it writes")
