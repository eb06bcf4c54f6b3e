"""Several constraints: branch and bound for the proof, taking turns with the annealer."""

import numpy as np

from ksa.devices.cpu import Cpu
from ksa.engines.annealers.core_exchanges import (
    CHAIN_MOVES,
    CORE_CHAINS,
    ROUND_CHAINS,
    ExchangeAnnealer,
)
from ksa.engines.cp_sat.engine import has_cp_sat
from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.matrix import MatrixForm
from ksa.engines.forms.zero_one import Forms
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.choices import Choice
from ksa.search.counts import CLASH
from ksa.search.engine import Engine
from ksa.search.state import Search

# In the prover's units of work, each a nanosecond or two. Easy instances end before the annealer
# starts. It then gets more than half of the time, and later an eighth.
ANNEALING_FROM, EAGER_WORK = 1 << 23, 1 << 30
SPARSE_SHARE = 6
MOVE_WORK = 12  # and one for each row
# It settles most rules before CP-SAT has even loaded. After this much work, CP-SAT takes over.
FIRST_TRY_WORK, FIRST_TRY_WORK_PER_CELL = 1 << 23, 200
PATIENCE_WITH_CAPACITIES = 4
# The prover's copies of the matrix and the annealer's; and the two tableaus that the prover starts
# with, which it counts itself from then on.
BYTES_PER_CELL, FIRST_BYTES_PER_CELL, BYTES_PER_ITEM = 32, 16, 200


class _Proof:
    def __init__(self, form: MatrixForm, search: Search) -> None:
        self._form, self._search, budget = form, search, search.budget
        rounded = form.rounded(relax=True, keeps_equalities=True)
        limits = budget.free_bytes, budget.poll_set_up
        self.prover = _native.Prover(rounded.native, not rounded.is_exact, *limits)
        self._shift = rounded.profit_shift
        self.best: Chosen | None = None
        self.profit = -1
        if search.best is not None:
            self.offer(form.chosen(search.best.counts))

    def offer(self, chosen: Chosen | None) -> None:
        form = self._form
        if chosen is None or (profit := form.profit(chosen)) <= self.profit:
            return
        if form.admits(chosen):  # a choice from rounded numbers may not
            self.best, self.profit = chosen, profit
            self.prover.wanted = max(self.prover.wanted, (profit >> self._shift) + 1)
            self._search.keep(Choice(form.counts(chosen)), form.gain(profit))

    def update(self) -> None:
        for flags in self.prover.take_found():
            self.offer(flags.view(bool))
        left = self.prover.bound
        left = left << self._shift if left >= self.prover.wanted else -1
        if (bound := max(self.profit, left)) < 0:
            raise Infeasible(CLASH)
        self._search.tighten(self._form.gain(bound))
        self._search.report()


def _held_bytes(form: MatrixForm) -> int:
    return BYTES_PER_CELL * form.cells + BYTES_PER_ITEM * len(form)


def _is_sparse(form: MatrixForm) -> bool:
    """Then CP-SAT's cuts prove more, and tempering finds more."""
    terms = sum(np.count_nonzero(one.column.scaled) for one in form.model.constraints)
    return bool(terms * SPARSE_SHARE < len(form.model) * len(form.model.constraints))


def _takes(forms: Forms) -> MatrixForm | None:
    if (form := forms.matrix) is None or not form.rows:
        return None
    fits = forms.budget.admits(_held_bytes(form) + FIRST_BYTES_PER_CELL * form.cells)
    return form if fits else None


def _run(form: MatrixForm, search: Search) -> None:
    budget = search.budget
    search.threads = budget.workers
    search.tighten(form.gain(form.bound()))
    budget.claim(_held_bytes(form))
    proof = _Proof(form, search)
    proof.update()
    if (form.model.has_only_capacities and not _is_sparse(form)) or not has_cp_sat():
        _with_the_annealer(proof, form, search)
    else:
        _first_try(proof, form, search)
    budget.release(_held_bytes(form))


def _advance(proof: _Proof, search: Search) -> None:
    if not proof.prover.advance(search.budget.workers):
        search.budget.stop = "memory limit"
    proof.update()


def _with_the_annealer(proof: _Proof, form: MatrixForm, search: Search) -> None:
    budget, annealer, move_work = search.budget, None, MOVE_WORK + len(form.rows)
    while not search.is_proven and not budget.is_spent():
        work = proof.prover.work
        if annealer is None and work >= ANNEALING_FROM:
            annealer = ExchangeAnnealer(form, budget, Cpu(budget.workers), 0, ROUND_CHAINS)
        due = min(3 * work // 2, EAGER_WORK + work // 8) // move_work
        if annealer and (cores := (due - annealer.moves) // CHAIN_MOVES // CORE_CHAINS) > 0:
            if proof.best is not None and proof.profit > annealer.profit:
                annealer.offer(proof.best)
            annealer.advance(cores * CORE_CHAINS)
            proof.offer(annealer.best)
            proof.update()
        else:
            _advance(proof, search)


def _first_try(proof: _Proof, form: MatrixForm, search: Search) -> None:
    """Leaves the next engine only the copies that the relaxation cannot decide."""
    budget, most_work = search.budget, FIRST_TRY_WORK + FIRST_TRY_WORK_PER_CELL * form.cells
    most_work *= PATIENCE_WITH_CAPACITIES if form.model.has_only_capacities else 1
    while not search.is_proven and proof.prover.work < most_work and not budget.is_spent():
        _advance(proof, search)
    if not search.is_proven and budget.stop == "finished":
        proof.offer(ExchangeAnnealer(form, budget, Cpu(1), 0, ROUND_CHAINS).best)  # its start
        if proof.best is not None:
            search.narrow(form.narrowed(proof.profit))


BRANCH_AND_BOUND = Engine("branch-and-bound", _takes, _run)
