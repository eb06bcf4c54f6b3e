"""One chain of the core annealer, as docs/method.md describes it."""

from typing import NamedTuple

from tests.reference.draws import WORD, negative_log2, pick, spread, stream

STAGES, STAGE_MOVES = 4, 32


class Core(NamedTuple):
    weights: list  # rising
    profits: list
    start: frozenset
    slack: int
    heat: int

    @classmethod
    def of(cls, values):
        size, inside, slack, heat = values[64:]
        start = frozenset(entry for entry in range(size) if inside >> entry & 1)
        return cls(values[:size], values[32 : 32 + size], start, slack, heat)

    def room(self, inside):
        return self.slack - self.change(self.weights, inside)

    def gain(self, inside):
        return self.change(self.profits, inside)

    def change(self, values, inside):
        return sum(values[i] for i in inside) - sum(values[i] for i in self.start)


def rebalanced(core, inside, before):
    """Flips the untouched entry that best closes the distance to the capacity."""
    room = core.room(inside)
    untouched = [i for i in range(len(core.weights)) if (i in inside) == (i in before)]
    if room >= 0:
        flipped = [i for i in untouched if i not in inside and core.weights[i] <= room][-1:]
    else:
        packed = [i for i in untouched if i in inside]
        flipped = [i for i in packed if core.weights[i] >= -room][:1] or packed[-1:]
    return inside ^ set(flipped)


def chain(core, seed, number):
    """The best gain that it sees."""
    words, size = stream(seed, number), len(core.weights)
    inside, best = core.start, 0
    for move in range(STAGES * STAGE_MOVES):
        word = next(words)
        picks = {pick(word, size), pick(spread(word), 2 * size)}
        candidate = inside ^ {entry for entry in picks if entry < size}
        for _ in range(2):
            candidate = rebalanced(core, candidate, inside)

        log = negative_log2(spread(spread(word))) * 0x58B90BFC // WORD  # -ln(u) * 2**26
        tolerance = (log << core.heat) >> (26 + move // STAGE_MOVES)
        if core.room(candidate) >= 0 and core.gain(inside) - core.gain(candidate) <= tolerance:
            inside = candidate
            best = max(best, core.gain(inside))
    return best
