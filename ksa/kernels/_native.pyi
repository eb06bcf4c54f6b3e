from collections.abc import Callable, Sequence
from enum import Enum

import numpy as np
from numpy.typing import NDArray

def paths() -> list[str]:
    """The CPU paths that this machine can run, fastest first."""

def ratio_order(profits: NDArray[np.int64], weights: NDArray[np.int64]) -> NDArray[np.int64]:
    """Positions by falling profit / weight, compared exactly, ties in the given order."""

class PaperChains32:
    """The paper's chains on rows of (profit, weight), sorted by ratio. Not everything fits."""

    class Chain:
        number: int
        best: int

    def __init__(
        self,
        path: str,
        items: NDArray[np.signedinteger],
        inside: int,
        slack: int,
        profit: int,
        temperatures: NDArray[np.uint32],
        moves_per_temperature: int,
        seed: int,
        /,
    ) -> None: ...
    def run(self, first: int, count: int, moves: int, workers: int, /) -> tuple[int, int]:
        """The best profit of these chains, and the lowest chain that reached it."""

    def start(self, number: int, /) -> Chain: ...
    def advance(self, chains: Sequence[Chain], moves: int, workers: int, /) -> list[Chain]:
        """Copies of the chains, `moves` further on. Each must stand at a multiple of four."""

    def replay(self, chain: Chain, profit: int, end: int, /) -> NDArray[np.uint8]:
        """One flag an item: the knapsack when the chain first has `profit`, before move `end`."""

class PaperChains64(PaperChains32): ...

CHAIN_GROUP: int
CORE_MOVES: int

class CorePlanner:
    """Rows of (profit, weight) by falling ratio. Each has a profit and fits, but not all fit."""

    best_profit: int
    narrow: bool  # whether its cores fit 32-bit values

    def __init__(self, items: NDArray[np.int64], capacity: int, seed: int, /) -> None: ...
    def plan32(self, first: int, count: int, workers: int, /) -> NDArray[np.signedinteger]:
        """These cores, one after another, laid out as Core in common/core_move.h."""

    def plan64(self, first: int, count: int, workers: int, /) -> NDArray[np.signedinteger]: ...
    def follow(self, core: int, chain: int, /) -> int:
        """Makes the chain's best state the current choice, and gives its gain."""

    def kick(self, number: int, from_best: bool, /) -> None: ...
    def offer(self, flags: NDArray[np.uint8], /) -> None: ...
    def best(self) -> NDArray[np.uint8]: ...

def run_cores(
    path: str,
    cores: NDArray[np.signedinteger],
    chains_per_core: int,
    seed: int,
    first: int,
    count: int,
    workers: int,
    /,
) -> tuple[int, int]:
    """The best gain of these chains, and the lowest chain that reached it."""

def cardinality_bound(items: NDArray[np.int64], capacity: int, /) -> int:
    """For rows like CorePlanner's."""

# common/launch.h describes these.
MOST_BLOCK_THREADS: int
RESIDENT_BLOCKS: int
MOST_STAMP: int
WINNER_WORDS: int
CORE_VALUES: int

class Storage(Enum):
    bytes = ...
    direct = ...
    hashed = ...

class PaperLayout:
    storage: Storage
    threads: int
    own_offset: int
    own_bytes: int
    shared_bytes: int
    table_places: int
    table_bytes: int
    paused_bytes: int

def paper_layout(size: int, value_bytes: int, moves: int, is_frugal: bool, /) -> PaperLayout: ...
def core_shared_bytes(threads: int, chains_per_core: int, value_bytes: int, /) -> int: ...

class ExactSolver64:
    """Rows of (profit, weight) by falling ratio. Each has a profit and fits, but not all fit."""

    profit: int
    bound: int

    def __init__(
        self, items: NDArray[np.uint64], capacity: int, bound: int, most_bytes: int, methods: int, /
    ) -> None: ...
    def advance(self, work: int, poll: Callable[[], object], /) -> bool:
        """False when memory has run out. `poll` is called often, and may raise to stop."""

    def offer(self, flags: NDArray[np.uint8], /) -> None: ...
    def chosen(self) -> NDArray[np.uint8]: ...

class ExactSolver128(ExactSolver64):
    """Each value takes two columns: its low word, then its high word."""
