"""This module turns a model's undecided copies into 0/1 units, with their rules and pairs."""

import numpy as np

from ksa.engines.forms.bundles import bundles, flags_for
from ksa.engines.forms.sparse import SparseForm
from ksa.errors import Infeasible
from ksa.lowering.shortening import Longs
from ksa.model.choices import Choice
from ksa.model.pairs import Pairs
from ksa.model.sizes import Counts, Mask
from ksa.search.budget import Budget

BYTES_PER_UNIT = 200
MOST_EQUAL_BUNDLES = 16


class Units:
    """Holds a model's copies as 0/1 units.

    An item's first copy is a unit of its own, and bears its rules and pairs. The other copies come
    in bundles, which need the first. Copies that must be taken are no units, unless there are
    several knapsacks: then they are `fixed`, but still need a place.
    """

    def __init__(self, form: SparseForm, budget: Budget) -> None:
        fewest, most = _settled(form, budget)
        is_open, self.knapsacks = (fewest == 0) & (most > 0), len(form.capacities)
        self._held = fewest * (not self.knapsacks)
        # Two bundles of each size let a swap change the count by little.
        repeats = min(max(2, self.knapsacks), MOST_EQUAL_BUNDLES)
        parts = [(np.flatnonzero(is_open), np.ones(int(is_open.sum()), dtype=np.int64))]
        for stock in most - fewest - is_open, fewest - self._held:
            parts.append(bundles(np.flatnonzero(stock), stock[stock > 0], repeats))
        kinds = np.repeat(range(3), [len(owners) for owners, _ in parts])
        budget.claim(BYTES_PER_UNIT * len(kinds))
        owners, sizes = map(np.concatenate, zip(*parts, strict=True))
        order = np.argsort(owners, kind="stable")
        self.owners, self.sizes, kinds = owners[order], sizes[order], kinds[order]
        self._is_first, self.is_fixed, self.fewest = kinds == 0, kinds == 2, fewest
        self.starts = self.owners.searchsorted(np.arange(len(form) + 1))
        # How many of each item's units are not fixed. Those come first.
        self.free = np.bincount(self.owners[~self.is_fixed], minlength=len(form))
        self.gains = form.gains[self.owners] * self.sizes
        in_a_knapsack = form.knapsack_weights if self.knapsacks else np.zeros_like(fewest)
        self.weights = in_a_knapsack[self.owners] * self.sizes
        self._link(form, is_open)

    def __len__(self) -> int:
        return len(self.owners)

    def _link(self, form: SparseForm, is_open: Mask) -> None:
        firsts, (first, second, amounts) = self.starts[:-1], form.pairs
        needs, rivals = (links[is_open[links].all(axis=1)] for links in (form.needs, form.rivals))
        for own, other in (first, second), (second, first):
            is_sure = is_open[own] & (self.fewest[other] > 0)
            np.add.at(self.gains, firsts[own[is_sure]], amounts[is_sure])
        both = is_open[first] & is_open[second]
        self.pairs = Pairs(firsts[first[both]], firsts[second[both]], amounts[both])

        is_linked = np.zeros(len(form), dtype=bool)
        for items in needs, rivals, first, second:
            is_linked[items] = True
        (further,) = ((is_linked & is_open)[self.owners] & ~self._is_first).nonzero()
        on_the_first = np.stack([further, firsts[self.owners[further]]], axis=1)
        self.needs, self.rivals = np.concatenate([firsts[needs], on_the_first]), firsts[rivals]

    def choice(self, places: Longs) -> Choice:
        """Turns the units' places into a choice.

        A place is 0 for out, or else a knapsack from 1.
        """
        counts, (chosen,) = self._held.copy(), places.nonzero()
        owners, sizes = self.owners[chosen], self.sizes[chosen]
        np.add.at(counts, owners, sizes)
        loads = np.stack([places[chosen] - 1, owners, sizes], axis=1) if self.knapsacks else None
        return Choice(counts, loads)

    def places(self, choice: Choice | None) -> Longs:
        """Turns a choice into the units' places.

        A bundle goes whole into one knapsack, which may overfill that.
        """
        is_in: Mask = self.is_fixed.copy()
        if choice is None:
            return np.where(is_in, 1 + np.arange(len(self)) % max(self.knapsacks, 1), 0)
        left = choice.counts - self.fewest
        is_in |= self._is_first & (left[self.owners] > 0)
        left[self.owners[is_in & self._is_first]] -= 1
        rest = ~(self._is_first | self.is_fixed)
        is_in[rest] = flags_for(left, self.owners[rest], self.sizes[rest])
        places = is_in.astype(np.int64)
        if choice.loads is not None:
            loads = choice.loads[np.argsort(choice.loads[:, 1], kind="stable")]
            places[is_in] = (
                1 + loads[loads[:, 2].cumsum().searchsorted(self.sizes[is_in].cumsum()), 0]
            )
        return places


def _settled(form: SparseForm, budget: Budget) -> tuple[Counts, Counts]:
    """Gives the fewest and the most copies, with all that follows from the rules between items."""
    is_forced = _reached(form.fewest > 0, form.needs, budget)
    is_barred = form.most == 0
    for own, other in form.rivals.T, form.rivals.T[::-1]:
        is_barred[other[is_forced[own]]] = True
    is_barred = _reached(is_barred, form.needs[:, ::-1], budget)
    if (is_forced & is_barred).any():
        raise Infeasible
    return np.maximum(form.fewest, is_forced), form.most * ~is_barred


def _reached(is_start: Mask, arrows: Longs, budget: Budget) -> Mask:
    if not is_start[arrows[:, 0]].any():
        return is_start
    tails, heads = arrows[np.argsort(arrows[:, 0], kind="stable")].T
    starts, is_reached = tails.searchsorted(np.arange(len(is_start) + 1)), is_start.copy()
    waiting = np.unique(tails[is_start[tails]]).tolist()
    while waiting:
        budget.poll_set_up()
        found = heads[starts[item := waiting.pop()] : starts[item + 1]]
        waiting += found[~is_reached[found]].tolist()
        is_reached[found] = True
    return is_reached
