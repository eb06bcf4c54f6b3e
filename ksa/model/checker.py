"""The checker judges a choice in the user's own numbers. It knows no solver and no lowering."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ksa.model.bins.measuring import faults_of, value_of
from ksa.model.bins.plan import Plan, plan_of_knapsacks
from ksa.model.bins.rules import broken_rules
from ksa.model.choices import choice_of_loads
from ksa.model.decimals import Number, in_full, products, total
from ksa.model.model import Knapsacks, Model
from ksa.model.rules.conditions import Condition
from ksa.model.rules.protocol import Use
from ksa.model.rules.sums import words_of
from ksa.model.sizes import Counts, Loads

FEW_RULES = 8


class Fault(NamedTuple):
    text: str
    words: str = ""  # of what is broken, as a clash names it
    is_of_a_rule: bool = False  # and not of a capacity, or of the copies


class Verdict(NamedTuple):
    profit: Number
    uses: tuple[Use, ...]  # one for each limit, or for each of its groups
    loads: tuple[Number, ...]  # the weight in each of several knapsacks
    faults: list[Fault]

    @property
    def fault(self) -> str | None:
        return self.faults[0].text if self.faults else None


def check(
    model: Model, counts: Counts, loads: Loads | None = None, plan: Plan | None = None
) -> Verdict:
    if model.bins is not None:
        assert plan is not None
        misfits = map(Fault, faults_of(model.bins, plan, model.ranges()[1]))
        return Verdict(value_of(model.bins, plan), (), (), [*misfits, *_breaches(model, plan)])
    is_binary = not np.count_nonzero(counts >> 1)
    uses: list[Use] = []
    faults = []
    are_conditions_kept = len(model.rules) > FEW_RULES and not any(
        one.judge(counts, is_binary)[1] for one in model.joined_conditions
    )
    for rule in model.rules:
        if are_conditions_kept and type(rule) is Condition:
            continue
        own, fault = rule.judge(counts, is_binary)
        uses += filter(None, own)
        if fault:
            faults.append(Fault(fault, words_of(rule), bool(rule.rule)))
    if not _is_in_stock(model, counts, is_binary):
        faults.append(Fault("it takes a number of copies that is not allowed"))
    weights: tuple[Number, ...] = ()
    if (knapsacks := model.knapsacks) is not None:
        if loads is None or not _places_each(counts, loads, len(knapsacks.capacities)):
            faults.append(Fault("it does not put each item into one knapsack", knapsacks.words))
        else:
            weights = _weights(knapsacks, loads)
            faults += _overloads(knapsacks, weights)
            if model.bin_rules:
                faults += _breaches(model, plan_of_knapsacks(loads, len(weights)))
    scaled = model.constant + total(model.objective.scaled, counts, is_binary)
    if model.pairs:
        scaled += model.pairs.total(counts)
    profit = model.objective.number(scaled if model.target is None else abs(scaled - model.target))
    return Verdict(profit, tuple(uses), weights, faults)


def _breaches(model: Model, plan: Plan) -> Iterator[Fault]:
    for rule in broken_rules(model.bin_rules, plan):
        yield Fault(f"it breaks {rule.rule!r}", rule.rule, True)


def _is_in_stock(model: Model, counts: Counts, is_binary: bool) -> bool:
    if model.copies is None and model.fewest is None:
        return is_binary
    fewest = 0 if model.fewest is None else model.fewest
    return bool(((fewest <= counts) & (counts <= model.available())).all())


def _places_each(counts: Counts, loads: Loads, knapsacks: int) -> bool:
    if ((loads < [0, 0, 1]) | (loads[:, :1] >= knapsacks) | (loads[:, 1:2] >= len(counts))).any():
        return False
    return bool((choice_of_loads(loads, len(counts)).counts == counts).all())


def _weights(knapsacks: Knapsacks, loads: Loads) -> tuple[Number, ...]:
    parts = products(knapsacks.weights.scaled[loads[:, 1]], loads[:, 2])
    sums = np.zeros(len(knapsacks.capacities), dtype=parts.dtype)
    np.add.at(sums, loads[:, 0], parts)
    return tuple(map(knapsacks.weights.number, sums.tolist()))


def _overloads(knapsacks: Knapsacks, weights: tuple[Number, ...]) -> Iterator[Fault]:
    for number, (weight, room) in enumerate(zip(weights, knapsacks.capacities, strict=True), 1):
        if weight > room:
            text = f"its knapsack {number} holds {in_full(weight)} of {in_full(room)}"
            yield Fault(text, knapsacks.words)
            return  # the words are long, and one fault is enough
