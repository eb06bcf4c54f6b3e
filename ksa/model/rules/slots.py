"""The rule `fill` seats each chosen item in one slot that it fits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from ksa.caching import cached
from ksa.errors import InputError
from ksa.model.arithmetic import repeated
from ksa.model.rules.protocol import Judgement, Sense, breach
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Mask, Positions

MOST_SETS, MOST_TERMS = 5000, 20_000_000
MOST_STEPS = 1_000_000  # sets, times the different lists in the cells


class Slot(NamedTuple):
    slot: str
    item: int
    name: str | None


@dataclass(frozen=True, eq=False)
class Slots:
    rule: str
    labels: Sequence[str]
    kinds: Sequence[int]  # of each slot, as a row of `fits`
    fits: Mask  # with a column for each item
    kind_labels: Sequence[str]

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        return (), breach(self, self.holders(counts) is not None)

    def lowered(self, model: object) -> list[Constraint]:
        return self._counts

    def holders(self, counts: Counts) -> list[int] | None:
        """Finds an item for each slot by augmenting paths, or gives None if that cannot be done.

        Earlier slots get the less versatile items.
        """
        (chosen,) = (counts > 0).nonzero()
        if sum(counts[chosen].tolist()) != len(self.labels):
            return None
        items = chosen.repeat(counts[chosen])
        items = items[self.fits[:, items].sum(axis=0).argsort(kind="stable")]
        takers = [list(compress(range(len(items)), own)) for own in self.fits[:, items].tolist()]
        place_of: dict[int, int] = {}

        def fill(place: int, tried: set[int]) -> bool:
            own = takers[self.kinds[place]]
            if (free := next((taker for taker in own if taker not in place_of), None)) is not None:
                place_of[free] = place
                return True
            for taker in own:
                if taker not in tried:
                    tried.add(taker)
                    if fill(place_of[taker], tried):
                        place_of[taker] = place
                        return True
            return False

        if not all(fill(place, set()) for place in range(len(self.labels))):
            return None
        return [int(items[taker]) for taker in sorted(place_of, key=place_of.__getitem__)]

    @cached
    def _counts(self) -> list[Constraint]:
        """Gives the rule as limits on counts of items.

        By Hall's theorem, no set of slots may have more items that fit only there than it has
        slots.
        """
        # A set of kinds of slot is a number with a bit for each.
        packed, size = np.packbits(self.fits, 0, "little").T, self.fits.shape[1]
        patterns, own = np.unique(packed, axis=0, return_inverse=True)
        masks = [int.from_bytes(pattern.tobytes(), "little") for pattern in patterns]

        def count(name: str, items: Positions | None, sense: Sense, limit: int) -> Constraint:
            ones = repeated(1, size if items is None else len(items))
            return Constraint(name, ones, sense, limit, size, items, self.rule)

        constraints, terms = [count("count of all slots", None, "=", len(self.kinds))], 0
        for some in _sets_that_matter(masks, (1 << len(self.fits)) - 1):
            items = np.flatnonzero(np.array([mask | some == some for mask in masks])[own.ravel()])
            if (terms := terms + len(items)) > MOST_TERMS:
                raise _too_many()
            names = [label for kind, label in enumerate(self.kind_labels) if some >> kind & 1]
            room = sum(some >> kind & 1 for kind in self.kinds)
            name = f"count only for {', '.join(names) or 'no slot'}"
            constraints.append(count(name, items, "<=", room))
        return constraints


def _sets_that_matter(masks: list[int], everything: int) -> Iterator[int]:
    """Gives the connected unions of what items fit. Any other set's count follows from theirs."""
    found, waiting = set(masks), list(masks)
    while waiting:
        if len(found) > min(MOST_SETS, MOST_STEPS // len(masks)):
            raise _too_many()
        some = waiting.pop()
        larger = {some | mask for mask in masks if some & mask} - found
        found |= larger
        waiting += larger
    is_one_whole = _hangs_together(everything, masks)
    for some in sorted(found - {everything}):
        # The items that fit outside must fill all the slots there. Where those fall into parts
        # that share no item, each part's own count says more.
        if not some or _hangs_together(everything & ~some, masks) or not is_one_whole:
            yield some


def _hangs_together(kinds: int, masks: list[int]) -> bool:
    reached, before = kinds & -kinds, 0
    while reached != before:
        before = reached
        for mask in masks:
            reached |= mask & kinds if mask & reached else 0
    return reached == kinds


def _too_many() -> InputError:
    return InputError(
        "the items fit the slots in too many different ways; "
        "use fewer kinds of slot, or give each its own 'count where' rule"
    )
