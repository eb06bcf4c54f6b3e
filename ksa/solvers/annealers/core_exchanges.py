"""The core annealer for several constraints: rounds of chains that exchange items."""

import math
from fractions import Fraction

import numpy as np

from ksa.devices.protocol import Device, Winner, better
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.solvers.forms.counts import CLASH
from ksa.solvers.forms.knapsack import Chosen
from ksa.solvers.forms.matrix import MatrixForm
from ksa.solvers.search import Pace, Search

ROUND_CHAINS = 64
BUDGET = 100_000_000  # moves, when nothing else limits a run
CHAIN_MOVES, CORE_CHAINS = _native.EXCHANGE_MOVES, _native.EXCHANGE_CHAINS


class ExchangeAnnealer:
    """`best` and `profit` are in the program's own numbers, even where the chains' are rounded.

    A round's best chain becomes the best choice, on which later cores depend. A round without a
    gain changes nothing, so a device may run ahead: what lies beyond a gain is then thrown away.
    """

    def __init__(self, search: Search[MatrixForm], device: Device, seed: int, chains: int) -> None:
        self._program, self._round = search.problem, -(-chains // CORE_CHAINS) * CORE_CHAINS
        rounded = self._program.rounded(relax=False, keeps_equalities=False)
        self._planner = _native.ExchangePlanner(rounded.native, seed)
        self.bound = self._planner.bound if rounded.is_exact else relaxed_bound(self._program)
        self.best: Chosen | None = None
        self.profit, self._next_chain = -1, 0
        self._winner = Winner(0, 0)  # of the round so far
        self._runner = device.load_exchanges(self._planner, seed)
        self._step = self._ahead = self._runner.width * CORE_CHAINS
        self._pace = Pace(search, self._step)
        self._keep_planned()

    @property
    def moves(self) -> int:
        return self._next_chain * CHAIN_MOVES

    def offer(self, chosen: Chosen) -> None:
        """Goes on from a choice that fits."""
        self.end_round()
        self._planner.offer(chosen.view(np.uint8))
        self._keep(chosen)

    def advance(self, most_chains: int) -> None:
        """Unless it is the last call, `most_chains` must not end within a core."""
        first, count = self._next_chain, self._pace.next(min(most_chains, self._ahead))
        cores = self._planner.plan(first // CORE_CHAINS, -(-count // CORE_CHAINS))
        self._ahead = min(2 * self._ahead, 1 << 20)
        for gain, chain in self._runner.run(cores, range(first, first + count)).tolist():
            self._winner = better(self._winner, Winner(gain, chain))
            self._next_chain = min(self._next_chain + CORE_CHAINS, first + count)
            if self._next_chain % self._round == 0 and self._winner.profit > 0:
                self._ahead = self._step
                return self.end_round()

    def end_round(self) -> None:
        winner, self._winner = self._winner, Winner(0, 0)
        if winner.profit > 0:
            if self._planner.follow(winner.chain) != winner.profit:
                raise AssertionError("a chain's replay differs from its run")
            self._keep_planned()

    def _keep_planned(self) -> None:
        if self._planner.best_profit >= 0:
            self._keep(self._planner.best().view(np.bool_))

    def _keep(self, chosen: Chosen) -> None:
        if (profit := self._program.profit(chosen)) > self.profit:
            self.best, self.profit = chosen, profit


def relaxed_bound(program: MatrixForm) -> int:
    """The linear relaxation's, in exact integers. It is negative if nothing fits."""
    rounded = program.rounded(relax=True, keeps_equalities=False)
    return _native.ExchangePlanner(rounded.native, 0).bound << rounded.profit_shift


def relaxed_profit(program: MatrixForm) -> float:
    """The linear relaxation's optimum in the user's units, for reports. It proves nothing."""
    rounded = program.rounded(relax=True, keeps_equalities=False)
    profit = _native.ExchangePlanner(rounded.native, 0).relaxed_profit * 2**rounded.profit_shift
    base, next_up = map(Fraction, map(program.user_profit, (0, 1)))
    return float(base + Fraction(profit) * (next_up - base))


def anneal_exchanges(
    search: Search[MatrixForm],
    device: Device,
    seed: int,
    chains: int | None,
    moves: int | None,
    start: Chosen | None,
) -> tuple[Chosen, int, int]:
    """The best items, and the chains and moves that repeat the run."""
    chains = chains or ROUND_CHAINS
    annealer = ExchangeAnnealer(search, device, seed, chains)
    if annealer.bound < 0:
        raise Infeasible(CLASH)
    search.bound = min(search.bound, annealer.bound)
    budget = moves or (BUDGET if search.time_limit == math.inf else 1 << 62)
    try:
        if start is not None:
            annealer.offer(start)
        while annealer.profit < search.bound:
            search.report(annealer.profit, annealer.moves, annealer.moves / budget)
            left = (budget - annealer.moves) // CHAIN_MOVES
            if left == 0 or search.out_of_time():
                break
            annealer.advance(left)
    except KeyboardInterrupt:
        search.stop = "interrupted"
    annealer.end_round()
    if annealer.best is None:
        raise search.without_an_answer("ksa solve finds one, or proves that there is none")
    return annealer.best, chains if annealer.moves else 0, annealer.moves
