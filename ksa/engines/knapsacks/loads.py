"""Several small knapsacks under any rules: branch and bound over their possible loads."""

from dataclasses import replace
from functools import partial

import numpy as np

from ksa.engines.forms.bundles import Chosen
from ksa.engines.forms.matrix import MatrixForm, rows_needed
from ksa.engines.forms.zero_one import Forms
from ksa.engines.knapsacks.loads_form import LoadsForm, loads_form
from ksa.engines.knapsacks.splitting import has_usual_knapsacks, packing_of
from ksa.errors import Infeasible
from ksa.kernels import _native
from ksa.model.linear import Positions
from ksa.search.budget import Budget
from ksa.search.counts import CLASH
from ksa.search.engine import Engine
from ksa.search.state import Search

MOST_ITEMS = 200
FEW_CELLS, MANY_CELLS = 500_000, 4_000_000
WORK_PER_CELL = 250  # in the prover's units


def _takes(forms: Forms) -> Positions | None:
    """Each copy that may be packed."""
    model = forms.model
    if not has_usual_knapsacks(forms) or rows_needed(replace(model, knapsacks=None)) is None:
        return None
    stock = packing.stock if (packing := packing_of(forms)) else forms.counts.most
    if not 0 < stock.sum(dtype=float) <= MOST_ITEMS:
        return None
    return np.repeat(np.arange(len(stock)), stock)


def _run(most_cells: int, items: Positions, search: Search) -> None:
    model, budget = search.forms.model, search.budget
    assert model.knapsacks
    most = int(model.knapsacks.weights.scaled[items].sum())
    rooms = np.array([min(model.knapsacks.weights.floor(room), most) for room in model.capacities])
    least = None if search.best is None else int(search.gain) + 1
    if (loads := loads_form(model, items, rooms, least, most_cells, budget)) is None:
        return
    try:
        with budget.if_memory_allows():
            _prove(loads, MatrixForm(loads.model, budget), WORK_PER_CELL * most_cells, search)
    except Infeasible:
        if search.best is None:
            raise
        search.tighten(int(search.gain))


def _prove(loads: LoadsForm, form: MatrixForm, most_work: int, search: Search) -> None:
    """Raises Infeasible once nothing better is left."""
    budget, own = search.budget, Budget(search.budget.seconds_left / 4)

    def keep(flags: Chosen) -> None:
        choice = loads.choice(np.flatnonzero(form.counts(flags)))
        search.keep(choice, search.forms.counts.gain(choice.counts))

    if not form.rows:
        keep(np.ones(len(form), dtype=bool))
        raise Infeasible(CLASH)
    if not (rounded := form.rounded(relax=True, keeps_equalities=True)).is_exact:
        return
    prover = _native.Prover(rounded.native, False, budget.free_bytes, budget.poll_set_up)
    if search.best is not None:
        prover.wanted = max(0, (int(search.gain) - form.packed_profit) // form.profit_unit + 1)
    while prover.bound >= prover.wanted:
        search.tighten(int(max(form.gain(prover.bound), search.gain)))
        search.report()
        if prover.work > most_work or budget.is_spent() or own.is_spent():
            return
        if not prover.advance(budget.workers):
            return
        for flags in prover.take_found():
            keep(flags.view(bool))
    raise Infeasible(CLASH)


FEW_LOADS = Engine("multiple-knapsack", _takes, partial(_run, FEW_CELLS))
MANY_LOADS = Engine("multiple-knapsack", _takes, partial(_run, MANY_CELLS))
