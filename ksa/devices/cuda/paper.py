"""This module runs the paper's chains on a GPU."""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import numpy as np

from ksa.devices.cuda.errors import GpuMemoryError, cuda_errors
from ksa.devices.cuda.launcher import Hardware, Launcher, Shape, Variant, best_of
from ksa.devices.protocol import PaperJob, Winner, better
from ksa.kernels import _native

STRIDE = 1 << 10
MOST_STAMP = _native.MOST_STAMP
MOST_LAUNCH_CHAINS = 1 << 30

# A multiprocessor gets a second block only while their tables stay within this.
TABLE_BYTES_A_MULTIPROCESSOR = 400 << 10
MOST_TABLE_BYTES = 1 << 31


class Plan(NamedTuple):
    """Describes the threads of a launch, and the memory that they need beside the job."""

    layout: _native.PaperLayout
    blocks: int
    is_long: bool  # its chains outlast a launch

    @property
    def threads(self) -> int:
        return self.blocks * self.layout.threads

    @property
    def table_bytes(self) -> int:
        return self.threads * self.layout.table_bytes

    @property
    def paused_bytes(self) -> int:
        return self.threads * self.layout.paused_bytes * self.is_long


def plans(hardware: Hardware, job: PaperJob, chain_length: int) -> Iterator[Plan]:
    """Yields the plan that fills the GPU, and then ever smaller ones."""
    for is_frugal in False, True:
        layout = _native.paper_layout(len(job.items), job.items.itemsize, chain_length, is_frugal)
        at_once = hardware.blocks_at_once(layout.shared_bytes)
        block_bytes = max(1, layout.threads * layout.table_bytes)
        at_once = min(at_once, max(1, TABLE_BYTES_A_MULTIPROCESSOR // block_bytes))
        blocks = min(at_once * hardware.multiprocessors, MOST_TABLE_BYTES // block_bytes)
        blocks = max(blocks, is_frugal)
        while blocks:
            yield Plan(layout, blocks, chain_length > STRIDE)
            blocks //= 2


class PaperOnGpu:
    stride = STRIDE

    def __init__(self, launcher: Launcher, job: PaperJob, chain_length: int) -> None:
        self._launcher = launcher
        *larger, smallest = plans(launcher.hardware, job, chain_length)
        variant = Variant("paper", job.items.itemsize, smallest.layout.storage)
        self._kernel, value = launcher.kernel(variant), job.items.dtype.type
        with cuda_errors():
            self._job = (
                launcher.cupy.asarray(job.items),
                np.uint32(len(job.items)),
                np.uint32(job.inside),
                value(job.slack),
                value(job.profit),
                launcher.cupy.asarray(job.temperatures),
                np.uint64(job.moves_per_temperature),
                np.uint64(job.seed),
            )
        for plan in larger:
            with suppress(GpuMemoryError):
                return self._allocate(plan)
        self._allocate(smallest)

    def run(self, chains: range, moves: int) -> Winner:
        most = min(self.width * MOST_STAMP, MOST_LAUNCH_CHAINS)
        launches = (chains[start : start + most] for start in range(0, len(chains), most))
        return reduce(better, (self._launch(part, range(moves), False) for part in launches))

    def advance(self, chains: range, moves: range) -> Winner:
        return self._launch(chains, moves, True)

    def _allocate(self, plan: Plan) -> None:
        cupy = self._launcher.cupy
        with cuda_errors():
            tables = cupy.zeros(max(plan.table_bytes, 1), dtype=np.uint8)
            paused = cupy.empty(max(plan.paused_bytes, 1), dtype=np.uint8)
            cupy.empty(plan.blocks * _native.WINNER_WORDS, dtype=np.int64)  # room for those too
        self._plan, self._tables, self._paused, self.width = plan, tables, paused, plan.threads
        self._stamps = range(0, 1)

    def _launch(self, chains: range, moves: range, pause: bool) -> Winner:
        layout = self._plan.layout
        if moves.start == 0:
            self._take_stamps(-(-len(chains) // self.width))
        own = np.uint32(layout.own_offset), np.uint32(layout.own_bytes)
        memory = *own, self._tables, np.uint32(layout.table_places), self._paused
        portion = np.uint64(moves.start), *map(np.uint32, (len(moves), pause, self._stamps.start))
        blocks = min(self._plan.blocks, -(-len(chains) // layout.threads))
        shape = Shape(blocks, layout.threads, layout.shared_bytes)
        arguments = *self._job, *memory, *portion
        return best_of(self._launcher.launch(self._kernel, shape, arguments, chains, blocks))

    def _take_stamps(self, count: int) -> None:
        """Reserves a stamp for each chain of a thread.

        A new stamp empties a table. Once the stamps run out, the tables are cleared.
        """
        first = self._stamps.stop
        if first + count - 1 > MOST_STAMP:
            with cuda_errors():
                self._tables.fill(0)
            first = 1
        self._stamps = range(first, first + count)
