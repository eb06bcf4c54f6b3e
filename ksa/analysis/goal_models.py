"""A model with a target or with further goals, as models that have one plain objective."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ksa.model.arithmetic import added, multiplied, repeated
from ksa.model.decimals import Column, total
from ksa.model.linear import Constraint, Counts, Goal, Model, Sense
from ksa.model.pairs import Pairs


class Part(NamedTuple):
    model: Model
    gain: Callable[[int], int]  # the whole model's, at a gain or a bound of this one


def sides(model: Model) -> list[Part]:
    """The sums up to the target, and those above it. Without a target, all of them."""
    if (target := model.target) is None:
        return [Part(replace(model, then=()), int)]
    below = replace(with_sum(model, "<=", target), minimizes=False)
    return [
        Part(below, lambda gain: min(gain - target, 0)),
        Part(with_sum(model, ">=", target + 1), lambda gain: min(gain + target, -1)),
    ]


def with_sum(model: Model, sense: Sense, scaled: int) -> Model:
    """With a limit on the objective's own sum."""
    column = model.objective
    row = Constraint("the objective", column, sense, column.number(scaled), len(model), None, "")
    return replace(model, constraints=(*model.constraints, row), target=None, then=())


def aiming_at(model: Model, goal: Goal) -> Model:
    return replace(model, objective=goal.column, minimizes=goal.minimizes)


def weighted(part: Part, goal: Goal) -> Part:
    """One unit of its objective outweighs all that the goal can differ by."""
    model, gains = part.model, goal.gains
    least = total(gains * (gains < 0), model.available())
    factor = total(abs(gains), model.available()) + 1

    def scaled(values: Column) -> Column:
        return multiplied(values, repeated(factor, len(values)))

    pairs: Pairs | None = model.pair_gains
    if pairs:
        pairs = pairs._replace(amounts=scaled(Column(pairs.amounts)).scaled)
    objective = added([scaled(Column(model.gains)), Column(gains)])
    model = replace(model, objective=objective, minimizes=False, pairs=pairs)
    return Part(model, lambda gain: part.gain((gain - least) // factor))


def standing(model: Model, counts: Counts) -> tuple[int, ...]:
    """Its gain, and those of the further goals. The better of two choices has the larger."""
    pairs = model.pair_gains
    gain = total(model.gains, counts) + (pairs.total(counts) if pairs else 0)
    if model.target is not None:
        gain = -abs(gain + model.target)
    return gain, *(total(goal.gains, counts) for goal in model.then)
