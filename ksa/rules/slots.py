"""`fill` as counts, by Hall's theorem: the slots can be filled unless, for some set of them, too
many chosen items fit nowhere else."""

from collections.abc import Iterator

import numpy as np

from ksa.errors import InputError
from ksa.model.arithmetic import repeated
from ksa.model.linear import Constraint, Positions, Sense, Slots
from ksa.rules.language.parts import Fill, Match
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import matching
from ksa.rules.spellings import key_of

MOST_SLOTS, MOST_SETS, MOST_TERMS = 500, 5000, 20_000_000
MOST_STEPS = 1_000_000  # sets, times the different lists in the cells


def slots_for(rule: Fill, lookup: Lookup) -> tuple[Slots, list[Constraint]]:
    if len(rule.slots) > MOST_SLOTS:
        raise InputError(f"there are over {MOST_SLOTS} slots; use 'count where' for so many")
    labels = {key_of(slot): slot for slot in rule.slots}
    kinds = [list(labels).index(key_of(slot)) for slot in rule.slots]
    fits = np.zeros((len(labels), lookup.size), dtype=bool)
    for kind, label in enumerate(labels.values()):
        fits[kind, matching(Match(rule.title, "has", (label,)), lookup)] = True
    # A set of kinds of slot is a number with a bit for each.
    patterns, own = np.unique(np.packbits(fits, 0, "little").T, axis=0, return_inverse=True)
    masks = [int.from_bytes(pattern.tobytes(), "little") for pattern in patterns]

    def count(name: str, items: Positions | None, sense: Sense, limit: int) -> Constraint:
        ones = repeated(1, lookup.size if items is None else len(items))
        return Constraint(name, ones, sense, limit, lookup.size, items, rule.text, is_derived=True)

    constraints, terms = [count("count of all slots", None, "=", len(kinds))], 0
    for some in _sets_that_matter(masks):
        items = np.flatnonzero(np.array([mask | some == some for mask in masks])[own.ravel()])
        if (terms := terms + len(items)) > MOST_TERMS:
            raise _too_many()
        names = [label for kind, label in enumerate(labels.values()) if some >> kind & 1]
        room = sum(some >> kind & 1 for kind in kinds)
        constraints.append(
            count(f"count only for {', '.join(names) or 'no slot'}", items, "<=", room)
        )
    return Slots(rule.slots, kinds, fits), constraints


def _sets_that_matter(masks: list[int]) -> Iterator[int]:
    """Unions of what items fit that hang together. Any other set's count follows from theirs."""
    everything, found, waiting = 0, set(masks), list(masks)
    for mask in masks:
        everything |= mask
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
