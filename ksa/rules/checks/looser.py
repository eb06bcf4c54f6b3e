"""A rule beside a tighter one on the same sum does nothing, though it was meant as a what-if."""

from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np

from ksa.model.decimals import Column, in_full
from ksa.model.model import Model
from ksa.model.rules.sums import HOLDS, Limit
from ksa.notation.doubts import Doubt

_MOST_COMPARED = 20  # of the limits that look alike at first


def looser_limits(model: Model, texts: Collection[str]) -> Iterator[Doubt]:
    """Doubts each of the rules with these texts that another limit makes idle."""
    alike: dict[object, list[Limit]] = {}
    for rule in model.rules:
        if isinstance(rule, Limit):
            traits = type(rule), len(rule.column), rule.column.scaled.sum(), rule.positions.sum()
            alike.setdefault(traits, []).append(rule)
    untold = set(texts)
    for rules in alike.values():
        for pair in combinations(rules[:_MOST_COMPARED], 2):
            for loose, tight in pair, pair[::-1]:
                if (
                    loose.rule in untold
                    and _is_looser(loose, tight)
                    and _have_one_sum(loose, tight)
                ):
                    untold.remove(loose.rule)
                    yield _doubt(loose, tight)


def _is_looser(loose: Limit, tight: Limit) -> bool:
    is_on_one_side = loose.sense != "=" and tight.sense in (loose.sense, "=")
    is_another_rule = loose.rule != tight.rule and loose.limit != tight.limit
    return is_on_one_side and is_another_rule and HOLDS[loose.sense](tight.limit, loose.limit)


def _have_one_sum(first: Limit, second: Limit) -> bool:
    def terms(rule: Limit) -> list[object]:
        columns = (part for part in vars(rule).values() if isinstance(part, Column))
        numbers = (part for column in columns for part in (column.scaled, column.places))
        return [rule.positions, rule.starts, getattr(rule, "values", 0), *numbers]

    pairs = zip(terms(first), terms(second), strict=True)
    return all(np.array_equal(np.asarray(own), np.asarray(other)) for own, other in pairs)


def _doubt(loose: Limit, tight: Limit) -> Doubt:
    if tight.rule is None:
        problem = f"{loose.rule!r} does nothing, since the capacity is {in_full(tight.limit)}"
        return Doubt(problem, "to try another limit, give it as --capacity")
    end = f" with its limit of {in_full(loose.limit)}" * ((loose.rule or "").count("=") > 1)
    problem = f"{loose.rule!r} does nothing{end}, since the tighter {tight.rule!r} holds too"
    return Doubt(problem, "to try another limit, change that rule")
