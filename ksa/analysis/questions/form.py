"""This form holds every choice of a model as 0/1 items, so that it can answer many questions.

The solvers' own forms drop what no best choice needs, which a forced item or another budget undoes.
"""

from dataclasses import replace
from functools import reduce

import numpy as np

from ksa.analysis.goal_models import Part, weighted
from ksa.analysis.goals import with_copies_that_fit
from ksa.analysis.unlimited import has_many_copies
from ksa.engines.forms.bundles import Bundled, bundles
from ksa.engines.forms.matrix import (
    BUILDING_BYTES_PER_CELL,
    BYTES_PER_ITEM,
    NATIVE_BITS,
    ROWS_ALONE,
    suits_a_search,
)
from ksa.lowering.dense import Row, written_out
from ksa.lowering.program import lower
from ksa.lowering.shortening import in_lowest_terms
from ksa.model.decimals import Integers, products, total
from ksa.model.model import Model
from ksa.model.rules.sums import words_of
from ksa.model.sizes import Counts
from ksa.search.budget import Budget


class QuestionForm(Bundled):
    """Each item's first bundle is one copy, so that bundle alone can force the item in."""

    def __init__(self, model: Model, budget: Budget) -> None:
        program = lower(model)
        self.fewest, self.most = program.fewest, program.most
        stock, is_a_loss = self.most - self.fewest, program.gains < 0
        firsts = np.flatnonzero(stock > 0)
        owners, sizes = bundles(np.flatnonzero(stock > 1), stock[stock > 1] - 1)
        self.first_bundles = len(firsts)
        self.positions = np.concatenate([firsts, owners])
        sizes = np.concatenate([np.ones_like(firsts), sizes])
        self.copies = np.where(is_a_loss[self.positions], -sizes, sizes)
        self.packed = self.fewest + stock * is_a_loss
        self.profits, self._unit = in_lowest_terms(self.bundled(program.gains))
        self._gains, self._packed_gain = program.gains, total(program.gains, self.packed)
        self.rows: list[Row] = []
        self.rules: list[str] = []  # the words of each row's
        for rows in program.rows:
            for row in written_out(rows, len(program)):
                budget.poll_set_up()
                if (own := self._binding(row)) is not None:
                    self.rows.append(own)
                    origin = rows.origin
                    self.rules.append(origin if isinstance(origin, str) else words_of(origin))

    def __len__(self) -> int:
        return len(self.positions)

    def bundled(self, values: Integers) -> Integers:
        return products(values[self.positions], self.copies)

    def profit_for(self, gain: float) -> int:
        """Gives the least profit that reaches this gain."""
        if gain <= self._packed_gain:
            return 0
        return -((self._packed_gain - int(gain)) // self._unit)

    def profit_of(self, counts: Counts) -> int:
        return (total(self._gains, counts) - self._packed_gain) // self._unit

    def gains(self, profits: Integers) -> list[int]:
        if (self._packed_gain, self._unit) != (0, 1):
            profits = profits.astype(object) * self._unit + self._packed_gain
        return list(profits.tolist())

    def all_counts(self, flags: Integers) -> Counts:
        """Does what `counts` does, for each row of flags."""
        first = self.first_bundles
        if first == len(self) == len(self.packed):
            return np.asarray(self.packed + flags * self.copies, dtype=np.int64)
        counts = np.tile(self.packed, (len(flags), 1))
        counts[:, self.positions[:first]] += flags[:, :first] * self.copies[:first]
        np.add.at(counts.T, self.positions[first:], (flags[:, first:] * self.copies[first:]).T)
        return counts

    def _binding(self, row: Row) -> Row | None:
        weights = self.bundled(row.weights)
        room = row.capacity - total(row.weights, self.packed)
        least, most = int(weights.dot(weights < 0)), int(weights.dot(weights > 0))
        if row.is_equality:
            return Row(weights, max(least - 1, min(room, most + 1)), True)
        if room >= most:
            return None
        weights, unit = in_lowest_terms(weights)
        return Row(weights, max(least - 1, room) // unit)


def is_short(values: Integers) -> bool:
    return values.dtype != object and int(abs(values).sum()).bit_length() < NATIVE_BITS


def question_form(
    model: Model, budget: Budget, limited: Model | None = None
) -> QuestionForm | None:
    """Builds the form if the model suits it. Further goals become a part of the profits.

    Many copies are cut down to those that fit the model `limited`, or else this one.
    """
    if model.target is not None or not model.features <= ROWS_ALONE | {"unlimited", "goals"}:
        return None
    goals, model = model.then, replace(model, then=()).lowered()
    if has_many_copies(model):
        fitting = with_copies_that_fit(limited.lowered() if limited else model, budget)
        if fitting.is_unlimited:
            return None
        model = replace(model, copies=fitting.copies, is_unlimited=False)
    size = (BUILDING_BYTES_PER_CELL * model.sums_and_links + BYTES_PER_ITEM) * len(model)
    fewest, most = model.ranges()
    if (fewest > most).any() or not (suits_a_search(model) and budget.admits(size)):
        return None
    form = QuestionForm(reduce(weighted, goals, Part(model, int)).model, budget)
    columns = form.profits, *(row.weights for row in form.rows)
    return form if len(form) and all(map(is_short, columns)) else None
