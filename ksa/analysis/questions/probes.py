"""A probe finds the best choice within one budget, and enters what it learns in the ledger."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ksa.analysis.goal_models import standing
from ksa.analysis.questions.dives import Dives
from ksa.analysis.questions.form import is_short, question_form
from ksa.analysis.questions.ledger import Ledger
from ksa.analysis.questions.spending import Spending
from ksa.analysis.questions.variants import Outcome, search_variant
from ksa.errors import InputError
from ksa.lowering.dense import Row
from ksa.lowering.shortening import in_lowest_terms
from ksa.model.choices import Choice
from ksa.model.decimals import Integers, total
from ksa.model.model import Model
from ksa.search.budget import Budget

BYTES_PER_CHOICE = 400


class Prober:
    note: str | None = None
    has_searched = False  # with the whole portfolio

    def __init__(self, spending: Spending, budget: Budget, show: Callable[[], None]) -> None:
        self._spending = spending._replace(model=replace(spending.model, then=()))
        self._model, self._amounts = self._spending.model, spending.column.scaled
        self._budget, self._show, self.ledger = budget, show, Ledger()
        self._unit = in_lowest_terms(self._amounts)[1]
        self._dives: Dives | None = None

    def prepare_dives(self) -> None:
        spending, budget = self._spending, self._budget
        form = question_form(self._model, budget, spending.within(spending.highest))
        if form is None or not is_short(weights := form.bundled(self._amounts) // self._unit):
            return
        self._form, self._packed = form, total(self._amounts, form.packed)
        self._least, self._most = int(weights.dot(weights < 0)), int(weights.dot(weights > 0))
        self._room = self._most
        self._dives = Dives(form, [Row(weights, self._room), *form.rows], budget)

    def find_the_cheapest(self, share: float) -> None:
        column = self._spending.column
        model = replace(self._model, objective=column, minimizes=True, constant=0)
        outcome = self._search(replace(model, pairs=None, target=None), None, share)
        if outcome.status == "unbounded":
            raise InputError(f"{self._spending.name} can fall for ever; give --from")
        if outcome.status == "infeasible":
            self.ledger.add_bound(math.inf, -math.inf)
        elif outcome.bound is not None:
            self.ledger.add_bound(-outcome.bound - 1, -math.inf)

    def settle(self, limit: float, share: float) -> bool:
        """Searches within a budget for a share of the time left, and tells if that settles it."""
        ledger = self.ledger
        if limit < math.inf:  # any spend is a multiple of the unit
            limit += self._unit - 1 - limit % self._unit
        if not ledger.is_settled(limit) and self._dives and self._dives.are_useful:
            self._dive(self._dives, limit)
        if not ledger.is_settled(limit):
            self._search_within(limit, share)
        self._show()
        return ledger.is_settled(limit)

    def _dive(self, dives: Dives, limit: float) -> None:
        ledger, form, room = self.ledger, self._form, self._most
        if limit < math.inf:
            room = max(self._least - 1, min((int(limit) - self._packed) // self._unit, room))
        dives.move_capacity(0, room - self._room)
        self._room, wanted = room, form.profit_for(ledger.gain_within(limit) + 1)
        is_proven, counts = dives.ask(wanted)
        if counts is not None:
            self._enter(Choice(counts))
        if is_proven:
            ledger.add_bound(limit, ledger.gain_within(limit))

    def _search_within(self, limit: float, share: float) -> None:
        ledger, place = self.ledger, self.ledger.place_within(limit)
        model = self._spending.within(int(limit - limit % self._unit) if limit < math.inf else None)
        start = widened(ledger.choices[place]) if place >= 0 else None
        outcome, self.has_searched = self._search(model, start, share), True
        if outcome.status == "unbounded":
            cure = "add a rule that limits them" if limit < math.inf else "give --to"
            raise InputError(f"ever more copies improve the objective for ever; {cure}")
        if outcome.status == "infeasible":
            ledger.add_bound(limit, -math.inf)
        elif outcome.bound is not None:
            ledger.add_bound(limit, outcome.bound)

    def _search(self, model: Model, start: Choice | None, share: float) -> Outcome:
        budget = self._budget
        (budget.poll if self.ledger.spends else budget.poll_set_up)()
        outcome = search_variant(model, budget.part(share * budget.seconds_left), start, self._show)
        self.note = outcome.note or self.note
        if outcome.choice is not None:
            self._enter(outcome.choice)
        return outcome

    def _enter(self, choice: Choice) -> None:
        counts, is_binary = choice.counts, self._model.copies is None
        spend, gain = total(self._amounts, counts, is_binary), standing(self._model, counts)[0]
        if gain > self.ledger.gain_within(spend):
            kept: Integers = counts.astype(np.int8) if is_binary else counts
            self.ledger.add_choice(spend, gain, Choice(kept, choice.loads))
            self._budget.claim(kept.nbytes + BYTES_PER_CHOICE)


def widened(choice: Choice) -> Choice:
    """Undoes the narrow type in which the ledger keeps a choice's counts."""
    return Choice(choice.counts.astype(np.int64), choice.loads)
