"""This module gives each result's goals and rules as the rows of a sheet."""

from collections.abc import Iterator, Sequence

from ksa.instance import Instance
from ksa.model.arithmetic import repeated
from ksa.model.decimals import Column, Number, in_full
from ksa.model.rules.ratios import RELATIONS, Measure
from ksa.model.showing import shown_rules
from ksa.result import Result, counts_in
from ksa.table import Percentage, Typed


def rule_rows(instance: Instance, results: Sequence[Result]) -> Iterator[list[str]]:
    yield ["Rule", "Result", "Relation", "Limit", "State", *["rank"] * bool(results[0].rank)]
    for result in results:
        rank = [Typed(result.rank)] if result.rank else []
        yield from ([*row, *rank] for row in _rows(instance, result))


def _rows(instance: Instance, result: Result) -> Iterator[list[str]]:
    model = instance.model
    if result.reached is not None and instance.target is not None:
        yield ["Sum", _cell(result.reached), "closest to", _cell(instance.target), result.status]
    else:
        yield ["Objective", _cell(result.profit), result.objective, "", result.status]
    for goal, value in zip(model.then, result.then or (), strict=True):
        way = "then minimize" if goal.minimizes else "then maximize"
        yield [goal.name, _cell(value), way, "", result.status]
    for name, uses, binds in shown_rules(model, counts_in(result, len(model))):
        yield from [[name, "", "", "", "holds"]] * (not uses)
        for use, is_binding in zip(uses, binds, strict=True):
            cell = _share if isinstance(use, Measure) and use.unit == "%" else _cell
            state = "binding" if is_binding else "holds"
            yield [use.name, cell(use.used), RELATIONS[use.sense], cell(use.limit), state]
    for text in dict.fromkeys(rule.rule for rule in model.bin_rules):
        yield [text, "", "", "", "holds"]
    for number, load in enumerate(result.knapsacks or (), start=1):
        yield [f"knapsack {number}", _cell(load.weight), "at most", _cell(load.capacity), "holds"]


def _cell(number: Number) -> str:
    return Typed(in_full(number))


def _share(percent: Number) -> str:
    column = repeated(percent, 1)
    return Percentage(in_full(Column(column.scaled, column.places + 2)[0]))
