"""Which chosen item fills which slot."""

from typing import NamedTuple

import numpy as np

from ksa.model.linear import Counts, Slots


class Slot(NamedTuple):
    slot: str
    item: int
    name: str | None


def holders(slots: Slots, counts: Counts) -> list[int]:
    """An item for each slot, by augmenting paths. Earlier slots get the less versatile items."""
    chosen = np.flatnonzero(counts)
    items = np.repeat(chosen, counts[chosen])
    items = items[np.argsort(slots.fits[:, items].sum(axis=0), kind="stable")]
    takers = [np.flatnonzero(fits).tolist() for fits in slots.fits[:, items]]
    place_of: dict[int, int] = {}

    def fill(place: int, tried: set[int]) -> bool:
        own = takers[slots.kinds[place]]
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

    places = range(len(slots.labels))
    if len(items) != len(places) or not all(fill(place, set()) for place in places):
        raise AssertionError("ksa's answer does not fill its slots, though it keeps their counts")
    return [int(items[taker]) for taker in sorted(place_of, key=place_of.__getitem__)]
