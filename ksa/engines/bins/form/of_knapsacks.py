"""This module states several knapsacks as bins, where an item that is left out costs its profit."""

from collections.abc import Callable

import numpy as np

from ksa.engines.bins.form.limits import Limit
from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import SUM_BITS
from ksa.engines.bins.form.types import Types
from ksa.engines.bins.form.units import Units
from ksa.errors import Infeasible
from ksa.lowering.bin_rows import bin_rows
from ksa.lowering.placements import copies_in
from ksa.model.bins.plan import whole
from ksa.model.bins.rules import Together
from ksa.model.bins.stock import MOST_PIECES
from ksa.model.decimals import total
from ksa.model.model import Features, Model

KNAPSACKS_AS_BINS: Features = frozenset(
    {"knapsacks", "minimizing", "copies", "unlimited", "picks", "rule for each bin"}
)


def part_of_knapsacks(model: Model, poll: Callable[[], None]) -> tuple[Types, Part, int] | None:
    """Gives the types, the part, and the gain if nothing is left out; or None if it cannot."""
    assert model.knapsacks is not None
    (column, capacities), (fewest, most) = model.knapsacks, model.ranges()
    blocks, sets = list(bin_rows(model)), [r for r in model.bin_rules if isinstance(r, Together)]
    is_plain = all(block.is_monotone for block in blocks) and column.scaled.min(initial=0) >= 0
    if not is_plain or min(capacities) < 0 or any(most[rule.items].max() > 1 for rule in sets):
        return None
    is_useful = model.gains > 0
    for rule in sets:
        is_useful[rule.items] = True
    fitting = copies_in(model, max(capacities), blocks).astype(object) * len(capacities)
    wanted = whole(np.minimum(np.where(is_useful, most, fewest), fitting))
    if wanted.sum(dtype=float) > MOST_PIECES or total(abs(model.gains), wanted) >> SUM_BITS:
        return None

    units = Units(model, wanted)
    gains, forced = whole(units.summed(model.gains * (wanted > 0))), fewest.copy()
    forced[units.joined] = 0
    forced[units.leaders[units.joined[fewest[units.joined] > 0]]] = 1
    if (forced > units.demands).any():
        raise Infeasible
    units.demands = np.where(gains > 0, units.demands, forced)
    rooms = sorted(set(map(column.floor, capacities)))
    own_type = np.where(forced > 0, np.arange(len(model)), -1)
    types = Types(units, [Limit(column.scaled, rooms)], blocks, poll, [-gains, own_type])
    if not types.is_exact or not len(types.demands):
        return None
    stock = np.bincount([rooms.index(column.floor(capacity)) for capacity in capacities])
    span, kinds = slice(0, len(types.demands)), np.arange(len(rooms))
    optional = types.demands - forced[types.examples]
    penalties = gains[types.examples] * (optional > 0)
    unit = max(int(np.gcd.reduce(penalties)), 1)
    part = Part(types.problems(span, kinds, 0 * stock, stock), span, kinds, unit)
    part.optional, part.penalties = optional, penalties // unit
    part.cutoff = int(part.penalties @ optional) + 1
    return types, part, int(gains[types.examples] @ types.demands)
