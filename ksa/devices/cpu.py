"""This module runs chains on the CPU's cores, with the widest vector instructions that it has."""

import os
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ksa.devices.protocol import CoreJob, PaperJob, Stint, TemperingJob, Winner, Winners, better
from ksa.errors import MachineError
from ksa.kernels import _native
from ksa.machine import cpu_cores, cpu_model

PATH_VARIABLE = "KSA_CPU_PATH"


def aligned_bytes(size: int) -> NDArray[np.uint8]:
    """Gives zeroed bytes that begin at the start of a cache line."""
    memory = np.zeros(size + 64, dtype=np.uint8)
    return memory[(first := -memory.ctypes.data % 64) : first + size]


class Cpu:
    kind = "cpu"
    compile_seconds = 0.0

    def __init__(self, workers: int | None = None) -> None:
        paths = _native.paths()
        self.path = os.environ.get(PATH_VARIABLE) or paths[0]
        if self.path not in paths:
            raise MachineError(
                f"this CPU cannot run {PATH_VARIABLE}={self.path}; use one of {', '.join(paths)}"
            )
        self.workers = workers or cpu_cores()
        threads = "1 thread" if self.workers == 1 else f"{self.workers} threads"
        self.name = f"{cpu_model()}, {self.path}, {threads}"

    def load_paper(self, job: PaperJob, chain_length: int) -> "PaperOnCpu":
        return PaperOnCpu(job.on_cpu(self.path), self.workers)

    def load_core(self, job: CoreJob) -> "CoreOnCpu":
        return CoreOnCpu(self, job)

    def load_exchanges(self, planner: _native.ExchangePlanner, seed: int) -> "ExchangesOnCpu":
        return ExchangesOnCpu(self, planner)

    def tempering_chains(self, chain_bytes: int, usual: int) -> int:
        return usual

    def load_tempering(self, job: TemperingJob) -> "TemperingOnCpu":
        return TemperingOnCpu(self.path, job)


class TemperingOnCpu:
    def __init__(self, path: str, job: TemperingJob) -> None:
        self._path, self._job = path, job
        size, self._best_at = _native.tempering_layout(job.landscape)
        self._memory = aligned_bytes(job.chains * size).reshape(job.chains, size)

    def begin_cycle(self, plans: NDArray[np.int64], start: NDArray[np.int32]) -> None:
        self._plans, self._start = plans, start

    def run(self, stint: Stint, workers: int) -> NDArray[np.int64]:
        job, cycle = self._job, (self._memory, self._plans, self._start)
        reports = _native.temper(self._path, job.landscape, *cycle, job.seed, *stint, workers)
        return reports.reshape(job.chains, -1)

    def best_places(self, chain: int) -> NDArray[np.int32]:
        return self._memory[chain, self._best_at :][: self._start.nbytes].view(np.int32).copy()


class ExchangesOnCpu:
    def __init__(self, cpu: Cpu, planner: _native.ExchangePlanner) -> None:
        self._cpu, self._planner = cpu, planner
        self.width = -(-cpu.workers // 4)

    def run(self, cores: NDArray[np.uint8], chains: range) -> Winners:
        cpu = self._cpu
        found = self._planner.run(cpu.path, cores, chains.start, len(chains), cpu.workers)
        return found.reshape(-1, _native.WINNER_WORDS)


class CoreOnCpu:
    width = 1

    def __init__(self, cpu: Cpu, job: CoreJob) -> None:
        self._cpu, self._job = cpu, job

    def run(self, cores: NDArray[np.signedinteger], chains: range) -> Winner:
        cpu, job = self._cpu, self._job
        work = job.chains_per_core, job.seed, chains.start, len(chains)
        return Winner(*_native.run_cores(cpu.path, cores, *work, cpu.workers))

    def run_rounds(
        self, cores: NDArray[np.signedinteger], first_chain: int, sizes: Sequence[int]
    ) -> list[Winner]:
        winners = []
        for size in sizes:
            winners.append(self.run(cores, range(first_chain, first_chain + size)))
            cores = cores[size // self._job.chains_per_core * _native.CORE_VALUES :]
            first_chain += size
        return winners


class PaperOnCpu:
    stride = 1 << 16

    def __init__(self, chains: _native.PaperChains32, workers: int) -> None:
        self.width = workers
        self._chains = chains

    def run(self, chains: range, moves: int) -> Winner:
        return Winner(*self._chains.run(chains.start, len(chains), moves, self.width))

    def advance(self, chains: range, moves: range) -> Winner:
        if moves.start == 0:
            self._paused = [self._chains.start(number) for number in chains]
            self._winner = Winner(-1, 0)
        checkpoints = self._paused
        self._paused = self._chains.advance(checkpoints, len(moves), self.width)
        for chain, checkpoint in zip(self._paused, checkpoints, strict=True):
            self._winner = better(self._winner, Winner(chain.best, chain.number, checkpoint))
        return self._winner
