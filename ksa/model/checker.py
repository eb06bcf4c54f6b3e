"""Judges a choice in the user's own numbers. It knows no solver."""

from collections.abc import Iterator
from itertools import compress, repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.model.decimals import Column, Integers, Number, plain, products
from ksa.model.linear import Condition, Constraint, Counts, Model, Sense

Loads = NDArray[np.int64]  # for each of several knapsacks, its copies of each item


class Use(NamedTuple):
    """How much of one constraint a choice takes."""

    name: str
    used: Number
    sense: Sense
    limit: Number

    def __str__(self) -> str:
        relation = {"<=": "of", ">=": "of at least", "=": "of exactly"}[self.sense]
        return f"{plain(self.used)} {relation} {plain(self.limit)}"


class Fault(NamedTuple):
    rule: str | None  # None for a capacity, or the copies
    text: str


class Verdict(NamedTuple):
    profit: Number
    uses: tuple[Use, ...]  # one for each constraint, or for each of its groups
    loads: tuple[Number, ...]  # the weight in each of several knapsacks
    faults: list[Fault]

    @property
    def fault(self) -> str | None:
        return self.faults[0].text if self.faults else None


def check(model: Model, counts: Counts | bytes, loads: Loads | None = None) -> Verdict:
    """For a few items, counts as bytes are quicker: they need no NumPy."""
    if isinstance(counts, bytes):
        return _pass_textbook(model, counts) or check(model, as_counts(counts), loads)
    is_binary = not np.count_nonzero(counts >> 1)
    uses: list[Use] = []
    faults = []
    for one in model.constraints:
        sums = _sums(one, counts, is_binary)
        used = map(one.column.number, sums)
        own = list(map(Use, one.names, used, repeat(one.sense), repeat(one.limit)))
        least, most = one.scaled_range()
        if least is not None and min(sums) < least:
            faults.append(_excess(one, own[sums.index(min(sums))]))
        if most is not None and max(sums) > most:
            faults.append(_excess(one, own[sums.index(max(sums))]))
        uses += own
    faults += [
        Fault(c.rule, f"it breaks {c.rule!r}") for c in model.conditions if _breaks(c, counts > 0)
    ]
    in_stock = (
        is_binary if model.copies is None else ((counts >= 0) & (counts <= model.copies)).all()
    )
    if not in_stock or (model.fewest is not None and (counts < model.fewest).any()):
        faults.append(Fault(None, "it takes a number of copies that is not allowed"))
    weights: tuple[Number, ...] = ()
    if model.knapsacks is not None:
        if loads is None or (loads < 0).any() or (loads.sum(axis=0) != counts).any():
            faults.append(Fault(None, "it does not put each item into one knapsack"))
        else:
            weights = tuple(_total(model.knapsacks.weights, load, is_binary) for load in loads)
            faults += _overloads(weights, model.knapsacks.capacities)
    return Verdict(_total(model.objective, counts, is_binary), tuple(uses), weights, faults)


def as_counts(counts: bytes) -> Counts:
    return np.frombuffer(counts, dtype=np.uint8).astype(np.int64)


def binding(model: Model, constraint: Constraint, counts: Counts) -> list[bool]:
    """For each of its sums: it is at its limit, or has no room for a left-out item that gains."""
    sums, scaled = _sums(constraint, counts, False), constraint.column.scaled
    is_left = constraint.select((model.ranges()[1] - counts) * (model.gains > 0)) > 0
    growth = np.append(np.where(is_left, scaled, 0), 0)
    rises, falls = (
        f.reduceat(growth, constraint.starts).tolist() for f in (np.maximum, np.minimum)
    )
    least, most = constraint.scaled_range()
    return [
        (most is not None and used + max(rise, 1) > most)
        or (least is not None and used + min(fall, -1) < least)
        for used, rise, fall in zip(sums, rises, falls, strict=True)
    ]


def _pass_textbook(model: Model, counts: bytes) -> Verdict | None:
    """For callers in a loop. Any other model, and any fault, is left to the full check."""
    if not model.is_plain or model.copies is not None or counts.strip(b"\0\1"):
        return None
    (one,), profits = model.constraints, model.objective
    weight = one.column.number(sum(compress(one.column.scaled.tolist(), counts)))
    if one.sense != "<=" or weight > one.limit:
        return None
    profit = profits.number(sum(compress(profits.scaled.tolist(), counts)))
    return Verdict(profit, (Use(one.name, weight, "<=", one.limit),), (), [])


def _excess(constraint: Constraint, use: Use) -> Fault:
    return Fault(constraint.rule, f"its {use.name} is {use}")


def _sums(constraint: Constraint, counts: Counts, is_binary: bool) -> list[int]:
    scaled, taken = constraint.column.scaled, constraint.select(counts)
    if constraint.groups is None:
        return [int(_dot(scaled, taken, is_binary))]
    sums: list[int] = np.add.reduceat(products(scaled, taken), constraint.starts).tolist()
    return sums


def _dot(scaled: Integers, counts: Counts, is_binary: bool) -> int:
    """No sum of a column overflows its type, but copies may."""
    return int(scaled.dot(counts) if is_binary else products(scaled, counts).sum())


def _total(column: Column, counts: Counts, is_binary: bool) -> Number:
    return column.number(_dot(column.scaled, counts, is_binary))


def _breaks(condition: Condition, is_chosen: NDArray[np.bool_]) -> bool:
    kind, _, items, others = condition
    if others is None:
        return bool((is_chosen[items] != (kind == "include")).any())
    return bool((is_chosen[items] & (is_chosen[others] != (kind == "requires"))).any())


def _overloads(weights: tuple[Number, ...], capacities: tuple[Number, ...]) -> Iterator[Fault]:
    for number, (weight, capacity) in enumerate(zip(weights, capacities, strict=True), start=1):
        if weight > capacity:
            yield Fault(None, f"its knapsack {number} holds {plain(weight)} of {plain(capacity)}")
