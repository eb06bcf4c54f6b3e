"""This module lists all that fills a bin: its own limits, and the rules that act like one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ksa.engines.bins.form.problem import SUM_BITS
from ksa.engines.bins.form.units import Units
from ksa.lowering.bin_rows import BinRows
from ksa.model.arithmetic import added, added_up, negated, repeated
from ksa.model.bins.plan import whole
from ksa.model.bins.stock import Bins
from ksa.model.decimals import Integers, total
from ksa.model.sizes import Counts

MOST_FROM_RULES, BLEND_BITS = 12, 16


class Limit(NamedTuple):
    """Holds a size for each item and a capacity for each kind, in exact numbers of one scale."""

    sizes: Integers
    capacities: list[int]


class Dimension(NamedTuple):
    """Holds a limit in short numbers. Where that took rounding, the true sizes lie between two."""

    low: Counts  # for each unit
    high: Counts
    capacities: Counts  # -1 for a kind that holds nothing
    unit: int


def own_limits(bins: Bins) -> Iterator[Limit]:
    """Yields the bins' limits. Each piece takes a kerf with it, and so each bin gains one."""
    for at, column in enumerate(bins.sizes):
        rooms = [repeated(kind.capacities[at], 1) for kind in bins.kinds]
        if at == 0 and (bins.kerf or bins.trim):
            column = added([column, repeated(bins.kerf, len(column))])
            change = repeated(bins.kerf, 1), negated(repeated(bins.trim, 1))
            rooms = [added([room, *change]) for room in rooms]
        yield Limit(column.scaled, [column.floor(room[0]) for room in rooms])


def without_negatives(limit: Limit, wanted: Counts) -> tuple[Limit, list[BinRows]]:
    """Gives a looser limit if a size is below 0, and then the true one as a rule."""
    if limit.sizes.min(initial=0) >= 0:
        return limit, []
    (capacity,), (items,) = limit.capacities, limit.sizes.nonzero()
    rule = BinRows("", 1, 0 * items, items, limit.sizes[items], None, capacity)
    relief = total(np.minimum(limit.sizes, 0), wanted)
    return Limit(np.maximum(limit.sizes, 0), [capacity - relief]), [rule]


def limits_among(
    blocks: Sequence[BinRows], items: int, kinds: int
) -> tuple[list[Limit], list[BinRows]]:
    """Takes out the rules that are plain limits on a sum, and gives them and the rest."""
    limits, rest = list[Limit](), []
    for block in blocks:
        is_a_sum = block.size == 1 and block.tags is None and block.amounts.min(initial=0) >= 0
        if is_a_sum and block.most is not None and len(limits) < MOST_FROM_RULES:
            limits.append(Limit(added_up(block.amounts, block.items, items), [block.most] * kinds))
            block = block._replace(most=None)
        if block.most is not None or not block.is_monotone:
            rest.append(block)
    return limits, rest


def shortened(limit: Limit, units: Units) -> Dimension:
    sizes = units.summed(limit.sizes) * (units.demands > 0)
    unit, everything = max(int(np.gcd.reduce(sizes)), 1), total(sizes, units.demands)
    shift = max((everything // unit).bit_length() - SUM_BITS + 1, 0)
    if unit << shift >> 62:
        sizes = sizes.astype(object)
    unit <<= shift
    low = high = whole(sizes // unit) if unit > 1 else whole(sizes)
    ceiling = everything // unit + (int(units.demands.sum()) if shift else 0)
    capacities = whole([max(min(capacity // unit, ceiling), -1) for capacity in limit.capacities])
    if shift:  # a piece that just fits must still do so
        high = np.maximum(low, np.minimum(whole(-(-sizes // unit)), capacities.max(initial=0)))
    return Dimension(low, high, capacities, unit)


def blended(dimensions: Sequence[Dimension], demands: Counts) -> Dimension:
    """Gives one size that follows from all the others, in which the tightest weigh the most."""
    sizes, capacities = 0 * dimensions[0].low, 0 * dimensions[0].capacities
    rooms = [max(int(one.capacities.max(initial=0)), 1) for one in dimensions]
    needs = [float(one.low @ demands) / room for one, room in zip(dimensions, rooms, strict=True)]
    spare_bits = SUM_BITS - int(sum(needs) + len(needs) + demands.sum()).bit_length() - 2
    bits = max(min(BLEND_BITS, spare_bits // 2), 1)
    for one, room, need in zip(dimensions, rooms, needs, strict=True):
        shift = max(room.bit_length() - bits, 0)
        factor = round((4**bits >> 6) * (need / (max(needs) or 1)) ** 2 / (room >> shift))
        sizes = sizes + (np.minimum(one.low, room) >> shift) * factor
        capacities = capacities + (np.maximum(one.capacities, 0) >> shift) * factor
    return Dimension(sizes, sizes, capacities, 1)
