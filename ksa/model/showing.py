"""This module tells how a choice stands with each rule: what it uses, and which limits bind."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ksa.model.model import Model
from ksa.model.rules.conditions import Condition
from ksa.model.rules.distinct import Distinct
from ksa.model.rules.protocol import Use
from ksa.model.rules.sums import Constraint, Limit, words_of
from ksa.model.sizes import Counts, Mask


class Shown(NamedTuple):
    """Shows one rule. Without uses, all there is to say is that it holds."""

    name: str
    uses: list[Use]
    binds: list[bool]


def shown_rules(model: Model, counts: Counts) -> Iterator[Shown]:
    is_wanted = (model.ranges()[1] > counts) & _would_gain(model, counts)
    shown = set()  # since a column of prerequisites makes several rules under one name
    for rule in sorted(model.rules, key=lambda rule: isinstance(rule, Condition)):
        if not isinstance(rule, Limit):
            if (words := words_of(rule)) not in shown:
                shown.add(words)
                yield Shown(words, [], [])
            continue
        if isinstance(rule, Distinct):
            counted = list(filter(None, rule.judge(counts, False)[0]))
            yield Shown(rule.name, counted, [use.used == use.limit for use in counted])
            continue
        # A limit's first rows are those of its groups, in their order.
        rows = (row for row in rule.lowered(model) if isinstance(row, Constraint))
        binds = (mark for row in rows for mark in _binding(row, counts, is_wanted))
        uses = rule.judge(counts, False)[0]
        marked = [(use, mark) for use, mark in zip(uses, binds, strict=False) if use]
        yield Shown(rule.name, [use for use, _ in marked], [mark for _, mark in marked])


def _binding(constraint: Constraint, counts: Counts, is_wanted: Mask) -> list[bool]:
    """Tells for each sum whether it is at its limit, or has no room for an item that is wanted."""
    sums, scaled = constraint.sums(constraint.column, counts), constraint.column.scaled
    growth = np.append(np.where(is_wanted[constraint.positions], scaled, 0), 0)
    rises = np.maximum.reduceat(growth, constraint.starts).tolist()
    falls = np.minimum.reduceat(growth, constraint.starts).tolist()
    least, most = constraint.scaled_range()
    return [
        (most is not None and used + max(rise, 1) > most)
        or (least is not None and used + min(fall, -1) < least)
        for used, rise, fall in zip(sums, rises, falls, strict=True)
    ]


def _would_gain(model: Model, counts: Counts) -> Mask:
    gains = model.gains if model.target is None else 0 * model.gains
    if pairs := model.pair_gains:
        gains = gains.astype(np.result_type(gains, pairs.amounts))
        for own, other in (pairs.first, pairs.second), (pairs.second, pairs.first):
            np.add.at(gains, own, pairs.amounts * ((counts[own] == 0) & (counts[other] > 0)))
    return np.asarray(gains > 0, dtype=bool)
