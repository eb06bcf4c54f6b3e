"""This module rearranges the best plan, so that more of what is left is long enough to keep."""

import numpy as np

from ksa.engines.bins.form.packing import Packing, packing_form
from ksa.engines.bins.form.part import Part
from ksa.model.arithmetic import added, negated, repeated
from ksa.model.bins.measuring import kept_in, value_of
from ksa.model.bins.plan import Plan, joined, whole
from ksa.model.bins.stock import Bins
from ksa.model.checker import check
from ksa.model.decimals import Column
from ksa.model.sizes import Counts
from ksa.search.budget import Stopped
from ksa.search.state import Search

WORKS, LONGEST = (1 << 20, 1 << 23, 1 << 26), 1 << 60


def gather_offcuts(search: Search) -> None:
    model, bins, budget = search.model, search.model.bins, search.budget
    packing, best = search.built(packing_form), search.best
    if bins is None or bins.keep is None or packing is None or best is None or best.plan is None:
        return

    def poll() -> None:
        if budget.stop == "interrupted" or budget.seconds > budget.time_limit:
            raise Stopped("interrupted" if budget.stop == "interrupted" else "time limit")

    plan = best.plan
    for work in WORKS:
        share, parts = work // max(len(packing.parts), 1), []
        for part in packing.parts:
            own = packing.types.typed(plan, part.span)
            if not np.isin(own.kinds, part.kinds).all():  # a start may use a needless kind
                return
            own = own._replace(kinds=part.kinds.searchsorted(own.kinds))
            ends = packing.types.first_at, *_lengths(bins, packing, part)
            own = Plan(*part.strict.native.with_long_offcuts(own, *ends, share, poll))
            parts.append(packing.named(part, own))
        other = joined(parts)
        if (
            kept_in(bins, other) <= kept_in(bins, plan)
            or check(model, best.counts, None, other).faults
        ):
            return
        plan, search.best = other, best._replace(plan=other)
        search.keep(search.best, model.gain(value_of(bins, plan)))
        poll()


def _lengths(bins: Bins, packing: Packing, part: Part) -> tuple[Counts, int]:
    """Gives each kind's length and the least offcut, in units in which that edge is exact."""
    scale = added([Column(whole([0]), bins.sizes[0].places), repeated(bins.kerf, 1)])
    unit, keep = packing.types.first.unit, bins.keep or 0
    losses = [negated(repeated(number, 1)) for number in (bins.trim, keep)]
    least = min(max(scale.floor(keep) // unit, 1), LONGEST)
    rooms = (added([repeated(bins.kinds[at].capacities[0], 1), *losses]) for at in part.kinds)
    fullest = (max(min(scale.floor(room[0]) // unit, LONGEST), -1) for room in rooms)
    return whole([least + room for room in fullest]), least
