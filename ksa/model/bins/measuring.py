"""These functions measure a plan in the user's own numbers, and tell what is wrong with it."""

from collections.abc import Iterator

import numpy as np

from ksa.model.arithmetic import added, multiplied, negated, repeated
from ksa.model.bins.plan import Plan
from ksa.model.bins.stock import Bins
from ksa.model.decimals import Column, Number, column_of, in_full, total
from ksa.model.sizes import Counts


def used_in(bins: Bins, plan: Plan, limit: int = 0) -> Column:
    """Gives the sum of the pieces in each load, without any kerf or trim."""
    return Column(plan.sums(bins.sizes[limit].scaled), bins.sizes[limit].places)


def pieces_in(plan: Plan) -> Counts:
    return np.add.reduceat(plan.copies, plan.starts[:-1])


def room_in(bins: Bins, plan: Plan, limit: int = 0, has_a_last_cut: bool = False) -> Column:
    """Gives what each load leaves of its bin, which is below 0 if it does not fit."""
    capacities = column_of([kind.capacities[limit] for kind in bins.kinds], "the bins")
    losses = [used_in(bins, plan, limit)]
    if limit == 0 and (bins.kerf or bins.trim):
        cuts, loads = Column(pieces_in(plan) - (not has_a_last_cut)), len(plan.kinds)
        losses += [multiplied(cuts, repeated(bins.kerf, loads)), repeated(bins.trim, loads)]
    own = Column(capacities.scaled[plan.kinds], capacities.places)
    return added([own, *map(negated, losses)])


def left_in(bins: Bins, plan: Plan, limit: int = 0) -> Column:
    """Gives each load's offcut, which is what remains once its last piece has been cut off."""
    room = room_in(bins, plan, limit, has_a_last_cut=True)
    return Column(np.maximum(room.scaled, 0), room.places)


def kept_in(bins: Bins, plan: Plan) -> tuple[Number, float]:
    """Gives the length of all offcuts that are worth keeping, and a measure of how few they are."""
    left = left_in(bins, plan)
    kept = np.where(left.scaled >= left.ceiling(bins.keep or 0), left.scaled, 0)
    return left.number(total(kept, plan.times)), float(kept.astype(float) ** 2 @ plan.times)


def value_of(bins: Bins, plan: Plan) -> Number:
    if bins.into is None:
        costs = column_of([kind.cost for kind in bins.kinds], "the costs")
        return costs.number(total(costs.scaled, plan.uses(len(costs))))
    sums = used_in(bins, plan)
    largest = int(sums.scaled.max(initial=0))
    smallest = int(sums.scaled.min()) if plan.times.sum() >= bins.into else 0
    values = {"largest": largest, "smallest": smallest, "spread": largest - smallest}
    return sums.number(values[bins.aim])


def faults_of(bins: Bins, plan: Plan, wanted: Counts) -> Iterator[str]:
    """Tells how a plan fails to put so many copies of each item into the bins that there are."""
    placed = plan.counts(len(wanted))
    for item in np.flatnonzero(placed != wanted)[:1]:
        yield f"it places item {item} {placed[item]} times, not {wanted[item]}"
    if bins.into is not None:
        if (groups := plan.times.sum()) > bins.into:
            yield f"it has {groups} groups, not {bins.into}"
        return
    for limit, title in enumerate(bins.titles):
        room = room_in(bins, plan, limit)
        for load in np.flatnonzero(room.scaled < 0)[:1]:
            yield f"its bin {load + 1} is over its {title} by {in_full(negated(room)[load])}"
    for kind, uses in zip(bins.kinds, plan.uses(len(bins.kinds)).tolist(), strict=True):
        if kind.quantity is not None and uses > kind.quantity:
            yield f"it uses {uses} of the {kind.quantity} bins {kind.name!r}"
    if bins.materials is not None:
        own = bins.materials.of_items[plan.items]
        taken = np.array([-1 if kind.material is None else kind.material for kind in bins.kinds])
        expected = np.where(taken[plan.kinds] < 0, own[plan.starts[:-1]], taken[plan.kinds])
        if (own != expected[plan.owners]).any():
            yield f"one of its bins holds an item of another {bins.materials.title}"
