"""Rules as the user stated them, beside the constraints that they became. No solver reads these:
they show a result in the user's terms, and check it a second time."""

import operator
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from ksa.model.arithmetic import added, repeated
from ksa.model.checker import Use, binding, check, sums_of
from ksa.model.decimals import Column, Number, in_full
from ksa.model.linear import Counts, Model, TwoSums

RATIO_PLACES = 4  # at least
RELATIONS = {"<=": "at most", ">=": "at least", "=": "exactly"}
_HOLDS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}


class Measure(Use):
    """An average, a share in percent, or one sum with another for its limit."""

    kind: str
    unit: str
    against: str

    def __str__(self) -> str:
        limit = in_full(self.limit) + self.unit + f" ({self.against})" * bool(self.against)
        return f"{in_full(self.used)}{self.unit}, {RELATIONS[self.sense]} {limit}"


def stated_uses(model: Model, counts: Counts, linear: tuple[Use, ...]) -> tuple[Use, ...]:
    """In place of those of the constraints, which the checker gave."""
    uses: list[Use] = []
    at = 0
    for one in model.constraints:
        size = len(one.starts)
        if one.stated:
            uses += filter(None, measures(one.stated, counts))
        elif not one.is_derived:
            uses += linear[at : at + size]
        at += size
    return tuple(uses)


class Shown(NamedTuple):
    """One rule. Without uses, all there is to say is that it holds."""

    name: str
    uses: list[Use]
    binds: list[bool]


def shown_rules(model: Model, counts: Counts) -> Iterator[Shown]:
    linear = iter(check(model, counts).uses)
    for rule, group in groupby(model.constraints, lambda one: one.rule if one.is_derived else one):
        first, *others = group
        uses = list(islice(linear, sum(len(one.starts) for one in (first, *others))))
        if first.stated:
            binds = (mark for one in (first, *others) for mark in binding(model, one, counts))
            marked = [
                (use, mark)
                for use, mark in zip(measures(first.stated, counts), binds, strict=False)
                if use
            ]
            yield Shown(
                first.stated.first.name, [use for use, _ in marked], [mark for _, mark in marked]
            )
        elif first.is_derived:
            yield Shown(str(rule), [], [])
        else:
            yield Shown(first.name, uses, binding(model, first, counts))
    yield from (Shown(condition.rule, [], []) for condition in model.conditions)


def measures(stated: TwoSums, counts: Counts) -> Iterator[Measure | None]:
    """One for each group, or None where it has nothing to average."""
    kind, first, second, unit = stated
    tops, bottoms = sums_of(first, counts), sums_of(second, counts)
    if kind == "against":
        offsets = repeated(first.limit, len(tops))
        limits = added([Column(np.array(bottoms, dtype=object), second.column.places), offsets])
    for at, (name, top) in enumerate(zip(first.names, tops, strict=True)):
        exact: Fraction | Number
        if kind == "against":
            exact = used = first.column.number(top)
            limit = limits[at]
        elif bottom := bottoms[at % len(bottoms)]:
            exact = Fraction(top * 10**second.column.places, bottom * 10**first.column.places)
            exact *= 100 if kind == "share" else 1
            used, limit = _rounded(exact, first.limit), first.limit
        else:
            yield None
            continue
        if not _HOLDS[first.sense](Fraction(exact), Fraction(limit)):
            raise AssertionError(f"ksa's answer breaks {first.rule!r}, though not its constraints")
        measure = Measure(name, used, first.sense, limit)
        measure.kind, measure.unit, measure.against = kind, unit, second.name * (kind == "against")
        yield measure


def _rounded(ratio: Fraction, limit: Number) -> Number:
    """To no fewer places than the limit has, so that it stays on its side."""
    places = max(RATIO_PLACES, repeated(limit, 0).places)
    places += max(0, len(str(ratio.denominator)) - len(str(abs(ratio.numerator))) - 1)
    text = in_full(Decimal(f"{round(ratio * 10**places)}e-{places}")).rstrip("0").rstrip(".")
    return Decimal(text) if "." in text else int(text)
