"""A chain of the annealer for several constraints, as docs/method.md describes it."""

from typing import NamedTuple

import numpy as np

from tests.reference import draws

SIDE, MOVES, ROUNDING = 32, 4096, 6


class Core(NamedTuple):
    profit: int
    items: list
    scores: list
    lead: int
    step: int
    heat: int
    weights: list
    slacks: list
    room: list

    @classmethod
    def of(cls, data, priced, rows):
        fields = [("i8", ()), ("u4", 64), ("u2", 64), ("i4", ()), ("i4", ()), ("u8", ())]
        fields += [("u2", (priced, 64)), ("i4", (priced,)), ("i8", (rows,))]
        layout = np.dtype([(n, *field) for n, field in zip(cls._fields, fields, strict=True)], True)
        record = data[: layout.itemsize].view(layout)[0]
        return cls(*(record[name].tolist() for name in cls._fields))


def chain(core, values, seed, number):
    """The best exact gain. `values` has each item's profit, then its weights."""
    entries, slacks, lead, best = list(range(2 * SIDE)), core.slacks, core.lead, 0

    def penalty(slacks):
        return sum(max(0, -slack) for slack in slacks)

    def exchanged(first, second):
        """The rise in score, the slacks and the entries, after these two places trade."""
        leaving, joining = entries[min(first, second)], entries[max(first, second)]
        after = entries.copy()
        after[first], after[second] = after[second], after[first]
        left = [
            s + row[leaving] - row[joining] for s, row in zip(slacks, core.weights, strict=True)
        ]
        return core.scores[joining] - core.scores[leaving], left, after

    for move, word in zip(range(MOVES), draws.stream(seed, number), strict=False):
        place, others = move % 2 * SIDE + draws.pick(word, SIDE), SIDE - move % 2 * SIDE
        options = [exchanged(place, other) for other in range(others, others + SIDE)]
        for rise, left, after in options:
            if lead + rise >= -ROUNDING and penalty(left) <= ROUNDING:
                profit, *used = values[[core.items[entry] for entry in after[:SIDE]]].sum(axis=0)
                if core.profit + profit > best and all(np.less_equal(used, core.room)):
                    best, lead = core.profit + profit, lead - max(0, lead + rise + core.step)
        rise, left, after = max(options, key=lambda option: option[0] - penalty(option[1]))
        tolerance = draws.negative_log2(draws.spread(word)) * core.heat >> 32
        if penalty(left) - penalty(slacks) - rise <= tolerance:
            entries, slacks, lead = after, left, lead + rise
    return best
