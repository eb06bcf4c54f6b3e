"""This module plans what each chain of tempering does in a cycle, from the cycles before.

A cycle cools through stages. Temperatures count in quarters of an octave from the typical gain, and
only exact operations turn them into numbers, so every machine makes the same plans.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksa.engines.annealers.landscape.landscape import Landscape
from ksa.engines.annealers.landscape.layout import Floats
from ksa.kernels import _native
from ksa.lowering.shortening import Longs
from ksa.model.sizes import Mask

STAGES, NO_MERIT = _native.TEMPERING_STAGES, _native.NO_MERIT
QUARTERS = np.array([1.0, 1.189207115, 1.414213562, 1.681792831])
LN_2 = 0.693147181

# A cycle's first temperature, and how far it cools.
COLDEST, HOTTEST, COOLING = -72, 12, 10
# A width is the square of how far a dense row swings around its aim at first, in typical weights.
NARROWEST, WIDEST = -48, 36
# Where many rows swing widely, a chain finds choices that fit, but only poor ones. Stiff rows do
# better, whose prices push it on. Margins and prices are in typical weights.
MANY_ROWS, WIDTHS_OF_MANY, HOTTEST_OF_MANY = 8, (-10, -1), -3
LEAST_MARGINS = np.array([0.7, 1, 1.4, 2])
SPARE_PRICES = np.array([1, 1, 1, 1, 2, 4, np.inf, np.inf])
MOST_SOFTNESS, MOST_HEAT, MARGIN = 2**26, 2**41, 0.7
FEWEST_STAGE_MOVES, UNITS_PER_STAGE_MOVE, GROWTH = 32, 64, 6
# The best choice should come in this stage. The first ones still hold the last cycle's.
BEST_STAGE, FIRST_FRESH_STAGE, MOST_STEP = 11, 2, 4
# Ranges of temperatures, and of widths. The last is by how much colder, and narrower.
WHILE_NOTHING_FITS, CHANGE = ((-36, 0), (-8, 24)), ((-2, 3), (-4, 5))
STRAYING = (-4, 17), (-8, 37)
COUNT_SHIFTS = np.array([-2, 2, *[-1, 0, 1] * 4])
# A sparse row's price: it must settle in the last stages, however many rows there are.
RISES = np.where(np.arange(STAGES) < STAGES - 2, 5, 2)
FALLS = 8 + np.arange(STAGES) // 4
LOOKS_PER_STAGE, MOST_REPRICED = 4, 1024


def _powers(quarters: Longs) -> Floats:
    return np.asarray(np.ldexp(QUARTERS[quarters % 4], (quarters // 4).astype(np.int32)))


class TemperingSchedule:
    """Plans each cycle of the chains, and learns from its results.

    Half of the chains explore: each goes on from its own last state. The others polish: they start
    from the best choice.
    """

    def __init__(self, landscape: Landscape, chains: int, seed: int) -> None:
        self._landscape, self._draw = landscape, np.random.RandomState(divmod(seed, 2**32)).randint
        self.stage_moves = max(FEWEST_STAGE_MOVES, landscape.size // UNITS_PER_STAGE_MOVE)
        self._explorers, self._record = chains - chains // 2, NO_MERIT
        self._winning: tuple[int, int] | None = None
        self._has_many_rows = landscape.dense_rows >= MANY_ROWS
        self._heats = -6 - 24 * np.arange(chains) // chains
        self._widths = self._draws(0, 20, chains)
        self._restarts = np.ones(chains, dtype=bool)

    def plans(self, to_beat: int, best: NDArray[np.int32]) -> Longs:
        land, cooling = self._landscape, np.arange(STAGES) * COOLING // (STAGES - 1)
        heats = _powers(self._heats[:, None] - cooling) * land.typical_gain
        unrounded = land.typical_level * land.typical_level * _powers(self._widths) / heats[:, 0]
        softness = unrounded.clip(1, MOST_SOFTNESS).astype(np.int64)
        heats = (heats * softness[:, None]).clip(0, MOST_HEAT)
        least = self._picks(LEAST_MARGINS)[:, None] if self._has_many_rows else 0
        margins = (MARGIN * np.sqrt(heats)).clip(least * land.typical_level, _native.MOST_DENSE)
        stages = np.stack(np.broadcast_arrays(heats * LN_2, margins, RISES, FALLS), axis=2)

        looks = max(1, self.stage_moves // _native.LOOK_MOVES // LOOKS_PER_STAGE)
        repriced = min(max(land.other_rows // looks, _native.TEMPERING_BLOCK), MOST_REPRICED)
        firsts = softness, self._restarts, to_beat, self.stage_moves, repriced, self._counts(best)
        columns = np.broadcast_arrays(*firsts, self._most_prices(softness))
        rests = stages.reshape(len(heats), -1).astype(np.int64)
        return np.hstack([np.stack(columns, axis=1), rests])

    def _most_prices(self, softness: Longs) -> Longs:
        """Gives each chain's cap on the price of a row.

        Where many rows seldom all fit, their prices would grow without end. So in most chains none
        goes far beyond twice the price at which its row alone would use up the gains.
        """
        land, most = self._landscape, np.full(len(softness), _native.MOST_DENSE)
        if not self._has_many_rows:
            return most
        level, spare = land.typical_level, self._picks(SPARE_PRICES)
        prices = spare * level + land.typical_gain * softness / level
        return np.asarray(prices.clip(0, most), dtype=np.int64)

    def _counts(self, best: NDArray[np.int32]) -> Longs:
        """Gives the number of items that each chain keeps to, or 0 for none.

        Half of the chains keep to a number near the best choice's.
        """
        chains = len(self._heats)
        if not self._landscape.has_layers or self._winning is None:
            return np.zeros(chains, dtype=np.int64)
        counts = np.count_nonzero(best) + self._picks(COUNT_SHIFTS)
        return np.asarray(counts.clip(0) * self._draws(0, 2, chains))

    def learn(self, stage_merits: Longs) -> None:
        """Adjusts each chain's settings by the merits that it reached in the last cycle.

        A chain that found its best early was too cold, and one that found it last too hot.
        """
        merits, explorers = stage_merits[:, FIRST_FRESH_STAGE:], self._explorers
        best, stages = merits.max(axis=1), FIRST_FRESH_STAGE + merits.argmax(axis=1)
        self._heats += ((BEST_STAGE - stages + 1) // 2).clip(-MOST_STEP, MOST_STEP)
        sets_a_record, polishes = best > self._record, np.arange(len(best)) >= explorers
        if sets_a_record.any():
            self._record = int(best.max())
            self._winning = self._heats[best.argmax()], self._widths[best.argmax()]
        self._inherit(best, polishes, (best == NO_MERIT) | (polishes & ~sets_a_record))
        # An explorer with few and stiff rows would win by standing still.
        widths = WIDTHS_OF_MANY if self._has_many_rows else (NARROWEST * polishes, WIDEST)
        self._widths = self._widths.clip(*widths)
        self._heats = self._heats.clip(COLDEST, HOTTEST_OF_MANY if self._has_many_rows else HOTTEST)
        self._restarts = polishes & (self._record > NO_MERIT)
        self.stage_moves += self.stage_moves // GROWTH

    def _inherit(self, best: Longs, polishes: Mask, is_heir: Mask) -> None:
        """Gives some chains a new heat and width, after the example of better ones.

        The heirs, and the worst third of the explorers, take after the best explorers or after the
        last chain that set a record. Half of the polishers stray far from that.
        """
        explorers, draws = self._explorers, self._draws
        ranks = np.lexsort((draws(0, 2**30, explorers), -best[:explorers]))
        is_heir[ranks[explorers - (explorers + 1) // 3 :]] = True
        size, polishes = int(is_heir.sum()), polishes[is_heir]
        if self._winning is None:
            found = np.array([draws(*span, size) for span in WHILE_NOTHING_FITS])
        else:
            models = ranks[draws(0, (explorers + 2) // 3, size)]
            follows = (best[models] > NO_MERIT) & (draws(0, 4, size) >= polishes)
            own = self._heats[models], self._widths[models]
            found = np.where(follows, own, np.array(self._winning)[:, None])
            found -= draws(0, 2, size) * polishes * [draws(*span, size) for span in STRAYING]
            found += np.array([draws(*span, size) for span in CHANGE])
        self._heats[is_heir], self._widths[is_heir] = found

    def _picks(self, values: NDArray[Any]) -> NDArray[Any]:
        """Draws one of the values for each chain."""
        return values[self._draws(0, len(values), len(self._heats))]

    def _draws(self, low: int, high: int, size: int) -> Longs:
        return self._draw(low, high, size, np.int64)
