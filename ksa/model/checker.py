"""Judges a choice in the user's own numbers. It knows no solver."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ksa.model.choices import choice_of_loads
from ksa.model.decimals import Integers, Number, in_full, products, total
from ksa.model.linear import Condition, Constraint, Counts, Knapsacks, Loads, Model, Sense


class Use(NamedTuple):
    """How much of one constraint a choice takes."""

    name: str
    used: Number
    sense: Sense
    limit: Number

    def __str__(self) -> str:
        relation = {"<=": "of", ">=": "of at least", "=": "of exactly"}[self.sense]
        return f"{in_full(self.used)} {relation} {in_full(self.limit)}"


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


def check(model: Model, counts: Counts, loads: Loads | None = None) -> Verdict:
    is_binary = not np.count_nonzero(counts >> 1)
    uses: list[Use] = []
    faults = []
    for one in model.constraints:
        if one.groups is None:
            used = one.column.number(_dot(one.column.scaled, one.select(counts), is_binary))
            uses.append(least := Use(one.name, used, one.sense, one.limit))
            most = least
        else:
            sums = sums_of(one, counts)
            own = list(
                map(
                    Use,
                    one.names,
                    map(one.column.number, sums),
                    repeat(one.sense),
                    repeat(one.limit),
                )
            )
            least, most = own[sums.index(min(sums))], own[sums.index(max(sums))]
            uses += own
        if one.sense != "<=" and least.used < one.limit:
            faults.append(_excess(one, least))
        if one.sense != ">=" and most.used > one.limit:
            faults.append(_excess(one, most))
    for condition in model.conditions:
        if _breaks(condition, counts):
            faults.append(Fault(condition.rule, f"it breaks {condition.rule!r}"))
    in_stock = (
        is_binary if model.copies is None else ((counts >= 0) & (counts <= model.copies)).all()
    )
    if not in_stock or (model.fewest is not None and (counts < model.fewest).any()):
        faults.append(Fault(None, "it takes a number of copies that is not allowed"))
    weights: tuple[Number, ...] = ()
    if model.knapsacks is not None:
        if loads is None or not _places_each(counts, loads, len(model.capacities)):
            faults.append(Fault(None, "it does not put each item into one knapsack"))
        else:
            weights = _weights(model.knapsacks, loads)
            faults += _overloads(weights, model.capacities)
    in_pairs = model.pairs.total(counts) if model.pairs else 0
    scaled = _dot(model.objective.scaled, counts, is_binary) + in_pairs
    profit = model.objective.number(scaled if model.target is None else abs(scaled - model.target))
    return Verdict(profit, tuple(uses), weights, faults)


def binding(model: Model, constraint: Constraint, counts: Counts) -> list[bool]:
    """For each of its sums: it is at its limit, or has no room for a left-out item that gains."""
    sums, scaled = sums_of(constraint, counts), constraint.column.scaled
    is_left = constraint.select((model.ranges()[1] - counts) * _would_gain(model, counts)) > 0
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


def _would_gain(model: Model, counts: Counts) -> Counts:
    gains = model.gains if model.target is None else 0 * model.gains
    if pairs := model.pair_gains:
        gains = gains.astype(np.result_type(gains, pairs.amounts))
        for own, other in pairs[:2], pairs[1::-1]:
            np.add.at(gains, own, pairs.amounts * ((counts[own] == 0) & (counts[other] > 0)))
    return np.asarray(gains > 0, dtype=np.int64)


def _excess(constraint: Constraint, use: Use) -> Fault:
    if constraint.is_derived:
        return Fault(constraint.rule, f"it breaks {constraint.rule!r}")
    return Fault(constraint.rule, f"its {use.name} is {use}")


def sums_of(constraint: Constraint, counts: Counts) -> list[int]:
    scaled, taken = constraint.column.scaled, constraint.select(counts)
    if constraint.groups is None:
        return [total(scaled, taken)]
    sums: list[int] = np.add.reduceat(products(scaled, taken), constraint.starts).tolist()
    return sums


def _dot(scaled: Integers, counts: Counts, is_binary: bool) -> int:
    """No sum of a column overflows its type, but copies may."""
    return int(scaled.dot(counts)) if is_binary else total(scaled, counts)


def _breaks(condition: Condition, counts: Counts) -> bool:
    kind, _, items, others = condition
    is_chosen = counts[items] > 0
    if others is None:
        return bool((is_chosen != (kind == "include")).any())
    return bool((is_chosen & ((counts[others] > 0) != (kind == "requires"))).any())


def _places_each(counts: Counts, loads: Loads, knapsacks: int) -> bool:
    if ((loads < [0, 0, 1]) | (loads[:, :1] >= knapsacks) | (loads[:, 1:2] >= len(counts))).any():
        return False
    return bool((choice_of_loads(loads, len(counts)).counts == counts).all())


def _weights(knapsacks: Knapsacks, loads: Loads) -> tuple[Number, ...]:
    parts = products(knapsacks.weights.scaled[loads[:, 1]], loads[:, 2])
    sums = np.zeros(len(knapsacks.capacities), dtype=parts.dtype)
    np.add.at(sums, loads[:, 0], parts)
    return tuple(map(knapsacks.weights.number, sums.tolist()))


def _overloads(weights: tuple[Number, ...], capacities: tuple[Number, ...]) -> Iterator[Fault]:
    for number, (weight, capacity) in enumerate(zip(weights, capacities, strict=True), start=1):
        if weight > capacity:
            yield Fault(
                None,
                f"its knapsack {number} holds {in_full(weight)} of {in_full(capacity)}",
            )
