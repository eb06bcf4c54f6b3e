"""This module holds a model as the arrays of kernels/tempering/landscape.h.

Their numbers are rounded, and only guide the search.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ksa.devices.cpu import aligned_bytes
from ksa.engines.annealers.landscape.layout import BLOCK, Arrays, Floats, Layout
from ksa.engines.annealers.landscape.link_arrays import link_arrays, pair_arrays
from ksa.engines.annealers.landscape.row_arrays import (
    MOST_SPARSE_LEVEL,
    SPARSE_LEVEL,
    RowArrays,
    levels_of,
)
from ksa.engines.annealers.landscape.rows import Rows
from ksa.engines.annealers.landscape.units import Units
from ksa.engines.forms.sparse import SparseForm
from ksa.engines.forms.start import Start
from ksa.kernels import _native
from ksa.lowering.shortening import Longs
from ksa.model.choices import Choice
from ksa.model.pairs import Pairs
from ksa.model.sizes import Mask
from ksa.search.budget import Budget

FIRST_SOFTNESS = 2**16
GAIN, MOST_GAIN = 2**19, 2**29  # a typical one, and a unit's with its pairs and linked units
BYTES_PER_LINK, BYTES_PER_PAIR = 100, 150
FEWEST_LAYERING_ROWS = 4


class Landscape:
    def __init__(self, form: SparseForm, start: Start, budget: Budget) -> None:
        self._units = units = Units(form, budget)
        self._rows = rows = Rows(form, units, budget)
        budget.claim(BYTES_PER_LINK * (len(units.needs) + len(rows.rivals)))
        budget.claim(BYTES_PER_PAIR * len(units.pairs.first))
        is_part = self._parts()
        # Those that are worth trying lie together, and so do those that are not.
        self._layout = layout = Layout(np.lexsort((-start.reduced_gains[units.owners], is_part)))
        self.size, ranks = layout.size, layout.ranks
        budget.poll_set_up()
        rivals, needs = ranks[rows.rivals], ranks[units.needs]
        links = [np.concatenate([rivals, rivals[:, ::-1]]), needs, needs[:, ::-1]]
        every_link = np.concatenate(links)
        gains, pairs = self._scaled_gains(every_link)
        degree = int(np.bincount(every_link[:, 0]).max(initial=0))
        by_row = RowArrays(rows, layout, degree, budget)
        self.typical_level, self.dense_rows = by_row.typical_level, by_row.dense
        # Many dense rows make a barrier between choices of different sizes.
        self.has_layers = by_row.dense >= FEWEST_LAYERING_ROWS and not (degree or units.knapsacks)
        self.other_rows = by_row.sparse + 1 + units.knapsacks

        needed, active = np.bincount(needs[:, 0]), max(1, -(-int((~is_part).sum()) // BLOCK))
        reach = min(active, max(1, len(needs) // max(2 * int(np.count_nonzero(needed)), 1)))
        self.move_cost = (1 + by_row.dense // 8) * (2 * reach - 1)  # roughly, in the cheapest moves
        sizes = [self.size // BLOCK, active, by_row.dense, by_row.sparse, units.knapsacks, reach]
        sizes += [16 + 2 * needed.max(initial=0), len(pairs.first) > 0, degree > 0]
        weights, knapsack_scale = layout.of(units.weights), _knapsack_scale(abs(units.weights))
        self.arrays: Arrays = {
            "sizes": np.array(sizes, dtype=np.uint32),
            "can_add": layout.masks(~is_part),
            "can_drop": layout.masks(~rows.is_locked),
            "parts": layout.masks(is_part),
            "merits": gains if len(pairs.first) else layout.of(units.gains),
            **by_row.dense_arrays(gains),
            **self._limits(by_row, form.capacities, knapsack_scale, start.prices),
            **by_row.sparse_arrays(),
            **link_arrays(links, self.size, budget),
            **pair_arrays(pairs, self.size, budget),
            "knapsack_weights": weights,
            "knapsack_levels": levels_of(weights, knapsack_scale),
        }

    def packed(self) -> NDArray[np.uint8]:
        """Packs all arrays into one buffer, each at a multiple of 64 bytes."""
        ends = np.cumsum([0, *(-(-array.nbytes // 64) * 64 for array in self.arrays.values())])
        memory = aligned_bytes(int(ends[-1]))
        for array, first in zip(self.arrays.values(), ends.tolist(), strict=False):
            memory[first : first + array.nbytes] = array.ravel().view(np.uint8)
        return memory

    def choice(self, places: NDArray[np.int32]) -> Choice:
        return self._units.choice(places[self._layout.ranks].astype(np.int64))

    def places(self, choice: Choice | None) -> NDArray[np.int32]:
        """Gives the units' places at the start.

        They keep the rules between items if the choice does.
        """
        places, (groups, members, _) = self._units.places(choice), self._rows.closed_groups
        if choice is None:
            by_rank = np.lexsort((self._layout.ranks[members], groups))
            places[members[by_rank][np.unique(groups, return_index=True)[1]]] = 1
        return self._layout.of(places).astype(np.int32)

    def _parts(self) -> Mask:
        """Marks the units that are of no use but to those that need them."""
        units, terms = self._units, self._rows.terms
        is_part = np.zeros(len(units), dtype=bool)
        is_part[units.needs[:, 1]] = True
        is_part[terms.units[terms.weights < 0]] = False
        for side in units.pairs[:2]:
            is_part[side[units.pairs.amounts > 0]] = False
        is_part &= (units.gains <= 0) & (units.weights >= 0) & ~self._rows.is_locked
        return is_part

    def _scaled_gains(self, links: Longs) -> tuple[Longs, Pairs]:
        """Gives the gains and the pairs scaled by a power of two, so that short ones stay exact."""
        gains, amounts = self._layout.of(self._units.gains), self._units.pairs.amounts
        first, second = (self._layout.ranks[side] for side in self._units.pairs[:2])
        sizes = abs(gains).astype(float)
        pulls = np.bincount(np.append(first, second), np.tile(abs(amounts), 2), self.size)
        reach = (sizes + pulls + 2 * np.bincount(links[:, 0], sizes[links[:, 1]], self.size)).max()
        earners = np.count_nonzero(sizes + pulls)
        typical = (int(abs(gains).sum()) + int(abs(amounts).sum())) / earners if earners else 1.0
        exponent = math.frexp(min(GAIN / typical, MOST_GAIN / (reach or 1)))[1]
        self._gain_scale = scale = math.ldexp(1, exponent - 1)
        self.typical_gain = typical * scale
        gains, amounts = (np.rint(values * scale).astype(np.int64) for values in (gains, amounts))
        return gains, Pairs(first, second, amounts)

    def _limits(self, by_row: RowArrays, rooms: Longs, room_scale: float, prices: Floats) -> Arrays:
        """Gives the arrays of the rows' limits and first prices.

        After the model's rows come one for "in no knapsack", and then the knapsacks.
        """
        limits = np.concatenate([self._rows.limits[by_row.order], [0], rooms])
        scales = np.append(by_row.scales, np.full(1 + len(rooms), room_scale))
        own = np.append(prices, -prices)[self._rows.sources[by_row.order]]
        prices = np.concatenate([own, [0], prices[:1].repeat(len(rooms))]).clip(0)
        prices *= self._gain_scale * FIRST_SOFTNESS / scales
        dense, others = np.split(prices, [by_row.dense])
        others = 1.5 * others + self.typical_gain * FIRST_SOFTNESS / SPARSE_LEVEL / 4
        others[by_row.sparse] = 0
        dense, others = (dense / 2).clip(0, _native.MOST_DENSE), others.clip(0, _native.MOST_SPARSE)
        return {
            "limits": limits,
            "level_limits": np.rint((limits * scales).clip(-(2.0**60), 2.0**60)).astype(np.int64),
            "prices": np.append(dense, others).astype(np.int32),
        }


def _knapsack_scale(sizes: Longs) -> float:
    mean = max(int(sizes.sum()) / max(len(sizes), 1), 1)
    return min(SPARSE_LEVEL / mean, MOST_SPARSE_LEVEL / max(int(sizes.max(initial=0)), 1))
