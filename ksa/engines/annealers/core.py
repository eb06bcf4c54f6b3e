"""The core annealer runs rounds of short chains, each on a few items around the current choice."""

import math
from itertools import accumulate

import numpy as np

from ksa.devices.protocol import CoreJob, Device, Winner, better
from ksa.engines.annealers.work import Found, Work
from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.knapsack import Knapsack, KnapsackForm
from ksa.kernels import _native
from ksa.search.budget import Budget, Pace
from ksa.search.state import Search

CORE_CHAINS = 1024  # the most in one round
DEFAULT_MOVES = 100_000_000  # moves, when nothing else limits a run
CHAIN_MOVES = _native.CORE_MOVES

VALUE_BITS = 56  # leaves room for a move's gain plus its tolerance
CORES_PER_ROUND, MOST_CHAINS_PER_CORE = 1024, 1024
FILLING_BLOCKS = _native.RESIDENT_BLOCKS  # of each multiprocessor
KICKS_PER_RETURN = 4  # to the best choice
MOST_BOUNDED_ITEMS = 50_000  # beyond this, the cardinality bound would overrun a time limit


def chains_per_core(chains: int) -> int:
    """Gives how many chains share one core in a round of this size.

    The host draws the cores, so in a round that fills a GPU, more chains must share each one.
    """
    wanted = 1 << ((chains - 1) // CORES_PER_ROUND).bit_length()
    return min(max(wanted, _native.CHAIN_GROUP), MOST_CHAINS_PER_CORE)


class CoreAnnealer:
    """Anneals one knapsack round by round, and keeps its best choice.

    `best` and `profit` are in the knapsack's own numbers, even where the chains' are rounded.
    """

    def __init__(
        self, knapsack: Knapsack, budget: Budget, device: Device, seed: int, chains: int
    ) -> None:
        self.moves = self.kicks = 0
        self._knapsack, self._budget, self._chains = knapsack, budget, chains
        self._patience = max(chains, CORE_CHAINS)  # chains without a gain, before a kick
        self.best = knapsack.greedy()
        self.profit = knapsack.profit(self.best)
        rounded = knapsack.shortened(VALUE_BITS)[0]
        self._useful, items = rounded.useful, rounded.useful_items
        self.has_choices = items.break_item < len(items)
        if not self.has_choices:
            self._keep(self._useful)
            return
        self._planner = _native.CorePlanner(items.rows(), items.capacity, seed)
        self._planned_profit = self._planner.best_profit
        narrow = self._planner.narrow
        self._job = CoreJob(4 if narrow else 8, chains_per_core(chains), seed)
        self._plan = self._planner.plan32 if narrow else self._planner.plan64
        self._workers, self._runner = device.workers, device.load_core(self._job)
        per_core = self._job.chains_per_core
        self._pace = Pace(budget, -(-self._runner.width // per_core) * per_core)
        self._ahead: dict[tuple[int, int], Winner] = {}  # by a round's first core and its chains
        self._next_core, self._cores, self._idle_chains = 0, 1, 0

    @property
    def filling_chains(self) -> int:
        return 1 << (self._runner.width * FILLING_BLOCKS - 1).bit_length()

    def offer(self, chosen: Chosen) -> None:
        """Goes on from a choice that fits."""
        self._keep(chosen)
        if self.has_choices:
            self._planner.offer(chosen[self._useful].view(np.uint8))
            self._ahead.clear()
            self._keep_planned()

    def run_round(self, most_chains: int) -> None:
        """Runs one round of chains, and follows the best of them if it gains.

        Rounds shrink while they gain and grow while they do not, until it is time for a kick. One
        that the clock cuts short ends as if `most_chains` had, so a move budget repeats it.
        """
        per_core = self._job.chains_per_core
        if self._idle_chains >= self._patience:
            self.kicks += 1
            self._planner.kick(self.kicks, self.kicks % KICKS_PER_RETURN == 0)
            self._cores, self._idle_chains = 1, 0
            self._ahead.clear()
        chains = min(self._cores * per_core, self._chains, most_chains)
        if chains < self._runner.width:
            winner = self._run_ahead(chains, most_chains)
        else:
            winner, chains = self._run_chains(chains)
        self.moves += chains * CHAIN_MOVES
        if winner.profit > 0:
            if self._planner.follow(winner.chain // per_core, winner.chain) != winner.profit:
                raise AssertionError("a chain's replay differs from its run")
            self._cores, self._idle_chains = max(1, self._cores // 2), 0
            self._ahead.clear()
        else:
            self._cores = min(2 * self._cores, -(-self._chains // per_core))
            self._idle_chains += chains
        self._keep_planned()

    def _run_ahead(self, chains: int, most_chains: int) -> Winner:
        """Gives this round's winner, from a launch that also runs the rounds after it.

        They can share the launch because a round without a gain changes nothing.
        """
        per_core, first = self._job.chains_per_core, self._next_core
        if (first, chains) not in self._ahead:
            sizes = [chains]
            while (
                (planned := sum(sizes)) < min(self._runner.width, most_chains)
                and self._idle_chains + planned < self._patience
                and sizes[-1] % per_core == 0
            ):
                sizes.append(min(2 * sizes[-1], self._chains, most_chains - planned))
            cores = self._plan(first, -(-sum(sizes) // per_core), self._workers)
            winners = self._runner.run_rounds(cores, first * per_core, sizes)
            starts = accumulate((size // per_core for size in sizes), initial=first)
            self._ahead = dict(zip(zip(starts, sizes, strict=False), winners, strict=True))
        self._next_core += -(-chains // per_core)
        return self._ahead.pop((first, chains))

    def _run_chains(self, count: int) -> tuple[Winner, int]:
        per_core, winner, done = self._job.chains_per_core, Winner(0, 0), 0
        while done < count and not (done and self._budget.is_spent()):
            size, first = self._pace.next(count - done), self._next_core
            self._next_core += -(-size // per_core)
            cores = self._plan(first, self._next_core - first, self._workers)
            chains = range(first * per_core, first * per_core + size)
            winner, done = better(winner, self._runner.run(cores, chains)), done + size
        return winner, done

    def _keep_planned(self) -> None:
        if self._planner.best_profit > self._planned_profit:
            self._planned_profit = self._planner.best_profit
            chosen = self._useful.copy()
            chosen[self._useful] = self._planner.best()
            self._keep(chosen)

    def _keep(self, chosen: Chosen) -> None:
        if (profit := self._knapsack.profit(chosen)) > self.profit:
            self.best, self.profit = chosen, profit


def anneal_core(form: KnapsackForm, search: Search, work: Work) -> Found:
    knapsack, budget, chains = form.knapsack, search.budget, work.chains or CORE_CHAINS
    if work.start is None and budget.is_spent():  # sorting millions of items can take that long
        return Found(knapsack.greedy(), 0, 0)
    annealer = CoreAnnealer(knapsack, budget, work.device, work.seed, chains)
    moves = work.moves or (DEFAULT_MOVES if budget.time_limit == math.inf else 1 << 62)
    if annealer.has_choices and work.device.kind == "gpu" and work.chains is None:
        search.note = (
            f"a round of {chains:,} chains leaves most of this GPU idle; "
            f"--chains {annealer.filling_chains} fills it, and gives another answer for the seed"
        )
    bounded = False
    with budget.until_stopped():
        if work.start is not None:
            annealer.offer(form.chosen(work.start.counts))
        while annealer.has_choices and (gain := form.gain(annealer.profit)) < search.bound:
            search.report(gain, annealer.moves, annealer.moves / moves)
            left = (moves - annealer.moves) // CHAIN_MOVES
            if left == 0 or budget.is_spent():
                break
            annealer.run_round(left)
            if annealer.kicks and not bounded:
                search.tighten(form.gain(_cardinality_bound(knapsack)))
                bounded = True
    return Found(annealer.best, chains if annealer.moves else 0, annealer.moves)


def _cardinality_bound(knapsack: Knapsack) -> int:
    """Gives a bound from the number of items, or the plain bound if the knapsack is too large.

    It is often met where profits follow weights, but costs more than an easy instance does.
    """
    items = knapsack.useful_items
    if len(items) > MOST_BOUNDED_ITEMS or items.bits > VALUE_BITS:
        return knapsack.bound()
    return _native.cardinality_bound(items.rows(), items.capacity)
