"""This module lays out a frontier, with its chart, and an explanation for the terminal."""

from bisect import bisect_right
from collections.abc import Iterator
from fractions import Fraction

from ksa.formats.text import one_line
from ksa.views.explanation import ExplanationView
from ksa.views.frontier import FrontierView
from ksa.views.text.answer import MOST_ROWS, describe
from ksa.views.text.screen import INDENT, Screen, padded, width_of
from ksa.views.verdict import facts_of

MOST_STEPS, MOST_NAMES = 100, 6
CHART_HEIGHT, CHART_WIDTH, LEAST_CHART_WIDTH = 12, 72, 10


def describe_frontier(view: FrontierView, screen: Screen) -> str:
    frontier, places = view.frontier, view.window(MOST_STEPS)
    lines = [screen.title(view.instance.name, view.verdict, frontier.is_complete), ""]
    lines += _chart(view, screen)
    if nearby := view.nearby():
        lines += *screen.paragraph(" ".join(nearby)), ""
    cut = (
        f"... these are choices {places.start + 1:,} to {places.stop:,} of {len(view):,}; "
        "--output frontier.csv or --json gives them all, and --steps 20 an overview"
    )
    lines += *screen.table(view.steps(places, MOST_NAMES), cut, "> "), ""
    if (always := view.always_in(MOST_ROWS)).rows:
        cut = f"... and {always.more:,} more; --output frontier.xlsx gives them all"
        lines += *screen.table(always, cut), ""
    notes = {"today": "> marks the best of these choices within today's budget"}
    notes = notes if view.todays_place is not None else {}
    lines += screen.notes(notes | facts_of(view.instance, frontier[view.todays_place or 0]))
    return "\n".join(lines) + "\n"


def _chart(view: FrontierView, screen: Screen) -> Iterator[str]:
    """Draws the best value for each budget, with a line at today's."""
    first, last = view.point(0), view.point(len(view) - 1)
    low, high = sorted((first.value, last.value))
    labels = {CHART_HEIGHT - 1: view.show_value(high), 0: view.show_value(low)}
    margin = max(map(width_of, labels.values()))
    width = min(CHART_WIDTH, screen.width - margin - 2 * len(INDENT))
    if low == high or width < LEAST_CHART_WIDTH:
        return
    has_today = view.today is not None and view.todays_place is not None
    end = max(last.spend, view.today) if has_today and view.today is not None else last.spend
    start, span = Fraction(first.spend), Fraction(end) - Fraction(first.spend)
    points = view.outline(width * 4)
    spends, rise = [Fraction(point.spend) for point in points], Fraction(high) - Fraction(low)
    heights = []
    for column in range(width):
        value = points[bisect_right(spends, start + span * column / (width - 1)) - 1].value
        heights.append(round((Fraction(value) - Fraction(low)) / rise * (CHART_HEIGHT - 1)))
    today = round((Fraction(view.today or 0) - start) / span * (width - 1)) if has_today else None
    yield from screen.paragraph(view.goal)
    for row in reversed(range(CHART_HEIGHT)):
        marks = ["*" if height == row else " " for height in heights]
        if today is not None and marks[today] == " ":
            marks[today] = screen.styled(":", fg="cyan")
        yield f"{INDENT}{padded(labels.get(row, ''), margin, True)} |{''.join(marks)}".rstrip()
    axis = ["^" if column == today else "-" for column in range(width)]
    yield f"{INDENT}{' ' * margin} +{''.join(axis)}"
    left, right = view.show_spend(first.spend), view.show_spend(end)
    yield f"{INDENT}{' ' * margin}  {left} {padded(right, width - width_of(left) - 1, True)}"
    legend = one_line(view.amount) + " (^ is today's budget)" * has_today
    yield from (*screen.paragraph(f"{' ' * margin}  {legend}"), "")


def describe_explanation(view: ExplanationView, screen: Screen) -> str:
    lines = [describe(view.answer.instance, view.found, screen)]
    for grid in view.left_out(MOST_ROWS), view.chosen(MOST_ROWS), view.rules(MOST_ROWS):
        if grid.rows:
            cut = (
                f"... and {grid.more:,} more; --output why.csv or --json gives them all, "
                "and --item NAME just one"
            )
            lines += *screen.table(grid, cut), ""
    return "\n".join(lines)
