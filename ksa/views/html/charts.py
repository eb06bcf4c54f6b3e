"""This module places the points and the ticks of a chart, in percent of its width and height."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from math import ceil, floor
from typing import NamedTuple

import numpy as np

from ksa.model.decimals import Column, Number
from ksa.model.rules.sums import Constraint
from ksa.notation.sizes.style import exact_number
from ksa.views.answer import AnswerView
from ksa.views.frontier import FrontierView
from ksa.views.numbers import Style, Writer

MOST_TICKS, MOST_DOTS, MOST_CORNERS, MOST_NAMED_CORNERS, MOST_LABELS = 5, 1500, 600, 60, 30


def round_step(span: Fraction, most: int, places: int) -> Fraction:
    """Gives the least of 1, 2, 5, 10, 20 and so on that covers a span in so many steps."""
    steps = (digit * Fraction(10) ** power for power in count(-places) for digit in (1, 2, 5))
    return next(step for step in steps if step * most >= span)


class Axis:
    """Spans some numbers from one round number to another."""

    def __init__(self, title: str, numbers: Sequence[Number], places: int, show: Writer) -> None:
        low, high = Fraction(min(numbers)), Fraction(max(numbers))
        self.title, self.places, self.show = title, places, show
        self._step = round_step(high - low, MOST_TICKS, places)
        self.low = floor(low / self._step) * self._step
        self.high = max(ceil(high / self._step) * self._step, self.low + self._step)

    def at(self, number: Number | Fraction) -> float:
        return round(float(100 * (Fraction(number) - self.low) / (self.high - self.low)), 2)

    def places_of(self, column: Column, items: list[int]) -> list[float]:
        """Does what `at` does for many numbers, and without the cost of fractions."""
        low, high = (int(end * 10**column.places) for end in (self.low, self.high))
        return [round(100 * (own - low) / (high - low), 2) for own in column.scaled[items].tolist()]

    def ticks(self) -> list[tuple[float, str]]:
        show = replace(self.show, places=0) if isinstance(self.show, Style) else self.show
        return [(self.at(number), show(number)) for number in self.every(self._step)]

    def every(self, step: Fraction) -> Iterator[Number]:
        for at in range(floor((self.high - self.low) / step) + 1):
            yield exact_number(self.low + at * step)


class Dot(NamedTuple):
    x: float
    y: float  # from the top
    words: str
    is_marked: bool = False
    label: str = ""


class Chart(NamedTuple):
    x: Axis
    y: Axis
    dots: list[Dot]
    line: str = ""  # as an SVG path
    today: float | None = None
    note: str = ""
    level: tuple[float, str] | None = None  # a line across, from the top, and its label


def scatter_of(view: AnswerView) -> Chart | None:
    """Plots each item's value against its cost, which is the first amount that has a limit."""
    styles, model = view.styles, view.instance.model
    limited = [rule for rule in model.rules if isinstance(rule, Constraint) and not rule.is_count]
    names = [styles.weight] * bool(model.knapsacks) + [styles.title(own.name) for own in limited]
    name = next((name for name in names if name != styles.goal), None)
    if name is None or (costs := styles.amounts(name)) is None or not len(model):
        return None
    values = model.objective
    x, y = _axis(name, costs, styles.writer(name)), _axis(styles.goal, values, view.show)
    items = np.unique(np.linspace(0, len(model) - 1, min(len(model), MOST_DOTS)).round())
    shown = sorted(items.astype(int).tolist(), key=lambda item: view.counts[item] != 0)
    places = x.places_of(costs, shown), y.places_of(values, shown)
    dots = []
    for item, label, across, up in zip(shown, view.items.labels.of(shown), *places, strict=True):
        words = f"{label}: {x.title} {x.show(costs[item])}, {y.title} {y.show(values[item])}"
        dots.append(Dot(across, 100 - up, words, bool(view.counts[item]), label))
    has_labels = len(dots) <= MOST_LABELS
    dots = [dot if has_labels and _has_room(dot, dots) else dot._replace(label="") for dot in dots]
    note = f"It shows an even sample of {len(dots):,} items." * (len(dots) < len(model))
    return Chart(x, y, dots, note=note)


def _has_room(dot: Dot, dots: list[Dot]) -> bool:
    """Tells whether its label would cover no other dot. Near the right edge it runs to the left."""
    way, length = -1 if dot.x > 80 else 1, 2 + len(dot.label)  # a letter takes about 1%
    beside = (other for other in dots if other is not dot and abs(other.y - dot.y) < 6)
    return length < 30 and not any(0 <= way * (other.x - dot.x) < length for other in beside)


def _axis(title: str, column: Column, show: Writer) -> Axis:
    ends = 0, column.number(column.scaled.min()), column.number(column.scaled.max())
    return Axis(title, ends, column.places, show)


def stairs_of(view: FrontierView, marks_today: bool = True) -> Chart:
    """Plots the best value for each budget. It reaches today's, even where that is not marked."""
    points, varied = view.outline(MOST_CORNERS), view.frontier.varied
    today = view.today if view.todays_place is not None else None
    spends = [point.spend for point in points] + ([] if today is None else [today])
    origin = [0] * (len(points) == 1)  # since one point gives no scale
    x = Axis(view.amount, [*origin, *spends], varied.column.places, view.show_spend)
    values, places = [point.value for point in points], varied.model.objective.places
    y = Axis(view.goal, [*origin, *values], places, view.show_value)
    today = today if marks_today else None
    todays = None if today is None else view.point(view.todays_place or 0)
    dots = [
        Dot(
            x.at(point.spend),
            round(100 - y.at(point.value), 2),
            f"{x.title} {x.show(point.spend)} gives {y.title} {y.show(point.value)}",
            point == todays,
        )
        for point in points
    ]
    is_open = view.frontier.spending.highest is None and view.frontier.is_complete
    line = steps_through(dots, 100 if is_open else x.at(max(spends)))
    if len(dots) > MOST_NAMED_CORNERS:
        dots = [dot for dot in dots if dot.is_marked]
    return Chart(x, y, dots, line, None if today is None else x.at(today))


def steps_through(dots: Sequence[Dot], end: float) -> str:
    """Gives the SVG path that stays level from each dot to the next, and from the last to `end`."""
    steps = "".join(f"H{dot.x}V{dot.y}" for dot in dots[1:])
    return f"M{dots[0].x} {dots[0].y}{steps}H{end}"
