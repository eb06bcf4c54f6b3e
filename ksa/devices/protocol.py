"""These types say what a solver asks of a device: to run some chains, and give the best."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from ksa.kernels import _native

MOST_THREADS = 1024  # in a block of the paper's grid


class Winner(NamedTuple):
    """Holds the best profit of some chains, and the lowest-numbered chain that reached it."""

    profit: int
    chain: int
    checkpoint: Any = None  # the chain shortly before that, which saves replaying all of it


Winners = NDArray[np.int64]  # a row for each: its profit, and its chain


def better(first: Winner, second: Winner) -> Winner:
    return second if (second.profit, -second.chain) > (first.profit, -first.chain) else first


@dataclass(frozen=True)
class PaperJob:
    """Describes the paper's chains on rows of (profit, weight).

    The first `inside` rows are the start.
    """

    items: NDArray[np.signedinteger]
    inside: int
    slack: int
    profit: int
    temperatures: NDArray[np.uint32]
    moves_per_temperature: int
    seed: int

    def on_cpu(self, path: str) -> _native.PaperChains32:
        chains = _native.PaperChains32 if self.items.dtype == np.int32 else _native.PaperChains64
        start = self.inside, self.slack, self.profit
        cooling = self.temperatures, self.moves_per_temperature
        return chains(path, self.items, *start, *cooling, self.seed)

    def replay(self, winner: Winner, moves: int) -> NDArray[np.bool_]:
        chains = self.on_cpu(_native.paths()[0])
        chain = winner.checkpoint or chains.start(winner.chain)
        return chains.replay(chain, winner.profit, moves).view(np.bool_)


class CoreJob(NamedTuple):
    value_bytes: int
    chains_per_core: int
    seed: int


class CoreRunner(Protocol):
    width: int  # chains that take hardly longer than one does

    def run(self, cores: NDArray[np.signedinteger], chains: range) -> Winner:
        """Runs the chains on these cores, in order. The winner's profit is its gain."""

    def run_rounds(
        self, cores: NDArray[np.signedinteger], first_chain: int, sizes: Sequence[int]
    ) -> list[Winner]:
        """Runs a round of chains for each size, and gives each round's winner.

        All sizes but the last are whole numbers of cores.
        """


class ExchangeRunner(Protocol):
    width: int  # cores that fill the device

    def run(self, cores: NDArray[np.uint8], chains: range) -> Winners:
        """Runs the chains, and gives a winner for each core. A winner's profit is its gain."""


class PaperRunner(Protocol):
    """Runs a job that is loaded on a device. Each call blocks, so the caller keeps it short."""

    width: int  # chains that fill the device
    stride: int  # moves that `width` chains surely make within a few hundredths of a second

    def run(self, chains: range, moves: int) -> Winner:
        """Runs the chains from their start."""

    def advance(self, chains: range, moves: range) -> Winner:
        """Runs a slice of at most `width` long chains: their first, or the one after the last."""


class TemperingJob(NamedTuple):
    landscape: NDArray[np.uint8]
    chains: int
    seed: int
    poll: Callable[[], object] = lambda: None  # between the launches of a long set-up


class Stint(NamedTuple):
    """Names some moves of every chain, counted from the start of their cycle."""

    cycle_start: int
    first: int
    last: int


class TemperingRunner(Protocol):
    """Runs the chains of tempering, and keeps their states.

    kernels/tempering/landscape.h has the plans and reports.
    """

    def begin_cycle(self, plans: NDArray[np.int64], start: NDArray[np.int32]) -> None: ...
    def run(self, stint: Stint, workers: int) -> NDArray[np.int64]: ...
    def best_places(self, chain: int) -> NDArray[np.int32]: ...


class Device(Protocol):
    kind: str
    name: str
    workers: int  # CPU threads

    @property
    def compile_seconds(self) -> float: ...
    def load_paper(self, job: PaperJob, chain_length: int) -> PaperRunner: ...
    def load_core(self, job: CoreJob) -> CoreRunner: ...
    def load_exchanges(self, planner: _native.ExchangePlanner, seed: int) -> ExchangeRunner: ...
    def load_tempering(self, job: TemperingJob) -> TemperingRunner: ...
    def tempering_chains(self, chain_bytes: int, usual: int) -> int:
        """Gives the chains that tempering can run in the time of the usual number."""
