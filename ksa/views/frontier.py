"""This view tells what each budget buys, what enters and leaves, and what is always in."""

from bisect import bisect_right
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ksa.caching import cached
from ksa.calls.frontier import Frontier
from ksa.model.decimals import Number
from ksa.model.sizes import Counts
from ksa.views.answer import AnswerView
from ksa.views.grid import Grid, Heading
from ksa.views.labels import Labels, counted
from ksa.views.numbers import Figure, Styles, difference, signed
from ksa.views.verdict import stop_in_words

NEARBY_PERCENTS = -10, 10


class Point(NamedTuple):
    spend: Number
    value: Number


class FrontierView:
    def __init__(self, frontier: Frontier, today: Number | None = None) -> None:
        """Marks the model's own budget, unless another is given for `today`."""
        self.frontier, self.instance = frontier, frontier.instance
        self._varied, self._stairs = frontier.varied, frontier.stairs
        self._labels, styles = Labels(frontier.instance), Styles(frontier.instance)
        styles.add(self._varied.name, self._varied.column)
        self.amount = styles.title(self._varied.name)
        self.today = self._varied.today if today is None else today
        self.goal = styles.goal + " off by" * (self.instance.target is not None)
        self.show_spend, self.show_value = styles.writer(self.amount), styles.writer(styles.goal)

    def __len__(self) -> int:
        return len(self.frontier)

    def point(self, place: int) -> Point:
        spend, gain = self._stairs.spends[place], self._stairs.gains[place]
        return Point(self._varied.column.number(spend), self._varied.model.value(gain))

    @property
    def verdict(self) -> str:
        frontier, unproven = self.frontier, self._stairs.are_proven.count(False)
        choices = counted(len(self), "efficient choice" if not unproven else "choice")
        if (steps := frontier.spending.steps) is not None:
            choices += f" for {counted(steps, 'evenly spaced budget')}"
        if frontier.is_complete and not unproven:
            return f"{choices} (proven)"
        lack = f"{unproven:,} not proven efficient" if unproven else "others may be missing"
        return f"{choices} ({lack}){stop_in_words(frontier.stop)}"

    def place_within(self, budget: Number | Fraction) -> int | None:
        """Gives the best of the listed choices for a budget, if it lies in the range asked for."""
        scaled = int(Fraction(budget) * 10**self._varied.column.places // 1)
        lowest, highest = self.frontier.spending.lowest, self.frontier.spending.highest
        if (lowest is not None and scaled < lowest) or (highest is not None and scaled > highest):
            return None
        place = bisect_right(self._stairs.spends, scaled) - 1
        return place if place >= 0 else None

    @cached
    def todays_place(self) -> int | None:
        return None if self.today is None else self.place_within(self.today)

    @property
    def _lists_all(self) -> bool:
        return self.frontier.spending.steps is None and self.frontier.is_complete

    def answer(self) -> AnswerView:
        """Shows today's choice, or else the last one.

        Where a dearer choice may be better, if only by a further goal, it gets its own spend for a
        budget, since its proof covers no more.
        """
        step = self.frontier[-1 if self.todays_place is None else self.todays_place]
        is_todays = self.todays_place is not None and self._lists_all and not step.then
        budget = self.today if is_todays and self.today is not None else step.spend
        return AnswerView(self.frontier.within(budget), step)

    def nearby(self) -> list[str]:
        """Tells what today's budget buys, and what a little less or more would."""
        if self.today is None:
            return []
        budget = f"Today's budget of {self.show_spend(self.today)}"
        if self.todays_place is None:
            return [f"{budget} lies outside the choices that are listed."]
        now = self.point(self.todays_place).value
        result = f"{self.goal} {self.show_value(now)}"
        if not self._lists_all:
            return [f"{budget} gives {result} among these choices; another may be better."]
        lines = [f"{budget} gives {result}."]
        for percent in NEARBY_PERCENTS if self.today > 0 else ():
            place = self.place_within(Fraction(self.today) * (100 + percent) / 100)
            if place is not None:
                value = self.point(place).value
                change = signed(difference(value, now), self.show_value)
                outcome = f"{self.show_value(value)} ({change})" if value != now else "the same"
                way = "more" if percent > 0 else "less"
                lines.append(f"{abs(percent)}% {way} gives {outcome}.")
        return lines

    def window(self, most: int | None) -> range:
        """Gives at most so many places, around today's budget."""
        most = len(self) if most is None else min(most, len(self))
        first = min(max((self.todays_place or 0) - most // 2, 0), len(self) - most)
        return range(first, first + most)

    def steps(self, places: range, most_names: int | None = None) -> Grid:
        headings = [Heading(self.amount, True), Heading(self.goal, True), Heading("Change", True)]
        headings += Heading("Enters"), Heading("Leaves")
        has_doubts = not all(self._stairs.are_proven)
        rows = []
        before = np.zeros(len(self.instance), np.int64)
        if places.start:
            before = self._stairs.counts(places.start - 1, places.start)[0]
        for first, block in self.frontier.blocks(places):
            for place, counts in enumerate(block, start=first):
                swap = self._labels.swap(counts - before, most_names)
                is_proven = "yes" if self._stairs.are_proven[place] else "no"
                rows.append([*self._figures(place), *swap, *[is_proven] * has_doubts])
                before = counts
        today = self.todays_place
        marked = today - places.start if today is not None and today in places else None
        headings += [Heading("Proven")] * has_doubts
        return Grid(headings, rows, (), len(self) - len(places), marked)

    def _figures(self, place: int) -> list[str]:
        spend, value = self.point(place)
        change = ""
        if place:
            change = signed(difference(value, self.point(place - 1).value), self.show_value)
        return [Figure.of(spend, self.show_spend), Figure.of(value, self.show_value), change]

    @cached
    def settling_places(self) -> Counts:
        """Gives for each item the place from which every choice has it, or the number of them."""
        places = np.zeros(len(self.instance), np.int64)
        for first, block in self.frontier.blocks():
            ends = np.arange(first + 1, first + 1 + len(block))[:, None]
            np.maximum(places, np.where(block == 0, ends, 0).max(axis=0), out=places)
        return places

    def always_in(self, most: int | None = None) -> Grid:
        """Lists the items that stay in, by the budget from which they do."""
        places = self.settling_places
        order = places.argsort(kind="stable")[: np.count_nonzero(places < len(self))].tolist()
        shown = order[:most]
        rows = [
            [label, Figure.of(self.point(places[item]).spend, self.show_spend)]
            for item, label in zip(shown, self._labels.of(shown), strict=True)
        ]
        headings = Heading(self._labels.title), Heading(f"Always in from {self.amount}", True)
        return Grid(headings, rows, (), len(order) - len(shown))

    def outline(self, most: int) -> list[Point]:
        """Gives the points for a chart. Of very many it takes the last within even budgets."""
        spends = self._stairs.spends
        if len(self) <= most:
            return list(map(self.point, range(len(self))))
        span = spends[-1] - spends[0]
        budgets = (spends[0] + span * at // (most - 1) for at in range(most))
        places = {bisect_right(spends, budget) - 1 for budget in budgets}
        return list(map(self.point, sorted(places | {self.todays_place or 0})))
