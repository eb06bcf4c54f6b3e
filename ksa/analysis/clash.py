"""Where nothing fits, this module finds a smallest set of the user's rules that cannot all hold."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, combinations, islice

import numpy as np

from ksa.analysis.searching import search_exactly
from ksa.errors import Infeasible, KsaError
from ksa.instance import Instance
from ksa.model.checker import check
from ksa.model.choices import restored_choice
from ksa.model.decimals import Column, in_full
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint, words_of
from ksa.notation.noise import noisy_number_in, without_noise
from ksa.search.budget import Budget
from ksa.search.state import Search

EXPLAINING_SECONDS = 10.0  # where there is no time limit
MOST_SUBSETS, MOST_TRIALS = 100_000, 200
MOST_NAMED_RULES = 20


def explained(error: Infeasible, instance: Instance, budget: Budget) -> Infeasible:
    """Restates a search's finding with the instance's name and the rules that clash."""
    own = budget.part(math.inf if budget.is_timed else EXPLAINING_SECONDS)
    own.claimed = 0  # the search has let go of all that it held
    clash, cause = _Clash(instance.model, own), str(error)
    if instance.model.bins:
        from ksa.analysis.bins.shortage import lack_of_stock

        if lack := lack_of_stock(instance, own):
            return Infeasible(f"{instance.name} has no plan: {lack}")
    if clash.rules and not instance.model.is_textbook:
        with own.until_stopped():
            clash.drop_the_needless()
            clash.try_smaller_sets()
        if own.stop == "interrupted" and not own.is_signalled:
            raise KeyboardInterrupt
        cause = _message(clash.rules, clash.needs_each)
    cause += _about_noise(instance.model, clash.rules)
    what = "plan with these bins" if instance.model.bins else "feasible choice"
    return Infeasible(f"{instance.name} has no {what}: {cause}", clash.rules)


def clashing_rules(model: Model, budget: Budget) -> Sequence[str]:
    """Names rules that together leave the model no choice, and as few as the budget allows."""
    clash = _Clash(model, budget)
    with budget.until_stopped():
        clash.drop_the_needless()
    return clash.rules


def _about_noise(model: Model, clashing: Sequence[str]) -> str:
    for rule in model.rules:
        if isinstance(rule, Constraint) and words_of(rule) in clashing[:MOST_NAMED_RULES]:
            number = rule.limit if without_noise(rule.limit) else noisy_number_in(rule.column)
            if number is not None:
                noisy, short = in_full(number).rstrip("0"), without_noise(number)
                return (
                    f". Sums are exact, and {noisy} looks like {short:f} with a float's noise; "
                    "round the numbers, or give a range or --closest"
                )
    return ""


class _Clash:
    def __init__(self, model: Model, budget: Budget) -> None:
        self._model, self._budget = model, budget
        self._words = list(map(words_of, model.rules))
        self._all_rules = model.rule_words
        self._broken: list[set[str]] = []  # by each choice that was found; a clash has one of each
        self._is_sure = True  # no trial has ended without an answer
        self.rules: Sequence[str] = self._all_rules
        self.needs_each = len(self.rules) == 1

    def drop_the_needless(self) -> None:
        """Drops rules as if one by one, but in blocks that grow while the rest still clashes."""
        kept, size = 0, max(1, len(self.rules) // 2)
        while kept < len(self.rules):
            if self._clashes(rest := [*self.rules[:kept], *self.rules[kept + size :]]):
                self.rules, size = rest, max(1, min(2 * size, (len(rest) - kept) // 2))
            elif size > 1:
                size //= 2
            else:
                kept += 1
        self.needs_each = self._is_sure

    def try_smaller_sets(self) -> None:
        by_size = (combinations(self._all_rules, size) for size in range(1, len(self.rules)))
        trials = 0
        for rules in islice(chain.from_iterable(by_size), MOST_SUBSETS):
            self._budget.poll_set_up()
            if self._could_clash(rules):
                if self._clashes(rules):
                    self.rules = rules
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
            found = search_exactly(Search(self._with_only(set(rules)).lowered(), part)).best
        except Infeasible:
            return True
        except KsaError:  # which shows no clash
            found = None
        if found is None:
            self._is_sure = False
        else:
            faults = check(self._model, *restored_choice(self._model, found)).faults
            self._broken.append({fault.words for fault in faults})
        return False

    def _with_only(self, kept: set[str]) -> Model:
        model, knapsacks = self._model, self._model.knapsacks
        bin_rules = tuple(rule for rule in model.bin_rules if rule.rule in kept)
        nothing = Column(np.zeros(len(model), dtype=np.int64))
        if bins := model.bins:
            kinds = tuple(kind._replace(cost=0, quantity=None) for kind in bins.kinds)
            bins = replace(
                bins, kinds=kinds, keep=None, sizes=(nothing,) if bins.into else bins.sizes
            )
            return replace(model, objective=nothing, bins=bins, bin_rules=bin_rules)
        knapsacks = knapsacks if knapsacks and knapsacks.words in kept else None
        rules = (
            rule for rule, words in zip(model.rules, self._words, strict=True) if words in kept
        )
        return replace(
            model,
            objective=nothing,
            pairs=None,
            target=None,
            then=(),
            rules=tuple(rules),
            knapsacks=knapsacks,
            bin_rules=bin_rules if knapsacks else (),
        )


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
