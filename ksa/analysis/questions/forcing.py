"""These functions force items the other way natively: under one sum at once, and else by dives."""

from collections.abc import Iterable
from itertools import pairwise, repeat
from operator import add

import numpy as np
from numpy.typing import NDArray

from ksa.analysis.goal_models import Part
from ksa.analysis.questions.alternatives import Alternative, Key, Swap
from ksa.analysis.questions.form import QuestionForm
from ksa.kernels import _native
from ksa.model.arithmetic import added_up
from ksa.model.choices import Choice
from ksa.model.decimals import SAFE_SUM, Column, Integers, products, total
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Mask, Positions
from ksa.search.budget import Budget

MOST_CHECKED_SUMS = 8
MOST_WORK, MOST_WORK_PER_QUESTION = 1 << 21, 1 << 14  # about what a search for each would take


def can_turn(form: QuestionForm, base: Counts) -> Mask:
    """Tells for each item whether its number of copies alone allows the other decision."""
    return np.where(base > 0, form.fewest == 0, form.most > 0)


def forced_bundles(form: QuestionForm, base: Counts) -> tuple[Mask, Mask]:
    """Tells for each bundle whether turning its item decides it, and whether it is then taken."""
    is_chosen = base[form.positions] > 0
    is_decided = is_chosen | (np.arange(len(form)) < form.first_bundles)
    return is_decided, is_chosen == (form.copies < 0)


def has_one_sum(model: Model, form: QuestionForm) -> bool:
    is_plain = len(form.rows) <= 1 and not any(row.is_equality for row in form.rows)
    return is_plain and not model.links and model.sums <= MOST_CHECKED_SUMS


def force_under_one_sum(
    model: Model,
    form: QuestionForm,
    base: Counts,
    key: Key,
    asked: dict[int, Alternative],
    budget: Budget,
) -> None:
    """Answers the questions in `asked`, of which nothing is known yet, until it is stopped."""
    items = np.fromiter(asked, np.int64, len(asked))
    items = items[can_turn(form, base)[items]]
    numbers = np.full(len(model), -1)
    numbers[items] = np.arange(len(items))
    is_decided, sides = forced_bundles(form, base)
    questions, given = np.where(is_decided, numbers[form.positions], -1), form.chosen(base)
    weights, capacity, _ = form.rows[0] if form.rows else (0 * form.profits, 0, False)
    forcer = _native.Forcer(
        form.profits, weights, capacity, _bytes(given), questions, _bytes(sides), len(items)
    )
    work = MOST_WORK + MOST_WORK_PER_QUESTION * len(items)
    with budget.until_stopped():
        forcer.run(work, budget.free_bytes // 8, budget.poll)  # Python's lists take the rest
    are_found, are_proven, ends, bundles = forcer.answers()

    owners = np.arange(len(items)).repeat(np.diff(ends, prepend=0))
    signed = np.where(given, -form.copies, form.copies)[bundles]
    swaps = _Swaps(len(items), owners, form.positions[bundles], signed, len(model))
    if len(items) and not swaps.are_allowed(model, base, items)[are_found > 0].all():
        raise AssertionError("ksa's answer to a question failed its own check")
    columns = model.gains, *(goal.gains for goal in model.then)
    keys = zip(
        *(swaps.sums(own, start).tolist() for own, start in zip(columns, key, strict=True)),
        strict=True,
    )
    listed = swaps.listed(model.copies is not None)
    found = zip(items.tolist(), are_found.tolist(), are_proven.tolist(), keys, listed, strict=True)
    for item, is_found, is_proven, own_key, swap in found:
        own = asked[item]
        if is_found:
            own.key, own.swap, own.status = own_key, swap, "optimal" if is_proven else "feasible"
        elif is_proven:
            own.close()


def without_its_bundles(form: QuestionForm, base: Counts, item: int) -> Part:
    """Gives the plain knapsack that is left under one sum, once an item is turned."""
    is_decided, sides = forced_bundles(form, base)
    is_free = ~is_decided | (form.positions != item)
    flags, (weights, capacity, _) = sides & ~is_free, form.rows[0]
    room, column = capacity - int(weights.dot(flags)), Column(weights[is_free])
    limit = Constraint("weight", column, "<=", room, len(column))

    def decode(choice: Choice) -> Choice:
        flags[is_free] = choice.counts
        return Choice(form.counts(flags))

    return Part(Model(Column(form.profits[is_free]), (limit,)), int, decode=decode)


class _Swaps:
    """Holds the changes of many choices from one, by their owners and then by their items."""

    def __init__(
        self, count: int, owners: Positions, items: Positions, changes: Counts, size: int
    ) -> None:
        codes = owners * size + items
        if np.count_nonzero(codes[1:] <= codes[:-1]):  # an item has several bundles
            codes, places = np.unique(codes, return_inverse=True)
            changes = added_up(changes, places, len(codes))
            owners, items = np.divmod(codes[changes != 0], size)
            changes = changes[changes != 0]
        self.owners, self.items, self.changes = owners, items, changes
        self._count, self._size = count, size

    def sums(self, values: Integers, start: int) -> Integers:
        moves = added_up(products(values[self.items], self.changes), self.owners, self._count)
        return np.asarray((moves if abs(start) < SAFE_SUM else moves.astype(object)) + start)

    def listed(self, has_copies: bool) -> Iterable[Swap]:
        positions, sides = tuple(range(self._size)), (self.changes > 0, self.changes < 0)
        ends = [self.owners[own].searchsorted(np.arange(self._count + 1)) for own in sides]
        added, dropped = (
            _native.split_labels(self.items[own], end[1:], positions)
            for own, end in zip(sides, ends, strict=True)
        )
        if not has_copies:
            return zip(added, dropped, repeat(None))
        more, fewer = map(_split, (abs(self.changes[own]) for own in sides), ends)
        return zip(added, dropped, map(add, more, fewer), strict=True)

    def are_allowed(self, model: Model, base: Counts, turned: Positions) -> Mask:
        """Checks each choice in the user's own numbers."""
        (fewest, most), counts = model.ranges(), base[self.items] + self.changes
        is_turned = (self.items == turned[self.owners]) & ((counts > 0) != (base[self.items] > 0))
        are_fine = np.zeros(self._count, dtype=bool)
        are_fine[self.owners[is_turned]] = True
        are_fine[self.owners[(counts < fewest[self.items]) | (counts > most[self.items])]] = False
        for part in (part for one in model.constraints for part in one.parts()):
            values, (least, greatest) = part.full_column().scaled, part.scaled_range()
            sums = self.sums(values, total(values, base))
            are_fine &= True if least is None else sums >= least
            are_fine &= True if greatest is None else sums <= greatest
        return are_fine


def _split(values: Counts, ends: Positions) -> list[tuple[int, ...]]:
    listed = tuple(values.tolist())
    return [listed[first:end] for first, end in pairwise(ends.tolist())]


def _bytes(flags: Mask) -> NDArray[np.uint8]:
    return flags.view(np.uint8)
