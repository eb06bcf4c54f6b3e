"""Dives answer small variations of one matrix natively, for as long as they mostly succeed."""

from collections.abc import Sequence

from ksa.analysis.questions.form import QuestionForm
from ksa.engines.forms.matrix import BYTES_PER_CELL, native_matrix
from ksa.kernels import _native
from ksa.lowering.dense import Row
from ksa.model.sizes import Counts
from ksa.search.budget import Budget

MOST_WORK, MOST_WORK_PER_CELL = 1 << 25, 100  # beyond which the full portfolio does better
PATIENCE, MOST_FAILING = 2, 1 / 8


class Dives:
    def __init__(self, form: QuestionForm, rows: list[Row], budget: Budget) -> None:
        self._form, self._budget = form, budget
        self._held = BYTES_PER_CELL * len(rows) * len(form)
        budget.claim(self._held)
        self._most_work = MOST_WORK + MOST_WORK_PER_CELL * len(rows) * len(form)
        self._asker = _native.Asker(native_matrix(form.profits, rows, budget.poll), budget.poll)
        self._asked = self._failed = 0

    @property
    def are_useful(self) -> bool:
        return self._failed <= PATIENCE + MOST_FAILING * self._asked

    def move_capacity(self, row: int, amount: int) -> None:
        self._asker.raise_for_good(row, amount)

    def ask(
        self,
        wanted: int,
        fixings: Sequence[tuple[int, bool]] = (),
        raises: Sequence[tuple[int, int]] = (),
    ) -> tuple[bool, Counts | None]:
        """Tells whether the search is complete, and gives its best choice of at least a profit."""
        self._budget.poll()
        is_proven, flags = self._asker.ask(fixings, raises, wanted, self._most_work)
        self._asked, self._failed = self._asked + 1, self._failed + (not is_proven)
        if (more := self._asker.bytes - self._held) > 0:
            self._budget.claim(more)
            self._held += more
        return is_proven, None if flags is None else self._form.counts(flags.view(bool))
