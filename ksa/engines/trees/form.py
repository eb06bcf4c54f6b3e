"""This form holds the open items of a 0/1 model, under rows that each limit a sum from above."""

from typing import NamedTuple

import numpy as np

from ksa.engines.forms.sparse import SparseForm, sparse_form
from ksa.errors import Infeasible
from ksa.lowering.shortening import Longs, TooLong
from ksa.model.choices import Choice
from ksa.model.model import Features
from ksa.model.pairs import Pairs
from ksa.model.sizes import Mask
from ksa.search.state import Search

BINARY: Features = frozenset({"capacity", "sums", "minimizing", "copies", "picks", "links"})
BYTES_PER_TERM = 120


class Rows(NamedTuple):
    limits: Longs
    terms: Longs  # a row, an item and a weight each, in the order of the rows

    def only(self, is_kept: Mask) -> "Rows":
        terms = self.terms[is_kept[self.terms[:, 0]]]
        terms[:, 0] = (is_kept.cumsum() - 1)[terms[:, 0]]
        return Rows(self.limits[is_kept], terms)

    def without(self, row: int | None) -> "Rows":
        return self.only(np.arange(len(self.limits)) != row)

    def sums(self, values: Longs) -> Longs:
        """Adds up one value for each term, row by row."""
        sums = np.zeros(len(self.limits), dtype=np.int64)
        np.add.at(sums, self.terms[:, 0], values)
        return sums

    def sizes(self) -> Longs:
        return np.bincount(self.terms[:, 0], minlength=len(self.limits))

    def weights(self, row: int, size: int) -> Longs:
        weights, own = np.zeros(size, dtype=np.int64), self.terms[self.terms[:, 0] == row]
        weights[own[:, 1]] = own[:, 2]
        return weights

    def then(self, others: "Rows") -> "Rows":
        terms = others.terms + np.array([len(self.limits), 0, 0])
        return Rows(np.append(self.limits, others.limits), np.concatenate([self.terms, terms]))


def rows_of_links(links: Longs, second_weight: int) -> Rows:
    """Gives a row for each two items. With 1 they are rivals; with -1 one needs the other."""
    terms = np.ones((2 * len(links), 3), dtype=np.int64)
    terms[:, 0], terms[:, 1], terms[1::2, 2] = (
        np.arange(len(terms)) // 2,
        links.ravel(),
        second_weight,
    )
    return Rows(np.full(len(links), second_weight > 0, dtype=np.int64), terms)


class BinaryForm:
    """Numbers the open items from 0. What the decided ones gain and weigh is taken into account."""

    def __init__(self, form: SparseForm) -> None:
        self._fewest, self._unit = form.fewest, form.gain_unit
        is_open, is_taken = form.fewest < form.most, form.fewest > 0
        (self._items,), places = is_open.nonzero(), is_open.cumsum() - 1
        gains, (first, second, amounts) = form.gains.copy(), form.pairs
        self._constant = int(gains.dot(form.fewest)) + form.pairs.total(form.fewest)
        for one, other in (first, second), (second, first):
            np.add.at(gains, one[is_taken[other]], amounts[is_taken[other]])
        both = is_open[first] & is_open[second]
        self.gains = gains[is_open]
        self.pairs = Pairs(places[first[both]], places[second[both]], amounts[both])

        are_open = is_open[form.rivals].all(axis=1)
        self.rivals: Longs = places[form.rivals[are_open]]
        self.needs: Longs = places[
            form.needs[is_open[form.needs].all(axis=1)]
        ]  # rows hold them too
        rows = _both_sides(form).then(rows_of_links(form.needs, -1))
        rows = rows.then(rows_of_links(form.rivals[~are_open], 1))
        _, items, weights = rows.terms.T
        terms = rows.terms[is_open[items] & (weights != 0)]
        terms[:, 1] = places[terms[:, 1]]
        rows = Rows(rows.limits - rows.sums(weights * form.fewest[items]), terms)
        if (rows.sums(np.minimum(terms[:, 2], 0)) > rows.limits).any():
            raise Infeasible
        self.rows = rows.only(rows.sums(np.maximum(terms[:, 2], 0)) > rows.limits)

    def __len__(self) -> int:
        return len(self._items)

    def capacity_row(self) -> int | None:
        """Picks the row without negative weights that is likely to keep out the most items."""
        rows, weights = self.rows, self.rows.terms[:, 2]
        is_a_capacity = rows.sums(np.minimum(weights, 0)) == 0
        if not is_a_capacity.any():
            return None
        kept_out = rows.sizes() * (1 - rows.limits / rows.sums(abs(weights)))
        return int(np.where(is_a_capacity, kept_out, -1).argmax())

    def choice(self, items: Longs) -> Choice:
        counts = self._fewest.copy()
        counts[self._items[items]] = 1
        return Choice(counts)

    def taken_in(self, choice: Choice) -> Mask:
        return np.asarray(choice.counts[self._items] > 0)

    def gain(self, own: int) -> int:
        """Turns a gain of the open items into the search's."""
        return (own + self._constant) * self._unit

    def least_to_beat(self, gain: int) -> int:
        return gain // self._unit - self._constant + 1


def _both_sides(form: SparseForm) -> Rows:
    rows = np.repeat(np.arange(len(form.ranges)), np.diff(form.starts))
    terms = np.stack([rows, form.items, form.weights], axis=1)
    return Rows(form.ranges[:, 1], terms).then(
        Rows(-form.ranges[:, 0], terms * np.array([1, 1, -1]))
    )


def count_open_items(search: Search) -> int:
    return int(np.count_nonzero(search.counts.fewest < search.counts.most))


def binary_form(search: Search) -> BinaryForm | None:
    """Gives None for a model with open copies, or with numbers that had to be rounded."""
    counts, budget = search.counts, search.budget
    if (counts.most[counts.fewest < counts.most] > 1).any():
        return None
    if not budget.admits(size := BYTES_PER_TERM * (search.model.terms + len(search.model))):
        return None
    try:
        form = search.form(sparse_form)
    except TooLong:
        return None
    if not (form.is_exact and form.has_exact_gains):
        return None
    budget.claim(size // 2)  # the rest is needed only for a moment
    return BinaryForm(form)
