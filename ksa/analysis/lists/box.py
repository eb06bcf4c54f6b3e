"""A box holds the choices that have from `fewest` to `most` copies of each item."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.model.decimals import Column
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts


class Box(NamedTuple):
    fewest: Counts
    most: Counts

    def cut(self, item: int, fewest: int | None = None, most: int | None = None) -> "Box":
        box = Box(self.fewest.copy(), self.most.copy())
        for side, value in zip(box, (fewest, most), strict=True):
            side[item] = side[item] if value is None else value
        return box

    def around(self, given: Counts) -> Iterator[tuple["Box", Counts | None]]:
        """Yields boxes that hold all other choices, and with the last the given one as its corner.

        A row can bar only a corner.
        """
        box = self
        for item in np.flatnonzero((box.fewest < given) & (given < box.most)).tolist():
            yield box.cut(item, most=given[item] - 1), None
            yield box.cut(item, fewest=given[item] + 1), None
            box = box.cut(item, given[item], given[item])
        if (box.fewest < box.most).any():
            yield box, given

    def model_without(self, corner: Counts | None, model: Model) -> Model:
        """Gives the model of this box's choices, less one of its corners."""
        rules = model.rules
        if corner is not None:
            signs = np.where(corner == self.most, 1, -1) * (self.fewest < self.most)
            limit = sum((signs * corner).tolist()) - 1
            rules += (Constraint("another", Column(signs), "<=", limit, len(corner), None, ""),)
        return replace(model, rules=rules, fewest=self.fewest, copies=self.most)
