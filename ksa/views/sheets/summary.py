"""This module gives the sheets that sum a choice up: its goals, its totals and its rules."""

from collections.abc import Iterator, Sequence

from ksa.model.arithmetic import repeated
from ksa.model.decimals import Column, Number, in_full
from ksa.model.rules.ratios import RELATIONS, Measure
from ksa.table import Percentage, Typed
from ksa.views.answer import AnswerView
from ksa.views.grid import Grid
from ksa.views.numbers import Figure
from ksa.views.verdict import certainty_of


def grid_rows(grid: Grid) -> Iterator[list[str]]:
    yield [heading.title for heading in grid.headings]
    yield from (list(map(as_cell, row)) for row in (*grid.rows, grid.totals) if row)


def as_cell(text: str) -> str:
    """Turns a figure into a number that a spreadsheet can compute with."""
    return _number(text.number) if isinstance(text, Figure) else text


def answer_rows(views: Sequence[AnswerView]) -> Iterator[list[str]]:
    """Says in words what the terminal says. It is no table, so the workbook can be read back."""
    for view in views:
        result = view.result
        yield [result.instance + (f", rank {result.rank}" if result.rank else "")]
        for goal in view.goals:
            yield [f"{goal.name}: {goal.value}", f"The goal is {goal.wish}."]
        yield [f"Chosen: {view.size}", certainty_of(result, view.show)]
        totals = zip(view.items.columns, view.items.totals(view.counts), strict=True)
        yield from ([f"Total {own.heading.title}: {total}"] for own, total in totals if total)
        yield from ([f"{limit.name}: {limit.words}"] for limit in view.limits())
        yield []
    yield from ([f"Doubt: {doubt}"] for doubt in views[0].instance.doubts)


def rule_rows(views: Sequence[AnswerView]) -> Iterator[list[str]]:
    has_ranks = bool(views[0].result.rank)
    yield ["Rule", "Result", "Relation", "Limit", "State", *["rank"] * has_ranks, "Left"]
    for view in views:
        rank = [Typed(view.result.rank)] * has_ranks
        yield from ([*row[:5], *rank, *row[5:]] for row in _rules(view))


def _rules(view: AnswerView) -> Iterator[list[str]]:
    result, target = view.result, view.instance.target
    if result.reached is not None and target is not None:
        yield ["Sum", _number(result.reached), "closest to", _number(target), result.status]
    else:
        yield ["Objective", _number(result.profit), result.objective, "", result.status]
    for goal, value in zip(view.instance.model.then, result.then or (), strict=True):
        way = "then minimize" if goal.minimizes else "then maximize"
        yield [goal.name, _number(value), way, "", result.status]
    for limit in view.limits(folds=False):
        if (use := limit.use) is None:
            yield [limit.name, "", "", "", "holds"]
            continue
        cell = _share if isinstance(use, Measure) and use.unit == "%" else _number
        state = "binding" if limit.is_binding else "holds"
        left = "" if limit.left is None else cell(limit.left)
        yield [use.name, cell(use.used), RELATIONS[use.sense], cell(use.limit), state, left]


def _number(number: Number) -> str:
    return Typed(in_full(number))


def _share(percent: Number) -> str:
    column = repeated(percent, 1)
    return Percentage(in_full(Column(column.scaled, column.places + 2)[0]))
