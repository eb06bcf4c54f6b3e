"""This module names a piece that fits no bin, or stock that is too little, and what is missing."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from ksa.analysis.bins.packing import search_bins
from ksa.errors import Infeasible
from ksa.instance import Instance
from ksa.model.arithmetic import added, negated, repeated
from ksa.model.bins.stock import BinKind, Bins
from ksa.model.decimals import Column, Number, column_of, total
from ksa.model.sizes import Mask, Positions
from ksa.search.budget import Budget
from ksa.search.state import Search
from ksa.table import label_of

EXPLAINING_SECONDS, MOST_NAMED = 2.0, 3


def refuse_misfits(instance: Instance, budget: Budget) -> None:
    """Raises Infeasible if some piece fits no bin, even alone."""
    bins = instance.model.bins
    if bins is None or bins.into or any(size.scaled.min(initial=0) < 0 for size in bins.sizes):
        return
    (items,) = instance.model.ranges()[1].nonzero()
    kinds = [kind for kind in bins.kinds if kind.quantity != 0]
    for kind in sorted(kinds, key=lambda kind: kind.capacities, reverse=True):
        if len(items):
            budget.poll_set_up()
            fits = _is_for(bins, kind, items)
            for column, room in zip(bins.sizes, _rooms(bins, kind), strict=True):
                fits &= column.scaled[items] <= column.floor(room)
            items = items[~fits]
    if len(items):
        raise Infeasible(f"{instance.name} has no plan: {_misfit(instance, bins, kinds, items)}")


def _rooms(bins: Bins, kind: BinKind) -> tuple[Number, ...]:
    return _less(kind.capacities[0], bins.trim), *kind.capacities[1:]


def _less(number: Number, other: Number) -> Number:
    return added([repeated(number, 1), negated(repeated(other, 1))])[0]


def _is_for(bins: Bins, kind: BinKind, items: Positions) -> Mask:
    if bins.materials is None or kind.material is None:
        return np.ones(len(items), dtype=bool)
    return np.asarray(bins.materials.of_items[items] == kind.material)


def _misfit(instance: Instance, bins: Bins, kinds: list[BinKind], items: Positions) -> str:
    first = int(items[bins.sizes[0].scaled[items].argmax()])
    others = items[items != first].tolist()
    label, *labels = (
        label_of(item, instance.names, instance.source.table)
        for item in [first, *others[:MOST_NAMED]]
    )
    more = f" and {len(others) - len(labels):,} more" * (len(others) > len(labels))
    too = f" (nor do{'es' * (len(others) == 1)} {', '.join(labels)}{more})" * bool(others)
    if not (own := [kind for kind in kinds if _is_for(bins, kind, np.array([first]))[0]]):
        which = ""
        if materials := bins.materials:
            which = f" of the {materials.title} {materials.labels[materials.of_items[first]]!r}"
        return f"{label} fits no bin{too}, since there is no stock{which}; add some"

    def worst_excess(kind: BinKind) -> tuple[Fraction, int, BinKind]:
        pairs = enumerate(zip(bins.sizes, _rooms(bins, kind), strict=True))
        sizes = ((Fraction(size[first]), Fraction(room), at) for at, (size, room) in pairs)
        return *max(((size - room) / (size or 1), at) for size, room, at in sizes), kind

    _, limit, kind = min(map(worst_excess, own), key=lambda found: found[0])
    title, size, room = bins.titles[limit], bins.sizes[limit][first], _rooms(bins, kind)[limit]
    show = instance.source.notation(title).show
    nearest = "a bin" if kind.name is None else f"the largest, {kind.name!r},"
    return (
        f"{label} fits no bin{too}: its {title} is {show(size)}, which is "
        f"{show(_less(size, room))} more than the {show(room)} that {nearest} holds"
        f"{' after the trim' * bool(bins.trim and not limit)}; use a larger bin, or leave it out"
    )


def lack_of_stock(instance: Instance, budget: Budget) -> str | None:
    """Tells which further bins would do. It gives None where more stock would not help."""
    model, bins = instance.model, instance.model.bins
    if bins is None or all(kind.quantity is None for kind in bins.kinds):
        return None
    scarce = [kind for kind in bins.kinds if kind.quantity is not None]
    size = bins.sizes[0]
    free = (kind._replace(cost=0) for kind in bins.kinds)
    further = (k._replace(quantity=None, cost=max(size.floor(k.capacities[0]), 1)) for k in scarce)
    wider = replace(bins, kinds=(*free, *further), aim="cost", keep=None)
    nothing = Column(model.objective.scaled)
    search = Search(replace(model, objective=nothing, bins=wider), budget.part(EXPLAINING_SECONDS))
    try:
        search_bins(search)
    except Infeasible:
        return None
    if search.best is None or search.best.plan is None:
        return (
            None if model.bin_rules else f"the stock is too little{_sums(instance, bins)}; add some"
        )
    uses = search.best.plan.uses(len(wider.kinds))[len(bins.kinds) :].tolist()
    lacking = [(kind, count) for kind, count in zip(scarce, uses, strict=True) if count]
    listed = " and ".join(f"{count:,} more of {kind.name!r}" for kind, count in lacking[:10])
    rules = " under these rules" * bool(model.bin_rules)
    return f"the stock is too little{rules}{_sums(instance, bins)}; {listed} would do"


def _sums(instance: Instance, bins: Bins) -> str:
    """Tells by how much the pieces exceed all their stock together, if they do."""
    wanted, materials = instance.model.ranges()[1], bins.materials
    named = {kind.material for kind in bins.kinds} - {None}
    for material in [*named, None]:
        kinds = [k for k in bins.kinds if material is None or k.material in (None, material)]
        if any(kind.quantity is None for kind in kinds):
            continue
        copies, which = wanted, ""
        if materials and material is not None:
            copies = wanted * (materials.of_items == material)
            which = f" of {materials.labels[material]!r}"
        quantities = np.array([kind.quantity for kind in kinds])
        for limit, (title, column) in enumerate(zip(bins.titles, bins.sizes, strict=True)):
            rooms = column_of([_rooms(bins, kind)[limit] for kind in kinds], "the bins")
            need = column.number(total(column.scaled, copies))
            have = rooms.number(total(rooms.scaled, quantities))
            if need > have:
                show = instance.source.notation(title).show
                return (
                    f": the pieces{which} have a {title} of {show(need)} in all, which is "
                    f"{show(_less(need, have))} more than the stock's {show(have)}"
                )
    return ""
