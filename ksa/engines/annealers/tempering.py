"""Tempering is the annealer for every model. docs/method.md describes it."""

import math

import numpy as np

from ksa.devices.protocol import Device, Stint, TemperingJob
from ksa.engines.annealers.landscape.landscape import Landscape
from ksa.engines.annealers.tempering_schedule import NO_MERIT, STAGES, TemperingSchedule
from ksa.engines.annealers.work import Work
from ksa.engines.forms.sparse import sparse_form
from ksa.engines.forms.start import keep_start, usual_start
from ksa.errors import InputError
from ksa.kernels import _native
from ksa.machine import memory_bytes
from ksa.model.choices import Choice
from ksa.search.budget import Pace
from ksa.search.state import Search

CHAIN_MOVES = 1 << 21  # where nothing else limits a run
# A large model needs long chains more than many.
FEWEST_CHAINS, MOST_CHAINS, CHAIN_UNITS = 2, 8, 100_000
MOVES_PER_UNIT = 1000
FIRST_SLICE, PLAN_BYTES = 16, 4000


class Tempering:
    """Runs the chains. Its best choice depends on the moves that each has made, not on slices."""

    best: Choice | None = None
    gain: float = -math.inf

    def __init__(
        self,
        search: Search,
        device: Device,
        seed: int,
        chains: int | None,
        start: Choice | None,
        moves: int | None = None,
    ) -> None:
        budget, self._search, first = search.budget, search, search.form(usual_start)
        self._landscape = land = Landscape(search.form(sparse_form), first, budget)
        fewest, most = search.counts.fewest, search.counts.most
        is_usable = start is not None and ((fewest <= start.counts) & (start.counts <= most)).all()
        self._start = land.places(start if is_usable else first.choice)
        packed = land.packed()
        chain_bytes = _native.tempering_layout(packed)[0]
        usual = min(max(CHAIN_UNITS // land.size, FEWEST_CHAINS), MOST_CHAINS)
        self.chains = chains or device.tempering_chains(chain_bytes, usual)
        if moves and not chains:  # more chains than usual must not make each one short
            length = max(CHAIN_MOVES, MOVES_PER_UNIT * land.size)
            self.chains = max(usual, min(self.chains, moves // length))
        if self.chains * (chain_bytes + PLAN_BYTES) > memory_bytes():
            raise InputError(f"{self.chains:,} chains of this model outgrow the memory; use fewer")
        budget.claim(self.chains * chain_bytes)
        self._runner = device.load_tempering(TemperingJob(packed, self.chains, seed, budget.poll))
        self._schedule = TemperingSchedule(land, self.chains, seed)
        self._pace = Pace(budget, FIRST_SLICE)
        self.move_cost = land.move_cost
        self.chain_moves = self._cycle_start = 0
        self._merit, self._found_at = NO_MERIT, 0

    @property
    def is_between_cycles(self) -> bool:
        return self.chain_moves == self._cycle_start

    @property
    def found_at(self) -> int:
        return self._found_at * self.chains

    def advance(self, workers: int, until: float = math.inf) -> None:
        """Runs one slice, which ends by `until` moves of each chain."""
        schedule, first = self._schedule, self.chain_moves - self._cycle_start
        if self.is_between_cycles:
            self._runner.begin_cycle(schedule.plans(self._merit, self._start), self._start)
        length = STAGES * schedule.stage_moves
        last = first + self._pace.next(int(min(length - first, until - self.chain_moves)))
        reports = self._runner.run(Stint(self._cycle_start, first, last), workers)
        merits, moves = reports[:, 0], reports[:, 1]
        winner = int(np.lexsort((moves, -merits))[0])
        if merits[winner] > self._merit:
            places = self._runner.best_places(winner)
            choice = self._landscape.choice(places)
            gain = self._search.counts.gain(choice.counts)
            self.best, self.gain, self._start = choice, gain, places
            self._merit, self._found_at = int(merits[winner]), int(moves[winner])
        self.chain_moves = self._cycle_start + last
        if last == length:
            schedule.learn(reports[:, 2:])
            self._cycle_start = self.chain_moves

    def report(self, share: float | None = None) -> None:
        self._search.report(None if self.best is None else int(self.gain), self.found_at, share)

    def hand_over(self) -> None:
        if self.best is not None:
            self._search.keep(self.best, int(self.gain), self.found_at)


def anneal_tempering(search: Search, work: Work) -> tuple[int, int]:
    """Anneals, and gives the chains and the moves that repeat the run."""
    budget = search.budget
    if work.start is not None:
        search.keep(work.start)
    keep_start(search.form(usual_start), search)
    tempering = Tempering(search, work.device, work.seed, work.chains, work.start, work.moves)
    if work.moves is not None:
        until: float = work.moves // tempering.chains
        if not until:
            search.note = f"{tempering.chains:,} chains made no move; give at least as many --moves"
    else:
        until = math.inf if budget.is_timed else CHAIN_MOVES
    with budget.until_stopped():
        while tempering.chain_moves < until:
            if tempering.is_between_cycles and max(tempering.gain, search.gain) >= search.bound:
                break
            budget.poll()
            tempering.advance(work.device.workers, until)
            tempering.report(tempering.chain_moves / until)
    tempering.hand_over()
    return tempering.chains, tempering.chains * tempering.chain_moves
