"""Where nothing fits: a smallest set of the user's rules that cannot all hold."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from itertools import chain, combinations, islice

import numpy as np

from ksa.errors import Infeasible, KsaError
from ksa.model.checker import Loads, check
from ksa.model.decimals import Column, plain
from ksa.model.linear import Constraint, Counts, Model

MOST_SUBSETS = 100_000
MOST_TRIALS = 200

Find = Callable[[Model], tuple[Counts, Loads | None]]


def clash(model: Model, find: Find) -> str:
    """`find` gives any feasible choice of a model, or raises Infeasible."""
    rules = list(
        dict.fromkeys([*map(_words, model.constraints), *(c.rule for c in model.conditions)])
    )
    if model.knapsacks is not None:
        rules.append(_knapsack_words(model))
    broken: list[set[str]] = []  # by each choice that was found; a clash includes one of each

    def clashes(kept: Collection[str]) -> bool:
        with suppress(KsaError):  # such as the time limit, which shows no clash
            try:
                broken.append(_broken_rules(model, *find(_with_only(model, kept))))
            except Infeasible:
                return True
        return False

    needed = rules
    for rule in rules:
        if clashes(rest := [other for other in needed if other != rule]):
            needed = rest
    smaller = chain.from_iterable(combinations(rules, size) for size in range(1, len(needed)))
    hopeful = (s for s in islice(smaller, MOST_SUBSETS) if not any(b.isdisjoint(s) for b in broken))
    *others, last = map(repr, next(filter(clashes, islice(hopeful, MOST_TRIALS)), needed))
    if not others:
        return f"{last} cannot hold; loosen or drop it"
    how_many = "all" if len(others) > 1 else "both"
    return f"{', '.join(others)} and {last} cannot {how_many} hold; loosen or drop one"


def _words(constraint: Constraint) -> str:
    return constraint.rule or f"{constraint.name} <= {plain(constraint.limit)}"


def _knapsack_words(model: Model) -> str:
    return " ".join(f"--knapsack {plain(c)}" for c in (model.knapsacks or ((), ()))[1])


def _with_only(model: Model, kept: Collection[str]) -> Model:
    return replace(
        model,
        objective=Column(np.zeros(len(model), dtype=np.int64)),
        constraints=tuple(one for one in model.constraints if _words(one) in kept),
        conditions=tuple(one for one in model.conditions if one.rule in kept),
        knapsacks=model.knapsacks if _knapsack_words(model) in kept else None,
    )


def _broken_rules(model: Model, counts: Counts, loads: Loads | None) -> set[str]:
    named = tuple(replace(one, rule=_words(one)) for one in model.constraints)
    faults = check(replace(model, constraints=named), counts, loads).faults
    return {fault.rule or _knapsack_words(model) for fault in faults}
