"""This module finds what it would cost to decide each item otherwise, and to drop each rule.

The quickest method that suits the model goes first, and the full portfolio takes what is left.
Each choice that is found also serves every other question that it answers.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ksa.analysis.goal_models import standing
from ksa.analysis.questions.alternatives import (
    NO_SWAP,
    Alternative,
    swap_between,
    with_item_turned,
    without_rule,
)
from ksa.analysis.questions.dives import Dives
from ksa.analysis.questions.forcing import (
    can_turn,
    force_under_one_sum,
    forced_bundles,
    has_one_sum,
    without_its_bundles,
)
from ksa.analysis.questions.form import QuestionForm, question_form
from ksa.analysis.questions.obstacles import plain_obstacles, searched_obstacles
from ksa.analysis.questions.variants import SETTLED, Outcome, checked, search_variant
from ksa.analysis.unlimited import has_many_copies
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.model.model import Model
from ksa.model.sizes import Counts
from ksa.search.budget import Budget

Show = Callable[[int, int], None]  # takes the questions that are settled, and all of them

BYTES_PER_QUESTION, BYTES_PER_CHANGE = 500, 100
PATIENCE = 2  # times its even share of the time, for one search


class Explainer:
    """Holds the answers so far. `base` changes if a question turns up a better choice."""

    note: str | None = None  # why there can be no proof

    def __init__(
        self,
        model: Model,
        base: Outcome,
        items: Iterable[int],
        rules: Sequence[str],
        budget: Budget,
        show: Show,
    ) -> None:
        assert base.choice is not None
        self._model, self._budget, self._watcher = model, budget, show
        self.base, self.bound, self.is_proven = base.choice, base.bound, base.status == "optimal"
        self.key = standing(model, self.base.counts)
        self.items = {item: Alternative() for item in items}
        self._open = self.items  # it may still hold some that have been settled
        self.rules = {words: Alternative(self.key, status="feasible") for words in rules}
        self._better: Choice | None = None
        self._settled = 0

    def run(self) -> None:
        budget = self._budget
        with budget.until_stopped():
            self._name_the_plain_obstacles()
            budget.poll()
            budget.claim(BYTES_PER_QUESTION * len(self.items))
            native = budget.part(budget.seconds_left / 2)
            with native.until_stopped():
                self._ask_natively(native)
            for is_last in (False, True) if budget.is_timed else (True,):
                if is_last and budget.is_timed and not self.is_proven:
                    self._search_the_base_again()
                self._search_the_open(is_last)
                while self._move_to_the_better():
                    self._search_the_open(is_last)
        self._move_to_the_better()
        for own in self._open_items().values():
            if self.bound is not None:
                own.bound = self.bound if own.bound is None else min(own.bound, self.bound)

    @property
    def is_complete(self) -> bool:
        return self.is_proven and not self._open_items() and not self._open_rules()

    def _search_the_base_again(self) -> None:
        self._budget.poll()
        outcome = self._search(
            self._model, self.base, self._budget.part(self._budget.seconds_left / 2)
        )
        if outcome.choice is not None:
            self._offer(outcome.choice)
            self._move_to_the_better()
        if outcome.bound is not None:
            self.bound = min(outcome.bound, outcome.bound if self.bound is None else self.bound)
        self.is_proven = outcome.status == "optimal"

    def _name_the_plain_obstacles(self) -> None:
        for item, words in plain_obstacles(self._model).items():
            if item in self.items:
                self.items[item].status, self.items[item].rules = "infeasible", (words,)

    def _open_items(self) -> dict[int, Alternative]:
        self._open = {item: own for item, own in self._open.items() if own.status not in SETTLED}
        return self._open

    def _open_rules(self) -> list[str]:
        return [words for words, own in self.rules.items() if own.is_open]

    def _show(self, more: int = 0) -> None:
        self._settled += more
        self._watcher(self._settled, len(self.items) + len(self.rules))

    def _count_the_settled(self) -> None:
        questions = len(self.items) + len(self.rules)
        self._settled = questions - len(self._open_items()) - len(self._open_rules())

    def _ask_natively(self, budget: Budget) -> None:
        model, base = self._model, self.base.counts
        if (form := question_form(model, budget)) is None:
            return
        if has_one_sum(model, form):
            force_under_one_sum(model, form, base, self.key, self._open_items(), budget)
            for own in () if self.is_proven else self.items.values():
                if own.key is not None and own.key > self.key:
                    self._offer(Choice(own.counts(base)))
            if form.rows:
                self._drop_the_only_sum(form)
                self._solve_plain_knapsacks(form, budget)
        elif form.rows:
            dives = Dives(form, form.rows, budget)
            self._count_the_settled()
            self._dive_for_items(form, dives)
            if not has_many_copies(model):  # or the form lacks copies that only a rule bars
                self._dive_for_rules(form, dives)

    def _drop_the_only_sum(self, form: QuestionForm) -> None:
        """Without it, the best choice simply takes all that adds to the goals."""
        if (words := form.rules[0]) in self.rules and not has_many_copies(self._model):
            flags = (form.profits > 0) | form.chosen(self.base.counts)
            self._take_without(words, Choice(form.counts(flags)))
            self.rules[words].close()

    def _solve_plain_knapsacks(self, form: QuestionForm, budget: Budget) -> None:
        base, items = self.base.counts, self._open_items()
        is_free = can_turn(form, base)
        self._count_the_settled()
        for done, (item, own) in enumerate(items.items()):
            budget.poll()
            if own.is_open and is_free[item]:
                part = without_its_bundles(form, base, item)
                seconds = budget.seconds_left * min(1, PATIENCE / (len(items) - done))
                outcome = self._search(part.model, None, budget.part(seconds))
                if outcome.choice is not None:
                    self._offer(checked(self._model, part.decode(outcome.choice)))
                if outcome.status in SETTLED:
                    own.close()
            self._show(not own.is_open)

    def _wanted(self, form: QuestionForm, own: Alternative) -> int:
        if own.key is None:
            return 0
        return form.profit_of(own.counts(self.base.counts)) + 1

    def _dive_for_items(self, form: QuestionForm, dives: Dives) -> None:
        base = self.base.counts
        (is_decided, sides), is_free = forced_bundles(form, base), can_turn(form, base)
        for item, own in self._open_items().items():
            if own.is_open and is_free[item] and dives.are_useful:
                bundles = np.flatnonzero(is_decided & (form.positions == item))
                fixings = list(zip(bundles.tolist(), sides[bundles].tolist(), strict=True))
                is_proven, counts = dives.ask(self._wanted(form, own), fixings)
                if counts is not None:
                    self._offer(checked(self._model, Choice(counts)))
                if is_proven:
                    own.close()
            self._show(not own.is_open)

    def _dive_for_rules(self, form: QuestionForm, dives: Dives) -> None:
        model = self._model
        picks = {one.rule for one in model.conditions if one.others is None}
        for words, own in self.rules.items():
            rows = {at: form.rows[at] for at, rule in enumerate(form.rules) if rule == words}
            if words in picks or any(row.is_equality for row in rows.values()):
                continue
            if not dives.are_useful:
                return
            raises = [(at, int(w.dot(w > 0)) - room) for at, (w, room, _) in rows.items()]
            is_proven, counts = dives.ask(self._wanted(form, own), (), raises)
            if counts is not None:
                self._take_without(words, Choice(counts))
            if is_proven:
                own.close()
            self._show(is_proven)

    def _offer(self, choice: Choice) -> None:
        """Lets a choice that keeps every rule answer all the questions that it can."""
        base, key = self.base.counts, standing(self._model, choice.counts)
        better = self._better
        if key > (self.key if better is None else standing(self._model, better.counts)):
            self._better = choice
        swap = swap_between(self._model, base, choice.counts)
        for item in self._turned_between(base, choice.counts):
            if (own := self.items[item]).is_open:
                own.take(key, swap)
                if self.is_proven and key == self.key:
                    own.close()
        self._budget.claimed += BYTES_PER_CHANGE * (len(swap[0]) + len(swap[1]))

    def _take_without(self, words: str, choice: Choice) -> None:
        model, counts = self._model, choice.counts
        if model.knapsacks is None:  # else the search has checked it
            faults = {fault.words for fault in check(model, counts).faults}
            if faults - {words}:
                raise AssertionError("ksa's answer to a question failed its own check")
            if not faults:
                self._offer(choice)
        self.rules[words].take(
            standing(model, counts), swap_between(model, self.base.counts, counts)
        )

    def _search_the_open(self, is_last: bool) -> None:
        budget, items = self._budget, self._open_items()
        forbidden = [
            i for i, own in self.items.items() if own.status == "infeasible" and not own.rules
        ]
        self._count_the_settled()
        questions: list[str | int] = [*self._open_rules(), *forbidden, *items]
        for done, question in enumerate(questions):
            budget.poll()
            budget.claim(1)  # which stops it if the answers so far have filled the memory
            share = min(1, PATIENCE / (len(questions) - done)) / (1 if is_last else 2 * PATIENCE)
            part = budget.part(share * budget.seconds_left)
            if isinstance(question, str):
                self._search_without(question, part)
            else:
                self._search_turned(question, part)

    def _search(self, model: Model, start: Choice | None, budget: Budget) -> Outcome:
        outcome = search_variant(model, budget, start, self._show)
        self.note = outcome.note or self.note
        return outcome

    def _search_without(self, words: str, budget: Budget) -> None:
        model, own = without_rule(self._model, words), self.rules[words]
        start = self.base if model.knapsacks else Choice(own.counts(self.base.counts))
        outcome = self._search(model, start, budget)
        if outcome.choice is not None:
            self._take_without(words, outcome.choice)
        own.bound = outcome.bound
        if outcome.status == "unbounded":
            self.rules[words] = Alternative(status="unbounded")
        elif outcome.status == "optimal":
            own.close()
        self._show(outcome.status in SETTLED)

    def _search_turned(self, item: int, budget: Budget) -> None:
        model, own, base = self._model, self.items[item], self.base.counts
        if own.is_open:
            start = None if own.key is None or model.knapsacks else Choice(own.counts(base))
            models = with_item_turned(model, item, bool(base[item]))
            outcomes = [self._search(turned, start, budget.part()) for turned in models]
            for choice in filter(None, (outcome.choice for outcome in outcomes)):
                self._offer(choice)
            bounds = [one.bound for one in outcomes if one.status != "infeasible"]
            if all(one.status in ("optimal", "infeasible") for one in outcomes):
                own.close()
            elif own.is_open and None not in bounds:
                own.bound = max(bound for bound in bounds if bound is not None)
            self._show(not own.is_open)
        if own.status == "infeasible":
            own.rules = searched_obstacles(model, item, bool(base[item]), self._budget)

    def _move_to_the_better(self) -> bool:
        """Explains the better choice from now on, if one has turned up, and tells whether so."""
        if (better := self._better) is None:
            return False
        old, self._better = self.base, None
        self.base, self.key = better, standing(self._model, better.counts)
        if self.is_proven:  # by another solver, which this refutes
            self.is_proven, self.bound = False, None
        for own in *self.items.values(), *self.rules.values():
            if own.key is not None:
                own.swap = swap_between(self._model, better.counts, own.counts(old.counts))
        for item in self._turned_between(old.counts, better.counts):
            self.items[item] = Alternative()
        self._open = self.items
        for own in self.rules.values():
            if own.is_open:
                own.take(self.key, NO_SWAP)
        self._offer(old)
        return True

    def _turned_between(self, first: Counts, second: Counts) -> list[int]:
        turned = np.flatnonzero((first != 0) != (second != 0)).tolist()
        return [item for item in turned if item in self.items]
