"""This module lays out one result for the terminal."""

import textwrap
from itertools import islice

from ksa.formats.benchmarks.builtin import is_built_in
from ksa.formats.text import one_line
from ksa.instance import Instance
from ksa.model.decimals import Number, in_full
from ksa.result import Load, Result, relative_gap
from ksa.views.answer import AnswerView
from ksa.views.numbers import Writer, in_percent
from ksa.views.text.screen import Screen, aligned
from ksa.views.verdict import facts_of, verdict_of

MOST_ROWS, MOST_POSITIONS, MOST_LIMITS = 50, 1000, 1000


def describe(
    instance: Instance, result: Result, screen: Screen, optimum: Number | None = None
) -> str:
    name = result.instance + (f", rank {result.rank}" if result.rank else "")
    lines = [screen.title(name, verdict_of(result), result.status == "optimal")]
    show: Writer
    if instance.model.bins:
        from ksa.views.plan import aim_writer
        from ksa.views.text.plan import plan_notes

        notes, show = plan_notes(instance, result, screen), aim_writer(instance)
    else:
        view = AnswerView(instance, result)
        notes, show = {**_goals(view), **_limits(view)}, view.show
        if _is_a_benchmark(instance) and not result.slots:
            notes["items"] = _contents(view, screen)
        else:
            table = view.table(MOST_ROWS)
            cut = f"... and {table.more:,} more; --output chosen.csv or --json gives them all"
            lines += "", *screen.table(table, cut), ""
        notes["besides"] = view.constant
        notes |= {"pairs": "\n".join(map(one_line, view.pairs())), "match": view.match or ""}
    if optimum is not None:
        notes["optimum"] = _against(result, optimum)
    notes["bound"] = f"{show(result.bound)} (gap {in_percent(result.gap)})"
    notes |= facts_of(instance, result)
    lines += screen.notes({key: text for key, text in notes.items() if text})
    return "\n".join(lines) + "\n"


def _is_a_benchmark(instance: Instance) -> bool:
    """Tells whether its items have only positions, which a short list shows better than a table."""
    return instance.names is None and instance.source.table is None


def _against(result: Result, optimum: Number) -> str:
    if result.profit == optimum:
        return f"{in_full(optimum)} (known), which this run has reached"
    gap = in_percent(relative_gap(result.profit, optimum))
    return f"{in_full(optimum)} (known), which this run misses by {gap}"


def _goals(view: AnswerView) -> dict[str, str]:
    first, *further = view.goals
    notes = {"goal": f"{first.wish}: {first.value}"}
    if view.reached is not None:
        notes = {"goal": f"{first.wish}: {view.reached}, which is off by {first.value}"}
    elif first.name == "profit" and view.instance.source.table is None:
        notes = {"total" if view.instance.model.minimizes else "profit": first.value}
    notes["then"] = "\n".join(one_line(f"{goal.wish}: {goal.value}") for goal in further)
    return {key: text if key == "then" else one_line(text) for key, text in notes.items()}


def _limits(view: AnswerView) -> dict[str, str]:
    limits, is_textbook = view.limits(), view.instance.model.is_textbook
    if is_textbook and _is_a_benchmark(view.instance):
        return {"weight": next(limits).words}
    marks = not (is_textbook or hasattr(view.result, "without"))  # an explanation says it exactly
    rows = [
        (limit.name, limit.words + " (binding)" * (limit.is_binding and marks))
        for limit in islice(limits, MOST_LIMITS)
    ]
    if more := sum(1 for _ in limits):
        rows.append(("...", f"and {more:,} more; --json lists them all"))
    return {"limits": aligned(rows)}


def _contents(view: AnswerView, screen: Screen) -> str:
    instance, result = view.instance, view.result
    width = min(screen.width - 12, 88)
    if result.knapsacks is None:
        return _positions(instance, result, width)
    return "\n".join(
        f"knapsack {number}:\n" + textwrap.indent(_positions(instance, load, width), "  ")
        for number, load in enumerate(result.knapsacks, start=1)
    )


def _positions(instance: Instance, choice: Result | Load, width: int) -> str:
    labels = list(map(str, choice.items[:MOST_POSITIONS]))
    if choice.counts is not None:
        labels = [f"{count} x {label}" for label, count in zip(labels, choice.counts, strict=False)]
    text = textwrap.fill((" " if choice.counts is None else ", ").join(labels), width)
    if labels and not is_built_in(instance.source.path):
        text += "\n(positions, counted from 0)"
    if (more := len(choice.items) - len(labels)) > 0:
        text += f"\n... and {more:,} more; --json lists them all"
    return text or "none"
