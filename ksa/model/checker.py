"""Judges a choice in the user's own numbers. It knows no solver."""

from typing import NamedTuple

import numpy as np

from ksa.model.decimals import Column, Number, plain, products
from ksa.model.linear import Constraint, Counts, Model, Sense


class Use(NamedTuple):
    """How much of one constraint a choice takes."""

    name: str
    used: Number
    sense: Sense
    limit: Number

    @property
    def holds(self) -> bool:
        is_low, is_high = self.used < self.limit, self.used > self.limit
        return not ((is_low and self.sense != "<=") or (is_high and self.sense != ">="))

    def __str__(self) -> str:
        relation = {"<=": "of", ">=": "of at least", "=": "of exactly"}[self.sense]
        return f"{plain(self.used)} {relation} {plain(self.limit)}"


class Verdict(NamedTuple):
    profit: Number
    uses: tuple[Use, ...]  # one for each of the model's constraints
    fault: str | None


def check(model: Model, counts: Counts) -> Verdict:
    is_binary = not len(counts) or (counts.min() >= 0 and counts.max() <= 1)
    uses = tuple(
        Use(one.name, _total(one.column, one.select(counts), is_binary), one.sense, one.limit)
        for one in model.constraints
    )
    fault = next((f"its {use.name} is {use}" for use in uses if not use.holds), None)
    if not (
        is_binary if model.copies is None else ((counts >= 0) & (counts <= model.copies)).all()
    ):
        fault = "it takes more copies of an item than there are"
    return Verdict(_total(model.objective, counts, is_binary), uses, fault)


def binds(model: Model, constraint: Constraint, use: Use, counts: Counts) -> bool:
    """It is at its limit, or has too little room for a profitable item that was left out."""
    if use.used == use.limit:
        return True
    is_left = constraint.select(np.where(model.objective.scaled > 0, model.available() - counts, 0))
    growth, (least, most) = constraint.column.scaled[is_left > 0], constraint.scaled_range()
    used = constraint.column.floor(use.used)
    return bool(len(growth)) and (
        (most is not None and used + int(growth.max()) > most)
        or (least is not None and used + int(growth.min()) < least)
    )


def _total(column: Column, counts: Counts, is_binary: bool) -> Number:
    """No sum of a column overflows its type, but copies may."""
    scaled = column.scaled
    return column.number(scaled.dot(counts) if is_binary else products(scaled, counts).sum())
