"""These rules relate two sums: an average, a share, or one sum against another."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

import numpy as np

from ksa.model.arithmetic import added, multiplied, negated, repeated
from ksa.model.decimals import Column, Number, in_full, total
from ksa.model.rules.protocol import Judgement, Use, breach
from ksa.model.rules.sums import HOLDS, Constraint, Limit, impossible
from ksa.model.sizes import Counts

RATIO_PLACES = 4  # at least
RELATIONS = {"<=": "at most", ">=": "at least", "=": "exactly"}


class Measure(Use):
    """Shows an average, a share in percent, or a sum that has another sum for its limit."""

    kind: str
    unit: str = ""
    against: str = ""

    def words(self, show: Callable[[Number], str]) -> str:
        limit = show(self.limit) + self.unit + f" ({self.against})" * bool(self.against)
        return f"{show(self.used)}{self.unit}, {RELATIONS[self.sense]} {limit}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Average(Limit):
    """Limits the mean of `column`, weighted `by` another. A group with nothing chosen passes."""

    by: Column = field(repr=False)
    unit: str = ""

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        tops = self.sums(multiplied(self.column, self.by), counts)
        bottoms = self.sums(self.by, counts)
        scale = 10**self.column.places
        means = [Fraction(a, b * scale) if b else None for a, b in zip(tops, bottoms, strict=True)]
        return _judged(self, means, sum(bottoms) > 0, "average", self.unit)

    def lowered(self, model: object) -> list[Constraint]:
        return [*self.as_sums(), _above_zero(replace(self.on(self.by, 0), groups=None))]

    def as_sums(self) -> list[Constraint]:
        """Gives the rule as limits on sums, which also hold where there is nothing to average.

        The mean of v by w is at most L where the sum of w * (v - L) is at most 0.
        """
        return [self.on(_excess(multiplied(self.column, self.by), self.by, self.limit), 0)]


@dataclass(frozen=True, eq=False, kw_only=True)
class Share(Limit):
    """Limits the sum of `column`, in percent of the sum of `whole` over all chosen items."""

    whole: Column = field(repr=False)

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        whole = total(self.whole.scaled, counts)
        parts = self.sums(self.column, counts)
        shares = [Fraction(100 * part, whole) if whole else None for part in parts]
        return _judged(self, shares, whole > 0 and not self.fails_an_empty_group, "share", "%")

    def lowered(self, model: object) -> list[Constraint]:
        never = [impossible(self)] * self.fails_an_empty_group
        return [*self.as_sums(), _above_zero(self.of_the_whole), *never]

    @property
    def of_the_whole(self) -> Constraint:
        return Constraint(self.name, self.whole, self.sense, 0, self.size, None, self.rule)

    def as_sums(self) -> list[Constraint]:
        """Gives each listed group's limit on a sum, which also holds where the whole is 0."""
        percent, whole = repeated(self.limit, 1), self.of_the_whole
        share = Column(percent.scaled, percent.places + 2)[0]
        return [
            replace(whole, name=part.name, column=_excess(part.full_column(), self.whole, share))
            for part in self.on(self.column, 0).parts()
        ]


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison(Limit):
    """Compares the sum of `column` with the sum of `other` plus the limit."""

    other: Column = field(repr=False)
    other_name: str

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        sums = map(self.column.number, self.sums(self.column, counts))
        others = Column(np.array(self.sums(self.other, counts), dtype=object), self.other.places)
        limits = added([others, repeated(self.limit, len(others))])
        uses = []
        for name, used, limit in zip(self.names, sums, limits, strict=True):
            uses.append(measure := Measure(name, used, self.sense, limit))
            measure.kind, measure.against = "against", self.other_name
        holds = all(HOLDS[self.sense](use.used, use.limit) for use in uses)
        return uses, breach(self, holds and not self.fails_an_empty_group)

    def lowered(self, model: object) -> list[Constraint]:
        return self.on(added([self.column, negated(self.other)]), self.limit).lowered(model)


def _judged(
    rule: Average | Share, ratios: list[Fraction | None], is_defined: bool, kind: str, unit: str
) -> Judgement:
    uses: list[Measure | None] = []
    holds, limit = is_defined, Fraction(rule.limit)
    for name, ratio in zip(rule.names, ratios, strict=True):
        measure = None
        if ratio is not None:
            measure = Measure(name, _rounded(ratio, rule.limit), rule.sense, rule.limit)
            measure.kind, measure.unit = kind, unit
            holds = holds and HOLDS[rule.sense](ratio, limit)
        uses.append(measure)
    return uses, breach(rule, holds)


def _rounded(ratio: Fraction, limit: Number) -> Number:
    """Rounds to no fewer places than the limit has, so that the ratio stays on its side."""
    places = max(RATIO_PLACES, repeated(limit, 0).places)
    places += max(0, len(str(ratio.denominator)) - len(str(abs(ratio.numerator))) - 1)
    text = in_full(Decimal(f"{round(ratio * 10**places)}e-{places}")).rstrip("0").rstrip(".")
    return Decimal(text) if "." in text else int(text)


def _excess(top: Column, bottom: Column, ratio: Number) -> Column:
    return added([top, negated(multiplied(bottom, repeated(ratio, len(bottom))))])


def _above_zero(divisor: Constraint) -> Constraint:
    name = f"the total under {divisor.name}"
    return replace(divisor, name=name, sense=">=", limit=divisor.column.number(1))
