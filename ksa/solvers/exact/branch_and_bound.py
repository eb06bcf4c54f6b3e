"""Several constraints: branch and bound for the proof, taking turns with the annealer."""

from ksa.devices.cpu import Cpu
from ksa.kernels import _native
from ksa.solvers.annealers.core_exchanges import (
    CHAIN_MOVES,
    CORE_CHAINS,
    ROUND_CHAINS,
    ExchangeAnnealer,
)
from ksa.solvers.forms.knapsack import Chosen
from ksa.solvers.forms.matrix import MatrixForm
from ksa.solvers.search import Search

# In the prover's units of work, each a nanosecond or two. Easy instances end before the annealer
# starts. It then gets more than half of the time, and later an eighth.
ANNEALING_FROM, EAGER_WORK = 1 << 23, 1 << 30
MOVE_WORK = 12  # and one for each row


class _Proof:
    def __init__(self, search: Search[MatrixForm], most_bytes: int) -> None:
        self._search, self._program = search, search.problem
        rounded = self._program.rounded(relax=True, keeps_equalities=True)
        self.prover = _native.Prover(rounded.native, not rounded.is_exact, most_bytes)
        self._shift = rounded.profit_shift
        self.best: Chosen | None = None
        self.profit = -1

    @property
    def is_open(self) -> bool:
        return self.profit < self._search.bound

    def offer(self, chosen: Chosen | None) -> None:
        if chosen is None or (profit := self._program.profit(chosen)) <= self.profit:
            return
        if self._program.admits(chosen):  # a choice from rounded numbers may not
            self.best, self.profit = chosen, profit
            self.prover.wanted = max(self.prover.wanted, (profit >> self._shift) + 1)

    def update(self) -> None:
        for flags in self.prover.take_found():
            self.offer(flags.view(bool))
        left = self.prover.bound
        left = left << self._shift if left >= self.prover.wanted else -1
        self._search.bound = min(self._search.bound, max(self.profit, left))
        self._search.report(self.profit)


def search_several(
    search: Search[MatrixForm], most_bytes: int, workers: int, most_work: int | None
) -> Chosen | None:
    """The best choice that it finds. With `most_work` it is only a first try, without annealing."""
    proof, cpu = _Proof(search, most_bytes), Cpu(workers)
    annealer, move_work = None, MOVE_WORK + len(search.problem.rows)
    with search.until_stopped():
        proof.update()
        while proof.is_open and search.stop == "finished" and not search.out_of_time():
            work = proof.prover.work
            if most_work is not None and work >= most_work:
                break
            if annealer is None and most_work is None and work >= ANNEALING_FROM:
                annealer = ExchangeAnnealer(search, cpu, 0, ROUND_CHAINS)
            due = min(3 * work // 2, EAGER_WORK + work // 8) // move_work
            if annealer and (cores := (due - annealer.moves) // CHAIN_MOVES // CORE_CHAINS) > 0:
                if proof.best is not None and proof.profit > annealer.profit:
                    annealer.offer(proof.best)
                annealer.advance(cores * CORE_CHAINS)
                proof.offer(annealer.best)
            elif not proof.prover.advance(workers):
                search.stop = "memory limit"
            proof.update()
    if proof.is_open and annealer is None:
        proof.offer(ExchangeAnnealer(search, cpu, 0, ROUND_CHAINS).best)  # its greedy start
    return proof.best
