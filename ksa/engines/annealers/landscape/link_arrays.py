"""This module lists the pairs and the rules between units, for a chain to apply block by block."""

import numpy as np

from ksa.engines.annealers.landscape.layout import BLOCK, Arrays, starts_of
from ksa.lowering.shortening import Longs
from ksa.model.pairs import Pairs
from ksa.search.budget import Budget

FEWEST_IN_A_STRIP = 6


def link_arrays(links: list[Longs], size: int, budget: Budget) -> Arrays:
    """Gives, for each unit and each kind of link, a mask for each block that has such links."""
    budget.poll_set_up()
    keys = [(own[:, 0] * len(links) + kind) * size + own[:, 1] for kind, own in enumerate(links)]
    lists, lanes = divmod(np.sort(np.concatenate(keys)), BLOCK)
    budget.poll_set_up()
    (firsts,) = np.diff(lists, prepend=-1).nonzero()
    masks = np.bitwise_or.reduceat(1 << lanes, firsts)
    owners, blocks = divmod(lists[firsts], size // BLOCK)
    return {
        "link_starts": starts_of(owners, len(links) * size),
        "links": np.stack([blocks, masks], axis=1).astype(np.uint32),
    }


def pair_arrays(pairs: Pairs, size: int, budget: Budget) -> Arrays:
    """Lists each unit's pairs. Those with one block are a strip of amounts, unless they are few."""
    budget.poll_set_up()
    (first, second, amounts), blocks = pairs, size // BLOCK
    own, other = np.append(first, second), np.append(second, first)
    order = np.argsort(keys := own * blocks + other // BLOCK)
    budget.poll_set_up()
    keys, other, amounts = keys[order], other[order], np.tile(amounts, 2)[order]
    (firsts,) = np.diff(keys, prepend=-1).nonzero()
    lengths = np.diff(firsts, append=len(keys))
    is_strip = lengths >= FEWEST_IN_A_STRIP
    is_single = ~is_strip.repeat(lengths)
    owners, places = divmod(keys[firsts[is_strip]], blocks)
    strips = np.zeros((len(owners), BLOCK), dtype=np.int32)
    numbers = np.arange(len(owners)).repeat(lengths[is_strip])
    strips[numbers, other[~is_single] % BLOCK] = amounts[~is_single]
    return {
        "partner_starts": starts_of(keys[is_single] // blocks, size),
        "partners": np.stack([other[is_single], amounts[is_single]], axis=1).astype(np.int32),
        "strip_starts": starts_of(owners, size),
        "strip_blocks": places.astype(np.uint32),
        "strips": strips,
    }
