"""Where nothing fits: a smallest set of the user's rules that cannot all hold."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice

import numpy as np

from ksa.errors import Infeasible, KsaError
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.model.decimals import Column, in_full
from ksa.model.linear import Constraint, Model
from ksa.search.budget import Budget
from ksa.search.state import Search

EXPLAINING_SECONDS = 10.0  # where there is no time limit
MOST_SUBSETS, MOST_TRIALS = 100_000, 200
MOST_NAMED_RULES = 20

SearchModel = Callable[[Model, Budget], Search]


def clash(model: Model, search_model: SearchModel, budget: Budget) -> str:
    seconds = EXPLAINING_SECONDS if budget.time_limit == math.inf else math.inf
    own = budget.part(seconds)
    explanation = _Explanation(model, search_model, own)
    with own.until_stopped():
        explanation.drop_the_needless()
        explanation.try_smaller_sets()
    if own.stop == "interrupted":
        raise KeyboardInterrupt
    return _message(explanation.needed, explanation.needs_each)


class _Explanation:
    def __init__(self, model: Model, search_model: SearchModel, budget: Budget) -> None:
        named = tuple(replace(one, rule=_words(one)) for one in model.constraints)
        self._model, self._named = model, replace(model, constraints=named)
        self._search_model, self._budget = search_model, budget
        rules = [*map(_words, model.constraints), *(one.rule for one in model.conditions)]
        self._rules = list(dict.fromkeys(rules))
        self._knapsacks = " ".join(f"--knapsack {in_full(room)}" for room in model.capacities)
        self._rules += filter(None, [self._knapsacks])
        self._broken: list[set[str]] = []  # by each choice that was found; a clash has one of each
        self._is_sure = True  # no trial has ended without an answer
        self.needed: Sequence[str] = self._rules
        self.needs_each = len(self._rules) == 1

    def drop_the_needless(self) -> None:
        """As if one by one, but in blocks that grow while the rest still clashes."""
        kept, size = 0, max(1, len(self.needed) // 2)
        while kept < len(self.needed):
            if self._clashes(rest := [*self.needed[:kept], *self.needed[kept + size :]]):
                self.needed, size = rest, max(1, min(2 * size, (len(rest) - kept) // 2))
            elif size > 1:
                size //= 2
            else:
                kept += 1
        self.needs_each = self._is_sure

    def try_smaller_sets(self) -> None:
        sizes = range(1, len(self.needed))
        smaller, trials = chain.from_iterable(combinations(self._rules, size) for size in sizes), 0
        for rules in islice(smaller, MOST_SUBSETS):
            self._budget.poll_set_up()
            if self._could_clash(rules):
                if self._clashes(rules):
                    self.needed = rules
                    return
                if (trials := trials + 1) == MOST_TRIALS:
                    return

    def _could_clash(self, rules: Collection[str]) -> bool:
        return not any(broken.isdisjoint(rules) for broken in reversed(self._broken))

    def _clashes(self, rules: Collection[str]) -> bool:
        self._budget.poll_set_up()
        if not self._could_clash(rules):
            return False
        part = self._budget.part(self._budget.seconds_left / 2)
        try:
            found = self._search_model(self._with_only(set(rules)), part).best
        except Infeasible:
            return True
        except KsaError:  # which shows no clash
            found = None
        if part.stop == "interrupted":
            raise KeyboardInterrupt
        if found is None:
            self._is_sure = False
        else:
            self._broken.append(self._broken_by(found))
        return False

    def _with_only(self, kept: set[str]) -> Model:
        model, pairs = (
            self._model,
            zip(self._model.constraints, self._named.constraints, strict=True),
        )
        return replace(
            model,
            objective=Column(np.zeros(len(model), dtype=np.int64)),
            pairs=None,
            target=None,
            then=(),
            constraints=tuple(one for one, named in pairs if named.rule in kept),
            conditions=tuple(one for one in model.conditions if one.rule in kept),
            knapsacks=model.knapsacks if self._knapsacks in kept else None,
        )

    def _broken_by(self, choice: Choice) -> set[str]:
        return {fault.rule or self._knapsacks for fault in check(self._named, *choice).faults}


def _words(constraint: Constraint) -> str:
    return constraint.rule or f"{constraint.name} <= {in_full(constraint.limit)}"


def _message(rules: Sequence[str], needs_each: bool) -> str:
    if not needs_each and len(rules) > MOST_NAMED_RULES:
        return (
            f"some of its {len(rules):,} rules from {rules[0]!r} to {rules[-1]!r} clash, and time "
            "ran out before they were told apart; give a longer --time-limit"
        )
    *others, last = map(repr, rules)
    if not others:
        return f"{last} cannot hold; loosen or drop it"
    how_many, doubt = "all" if others[1:] else "both", ", and fewer may clash" * (not needs_each)
    return f"{', '.join(others)} and {last} cannot {how_many} hold{doubt}; loosen or drop one"
