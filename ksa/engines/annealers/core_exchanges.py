"""The core annealer for several constraints runs rounds of chains that exchange items."""

import math
from fractions import Fraction

import numpy as np

from ksa.devices.protocol import Device, Winner, better
from ksa.engines.annealers.work import Found, Work
from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.matrix import MatrixForm
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.model import Model
from ksa.search.budget import Budget, Pace
from ksa.search.state import Search

ROUND_CHAINS = 64
DEFAULT_MOVES = 100_000_000  # moves, when nothing else limits a run
CHAIN_MOVES, CORE_CHAINS = _native.EXCHANGE_MOVES, _native.EXCHANGE_CHAINS


class ExchangeAnnealer:
    """Anneals a matrix round by round, and keeps its best choice.

    `best` and `profit` are in the form's own numbers, even where the chains' are rounded.

    A round's best chain becomes the best choice, on which later cores depend. A round without a
    gain changes nothing, so a device may run ahead: what lies beyond a gain is then thrown away.
    """

    def __init__(
        self, form: MatrixForm, budget: Budget, device: Device, seed: int, chains: int
    ) -> None:
        self._form, self._round = form, -(-chains // CORE_CHAINS) * CORE_CHAINS
        rounded = self._form.rounded(relax=False, keeps_equalities=False)
        self._planner = _native.ExchangePlanner(rounded.native, seed, budget.poll_set_up)
        self.bound = self._planner.bound if rounded.is_exact else relaxed_bound(form, budget)
        self.best: Chosen | None = None
        self.profit, self._next_chain = -1, 0
        self._winner = Winner(0, 0)  # of the round so far
        self._runner = device.load_exchanges(self._planner, seed)
        self._step = self._ahead = self._runner.width * CORE_CHAINS
        self._pace = Pace(budget, self._step)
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
        """Runs a slice. Unless it is the last, `most_chains` must not end within a core."""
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
        if (profit := self._form.profit(chosen)) > self.profit:
            self.best, self.profit = chosen, profit


def _relaxation(form: MatrixForm, budget: Budget) -> tuple[_native.ExchangePlanner, int]:
    rounded = form.rounded(relax=True, keeps_equalities=False)
    return _native.ExchangePlanner(rounded.native, 0, budget.poll_set_up), rounded.profit_shift


def relaxed_bound(form: MatrixForm, budget: Budget) -> int:
    """Gives the linear relaxation's bound in exact integers. It is negative if nothing fits."""
    planner, shift = _relaxation(form, budget)
    return planner.bound << shift


def relaxed_profit(model: Model, form: MatrixForm, budget: Budget) -> float:
    """Gives the linear relaxation's optimum in the user's units, for reports. It proves nothing."""
    planner, shift = _relaxation(form, budget)
    base, next_up = (Fraction(model.value(form.gain(profit))) for profit in (0, 1))
    return float(base + Fraction(planner.relaxed_profit * 2**shift) * (next_up - base))


def anneal_exchanges(form: MatrixForm, search: Search, work: Work) -> Found:
    budget, chains = search.budget, work.chains or ROUND_CHAINS
    annealer = ExchangeAnnealer(form, budget, work.device, work.seed, chains)
    if annealer.bound < 0:
        raise Infeasible
    search.tighten(form.gain(annealer.bound))
    moves = work.moves or (DEFAULT_MOVES if budget.time_limit == math.inf else 1 << 62)
    with budget.until_stopped():
        if work.start is not None:
            annealer.offer(form.chosen(work.start.counts))
        while (gain := form.gain(annealer.profit)) < search.bound:
            search.report(
                None if annealer.best is None else gain, annealer.moves, annealer.moves / moves
            )
            left = (moves - annealer.moves) // CHAIN_MOVES
            if left == 0 or budget.is_spent():
                break
            annealer.advance(left)
    annealer.end_round()
    return Found(annealer.best, chains if annealer.moves else 0, annealer.moves)
