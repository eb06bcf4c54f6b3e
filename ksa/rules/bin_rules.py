"""This module reads the rules for each bin, knapsack or group against a table."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.rules import Apart, BinRule, EachBin, Together
from ksa.model.model import Model
from ksa.model.rules.conditions import Condition
from ksa.model.rules.ratios import Average, Share
from ksa.rules.language.limits import BINS
from ksa.rules.language.parsing import in_rule
from ksa.rules.language.parts import Limit, Placing, Rule
from ksa.rules.limits import limits_for
from ksa.rules.links import linked
from ksa.rules.lookup import Lookup


def is_for_each_bin(rule: Rule) -> bool:
    return isinstance(rule, Placing) or (isinstance(rule, Limit) and rule.per_bin)


def bin_rules_for(rule: Rule, lookup: Lookup) -> Iterator[BinRule]:
    if isinstance(rule, Placing):
        first, others = linked(rule, lookup)
        if rule.is_apart:
            yield Apart(rule.text, np.full(len(others), first), others)
        else:
            yield Together(rule.text, np.append(first, others))
        return
    assert isinstance(rule, Limit)
    for limit in limits_for(rule, lookup):
        by = limit.by if isinstance(limit, Average) else None
        by = limit.whole if isinstance(limit, Share) else by
        if by is not None and by.scaled.min(initial=0) < 0:
            raise InputError("a bin's average or share cannot rest on negative numbers; drop them")
        yield EachBin(limit)


def with_every_item_placed(model: Model, lookup: Lookup) -> Model:
    """Restates the rules for bins that must hold every item, and refuses those about a choice."""
    rules, bin_rules = [], list[BinRule]()
    for rule in model.rules:
        if isinstance(rule, Condition) and rule.kind in ("include", "exclude"):
            rules.append(rule)
        elif isinstance(rule, Condition) and rule.rule.startswith("--conflicts-column"):
            assert rule.others is not None
            bin_rules.append(Apart(rule.rule, rule.items, rule.others))
        else:
            with in_rule(rule.rule or ""):
                raise InputError(
                    "every item is placed, so nothing is left to choose; for each bin, write "
                    "'count per bin <= 4', 'A apart from B' or 'A together with B'"
                    + _about_a_column_of_bins(rule.rule or "", lookup)
                )
    wanted = model.ranges()[1]
    for own in model.bin_rules:
        if isinstance(own, Together):
            own = own._replace(items=own.items[wanted[own.items] > 0])
            if wanted[own.items].max(initial=0) > 1 and len(own.items) > 1:
                lookup.notes.append(f"{own.rule!r} puts all copies of its items into one bin")
        if not isinstance(own, Together) or len(own.items) > 1:
            bin_rules.append(own)
    return replace(model, rules=tuple(rules), bin_rules=tuple(bin_rules))


def _about_a_column_of_bins(text: str, lookup: Lookup) -> str:
    taken = [word for word in BINS if lookup.has_title(word)]
    spare = next((word for word in BINS if word not in taken), None)
    is_meant = spare and any(f"per {word}" in text.casefold() for word in taken)
    return f". A column has that title, so write 'per {spare}'" if is_meant else ""
