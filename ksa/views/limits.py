"""This view tells how a choice stands with each limit: what it uses, and what is left."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import compress
from typing import NamedTuple

from ksa.instance import Instance
from ksa.model.decimals import Number
from ksa.model.rules.protocol import Use
from ksa.model.rules.ratios import Measure
from ksa.model.showing import Shown, shown_rules
from ksa.result import Result, counts_in
from ksa.views.numbers import Styles, Writer, difference

MOST_LISTED_GROUPS = 6


class LimitView(NamedTuple):
    """Shows one limit. Without a use, its words say only how it holds."""

    name: str
    words: str = "holds"
    use: Use | None = None
    is_binding: bool = False

    @property
    def left(self) -> Number | None:
        return self.use and _left(self.use)

    @property
    def bar(self) -> tuple[float, float] | None:
        """Gives the use and the limit as shares of the larger, unless either is below 0."""
        if self.use is None or min(self.use.used, self.use.limit) < 0:
            return None
        used, limit = Fraction(self.use.used), Fraction(self.use.limit)
        larger = max(used, limit)
        return (float(used / larger), float(limit / larger)) if larger else (0, 1)


def limits_of(
    instance: Instance, result: Result, styles: Styles, folds: bool = True
) -> Iterator[LimitView]:
    """Yields each limit. If it `folds`, a rule that has many groups takes a single line."""
    model = instance.model
    for shown in shown_rules(model, counts_in(result, len(model))):
        if not shown.uses:
            yield LimitView(shown.name)
            continue
        has_a_unit = isinstance(first := shown.uses[0], Measure) and first.unit
        show = styles.plain if has_a_unit else styles.writer(shown.name)
        if folds and len(shown.uses) > MOST_LISTED_GROUPS:
            yield _folded(shown, show)
        else:
            yield from (_view(*own, show) for own in zip(shown.uses, shown.binds, strict=True))
    yield from map(LimitView, model.bin_rule_words)
    for number, load in enumerate(result.knapsacks or (), start=1):
        use = Use(f"knapsack {number}", load.weight, "<=", load.capacity)
        yield _view(use, False, styles.writer(styles.weight))


def _left(use: Use) -> Number | None:
    if use.sense == "=":
        return None
    ends = (use.limit, use.used) if use.sense == "<=" else (use.used, use.limit)
    return difference(*ends)


def _view(use: Use, is_binding: bool, show: Writer) -> LimitView:
    words, unit = use.words(show), use.unit if isinstance(use, Measure) else ""
    if (left := _left(use)) is not None:
        amount = show(left) + unit if left else "nothing"
        words += f", {amount} {'left' if use.sense == '<=' else 'to spare'}"
    return LimitView(use.name, words, use, is_binding)


def _folded(shown: Shown, show: Writer) -> LimitView:
    uses = shown.uses
    least, most = min(uses, key=lambda use: use.used), max(uses, key=lambda use: use.used)
    text = f"{show(least.used)} to " * (least.used != most.used) + most.words(show)
    has_one_limit = len({use.limit for use in uses}) == 1
    text = f"{text if has_one_limit else 'holds'}, over {len(uses):,} values"
    labels = [use.name.removeprefix(f"{shown.name}: ") for use in uses]
    tightest = (least if most.sense == ">=" else most) if has_one_limit else None
    return LimitView(shown.name, text + _binding(labels, shown.binds), tightest)


def _binding(labels: Sequence[str], binds: Sequence[bool]) -> str:
    bound = list(compress(labels, binds))
    if not bound or len(bound) == len(labels):
        return " (all binding)" * bool(bound)
    named = ", ".join(bound) if len(bound) <= MOST_LISTED_GROUPS else f"{len(bound):,} of them"
    return f" (binding: {named})"
