"""This module builds the parts of a model whose items must all go into bins or groups."""

from collections.abc import Callable

import numpy as np

from ksa.engines.bins.form.limits import Limit, own_limits, without_negatives
from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import SUM_BITS, Goal
from ksa.engines.bins.form.types import Types
from ksa.engines.bins.form.units import Units
from ksa.errors import Infeasible
from ksa.lowering.bin_rows import BinRows, bin_rows
from ksa.model.bins.plan import whole
from ksa.model.bins.stock import Bins, Materials
from ksa.model.decimals import total
from ksa.model.model import Model
from ksa.model.sizes import Counts, Positions

MOST_COMPARED_KINDS = 500


def parts_of_bins(model: Model, poll: Callable[[], None]) -> tuple[Types, list[Part]]:
    bins = model.bins
    assert bins is not None
    units, blocks = Units(model, model.ranges()[1]), list(bin_rows(model))
    if bins.into is not None:
        return _groups(bins, bins.into, units, blocks, poll)
    limits: list[Limit] = []
    for limit in own_limits(bins):
        limit, rules = without_negatives(limit, units.wanted)
        limits, blocks = [*limits, limit], blocks + rules
    materials = bins.materials
    if materials and (materials.of_items != materials.of_items[units.leaders]).any():
        raise Infeasible
    if materials and share_a_kind(bins):
        limits += _limits_of_materials(bins, materials, units.wanted)
        blocks, materials = [*blocks, _one_material(materials)], None
    part_of = materials and materials.of_items
    types = Types(units, limits, blocks, poll, part_of=part_of)
    codes = 0 * types.examples if part_of is None else part_of[types.examples]
    found, starts = np.unique(codes, return_index=True)
    taken = whole([-1 if kind.material is None else kind.material for kind in bins.kinds])
    parts = []
    for code, span in zip(found, map(slice, starts, [*starts[1:], len(codes)]), strict=True):
        poll()
        kinds = np.flatnonzero((taken < 0) | (taken == code) | (materials is None))
        parts.append(_part(model, bins, types, span, kinds))
        _refuse_misfits(parts[-1], types, poll)
    return types, parts


def share_a_kind(bins: Bins) -> bool:
    """Tells whether the materials compete for a kind, so that they cannot be planned one by one."""
    is_shared = (kind.material is None and kind.quantity for kind in bins.kinds)
    return bins.materials is not None and any(is_shared)


def _one_material(materials: Materials) -> BinRows:
    items = np.arange(len(materials.of_items))
    return BinRows("", 1, 0 * items, items, np.ones_like(items), None, 1, materials.of_items)


def _limits_of_materials(bins: Bins, materials: Materials, wanted: Counts) -> list[Limit]:
    """Gives the kinds that take only one material no room for the others."""
    everything = int(wanted.sum())
    return [
        Limit(
            whole(materials.of_items != own),
            [everything * (kind.material != own) for kind in bins.kinds],
        )
        for own in sorted({kind.material for kind in bins.kinds if kind.material is not None})
    ]


def _part(model: Model, bins: Bins, types: Types, span: slice, kinds: Positions) -> Part:
    pieces, own = int(types.demands[span].sum()), [bins.kinds[at] for at in kinds.tolist()]
    stock = whole([pieces if one.quantity is None else min(one.quantity, pieces) for one in own])
    costs = np.array([model.objective.floor(kind.cost) for kind in own], dtype=object)
    stock[(types.capacities[kinds] < 0).any(axis=1)] = 0
    is_kept = (stock > 0) & ~_is_outdone(types.capacities[kinds], costs, stock == pieces)
    kinds, costs, stock = kinds[is_kept], costs[is_kept], stock[is_kept]
    if not len(kinds):
        raise Infeasible
    unit = max(int(np.gcd.reduce(costs)), 1)
    unit <<= max((total(costs, stock) // unit).bit_length() - SUM_BITS, 0)
    return Part(types.problems(span, kinds, whole(costs // unit), stock), span, kinds, unit)


def _refuse_misfits(part: Part, types: Types, poll: Callable[[], None]) -> None:
    """Raises Infeasible if the rules bar a unit even from a bin of its own."""
    sizes = part.loose.sizes
    for capacities in part.loose.capacities[np.argsort(-part.loose.capacities[:, 0])]:
        if len(sizes):
            poll()
            sizes = sizes[(sizes > capacities).any(axis=1)]
    if len(sizes) or types.rules.bars_any(types.examples[part.span]):
        raise Infeasible


def _is_outdone(capacities: Counts, costs: Counts, is_endless: Counts) -> Counts:
    """Tells for each kind whether an endless one is as large and cheaper."""
    if not 1 < len(costs) <= MOST_COMPARED_KINDS:
        return np.zeros(len(costs), dtype=bool)
    holds = (capacities[:, None] >= capacities).all(axis=2) & is_endless[:, None]
    return np.asarray((holds & (costs[:, None] < costs)).any(axis=0))


def _groups(
    bins: Bins, into: int, units: Units, blocks: list[BinRows], poll: Callable[[], None]
) -> tuple[Types, list[Part]]:
    sizes = bins.sizes[0].scaled
    limit = Limit(sizes, [2 * total(sizes, units.wanted)])
    types = Types(units, [limit], blocks, poll, is_split=True)
    if not (pieces := int(types.demands.sum())):
        return types, []
    if types.capacities.min() < 0:
        raise Infeasible
    span, kinds, goal = slice(0, len(types.demands)), whole([0]), Goal[bins.aim.upper()]
    problems = types.problems(span, kinds, whole([0]), whole([min(into, pieces)]))
    if into <= pieces:
        part = Part(problems, span, kinds, types.first.unit, goal)
    else:  # the smallest group is empty, whatever is done
        unit = 0 if goal is Goal.SMALLEST else types.first.unit
        part = Part(problems, span, kinds, unit, Goal.LARGEST)
    _refuse_misfits(part, types, poll)
    part.slack = 0 if types.first.low is types.first.high else pieces
    return types, [part]
