"""This module searches a model whose items must all go into bins or groups."""

from ksa.engines.bins.certificate import certificate_of
from ksa.engines.bins.engines import BIN_ENGINES
from ksa.engines.bins.form.packing import packing_form
from ksa.engines.bins.form.units import Units
from ksa.engines.bins.offcuts import gather_offcuts
from ksa.model.bins.measuring import value_of
from ksa.model.decimals import total
from ksa.model.model import Model
from ksa.search.budget import Stopped
from ksa.search.scheduler import Scheduler
from ksa.search.state import Search

NO_PROOF = "it has too many pieces, sizes or digits for a full search; plan a part, or round them"


def plain_bound(model: Model) -> int:
    """Bounds the gain before any search."""
    assert model.bins is not None
    return 0 if model.minimizes else total(model.bins.sizes[0].scaled, model.ranges()[1])


def search_bins(search: Search) -> None:
    model, budget = search.model, search.budget
    bins = model.bins
    assert bins is not None
    search.tighten(plain_bound(model))
    if search.start is not None and search.start.plan is not None:
        groups = min(bins.into or 0, Units(model, model.ranges()[1]).demands.sum())
        if search.start.plan.times.sum() < groups:
            search.remark = "the start was only a hint, since it leaves a group empty"
        else:
            search.keep(search.start, model.gain(value_of(bins, search.start.plan)))
    Scheduler(search, BIN_ENGINES).run()
    if budget.stop == "finished" and not search.is_proven:
        if (packing := search.built(packing_form)) and packing.lacked_memory:
            budget.note(Stopped("memory limit"))
        else:
            search.note = NO_PROOF
    if search.best is not None and bins.into is None:
        with budget.until_stopped():
            search.certificate = certificate_of(search)
        with budget.until_stopped():
            gather_offcuts(search)
