"""This module states a model's sums as rows of "at most" over its units.

A small "at most one" becomes rivals.
"""

from typing import NamedTuple

import numpy as np

from ksa.engines.annealers.landscape.units import Units
from ksa.engines.forms.sparse import SparseForm
from ksa.lowering.shortening import Longs
from ksa.model.sizes import Mask
from ksa.search.budget import Budget

LARGEST_GROUP = 32  # that becomes rivals
BYTES_PER_TERM = 100


class Terms(NamedTuple):
    """Holds each term's row, unit and weight, sorted by row."""

    rows: Longs
    units: Longs
    weights: Longs

    def where(self, is_kept: Mask) -> "Terms":
        return self if is_kept.all() else Terms(*(part[is_kept] for part in self))


def runs(firsts: Longs, lengths: Longs) -> Longs:
    """Gives first, first + 1, ... up to its length for each of `firsts`, in one array."""
    ends = lengths.cumsum()
    shifts: Longs = firsts - ends + lengths
    return np.arange(int(lengths.sum())) + shifts.repeat(lengths)


def row_sums(rows: Longs, values: Longs | Mask, count: int) -> Longs:
    """Sums the values of each row. The running sum may wrap round, but no row's own does."""
    running = np.concatenate([[0], values.cumsum()])
    return np.diff(running[rows.searchsorted(np.arange(count + 1))])


class Rows:
    def __init__(self, form: SparseForm, units: Units, budget: Budget) -> None:
        count, self._poll = len(form.ranges), budget.poll_set_up
        lengths = units.free[form.items]
        budget.claim(BYTES_PER_TERM * (int(lengths.sum()) + len(lengths)))
        rows = np.arange(count).repeat(np.diff(form.starts))
        held = row_sums(rows, form.weights * units.fewest[form.items], count)
        # Several knapsacks stand in for the first row, which is their summed capacity.
        lengths *= (form.weights != 0) & (rows >= bool(units.knapsacks))
        self._poll()
        own = runs(units.starts[form.items], lengths)
        terms = Terms(rows.repeat(lengths), own, form.weights.repeat(lengths) * units.sizes[own])
        self._poll()

        # Row r of the form gives row r for its upper limit, and row count + r for its lower one.
        low, high = form.ranges.T - held
        rises = row_sums(terms.rows, np.maximum(terms.weights, 0), count)
        falls = rises - row_sums(terms.rows, terms.weights, count)
        limits = np.concatenate([high, -low])
        binds = np.concatenate([rises, falls]) > limits
        binds[:: max(count, 1)] &= not units.knapsacks
        upper, lower = terms.where(binds[terms.rows]), terms.where(binds[count + terms.rows])
        lower = Terms(count + lower.rows, lower.units, -lower.weights)
        terms = Terms(*map(np.concatenate, zip(upper, lower, strict=True)))
        self._poll()
        binds &= ~self._take_groups(terms, limits, units, budget)

        self.sources = np.flatnonzero(binds)
        self.limits, terms = limits[binds], terms.where(binds[terms.rows])
        self.terms = terms._replace(rows=(binds.cumsum() - 1)[terms.rows])

    def _take_groups(self, terms: Terms, limits: Longs, units: Units, budget: Budget) -> Mask:
        """Turns each small "at most one" into rivals, and marks the rows that those now keep.

        Of a group that must give one item, none is dropped but by its rival; if nothing else can
        take it out, the group stays filled by itself.
        """
        count, (rows, members, weights) = len(limits), terms
        sizes, needed = np.bincount(rows, minlength=count), np.roll(limits < 0, count // 2)
        is_one = (weights <= limits[rows]) & (limits[rows] < 2 * weights)
        is_one &= weights == weights[rows.searchsorted(np.arange(count))[rows]]
        is_group = (row_sums(rows, is_one, count) == sizes) & (sizes > 1) & (sizes <= LARGEST_GROUP)
        rows, members, weights = terms.where(is_group[rows])
        later = rows.searchsorted(rows, side="right") - np.arange(len(rows)) - 1
        budget.claim(2 * BYTES_PER_TERM * int(later.sum()))
        others = members[runs(np.arange(len(rows)) + 1, later)]
        self.rivals = np.concatenate([units.rivals, np.stack([members.repeat(later), others], 1)])

        is_exact = needed[rows] & (-np.roll(limits, count // 2)[rows] <= weights)
        self.is_locked = units.is_fixed.copy()
        self.is_locked[members[is_exact]] = True
        links = np.concatenate([members, units.needs.ravel(), units.rivals.ravel()])
        is_alone = np.bincount(links, minlength=len(units))[members] == 1
        is_closed = is_group & (row_sums(rows, is_exact & is_alone, count) == sizes)
        self.closed_groups = Terms(rows, members, weights).where(is_closed[rows])
        return np.asarray(is_group | np.roll(is_closed, count // 2))
