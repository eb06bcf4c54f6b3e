"""These functions restate a target or further goals as models that have one objective each."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ksa.lowering.shortening import in_lowest_terms
from ksa.model.arithmetic import added, multiplied, repeated
from ksa.model.choices import Choice
from ksa.model.decimals import Column, total
from ksa.model.model import Goal, Model
from ksa.model.rules.protocol import Sense
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts


class Part(NamedTuple):
    model: Model
    gain: Callable[[int], int]  # the whole model's, at a gain or a bound of this one
    # Where it has further items, these turn a choice of the whole into one of the part, and back.
    encode: Callable[[Choice], Choice] = lambda choice: choice
    decode: Callable[[Choice], Choice] = lambda choice: choice


def sides(model: Model) -> list[Part]:
    """Splits the choices into those up to the target and those above it, if there is a target."""
    if (target := model.target) is None:
        return [Part(replace(model, then=()), int)]
    below, above = side_bounds(model)
    up_to = replace(with_sum(model, model.objective, "<=", target), minimizes=False)
    beyond = with_sum(model, model.objective, ">=", target + 1)
    return [
        Part(up_to, lambda gain: min(gain - target, below)),
        Part(beyond, lambda gain: min(gain + target, above)),
    ]


def side_bounds(model: Model) -> tuple[int, int]:
    """Gives the most gain on either side of the target. Each sum is a multiple of one unit."""
    assert model.target is not None
    unit = in_lowest_terms(model.objective.scaled)[1]
    return -(model.target % unit), model.target % unit - unit


def with_sum(model: Model, column: Column, sense: Sense, scaled: int) -> Model:
    """Adds a limit on a column's sum, and drops the target and the further goals."""
    row = Constraint("a goal", column, sense, column.number(scaled), len(model), None, "")
    return replace(model, rules=(*model.rules, row), target=None, then=())


def aiming_at(model: Model, goal: Goal) -> Model:
    return replace(model, objective=goal.column, minimizes=goal.minimizes)


def weighted(part: Part, goal: Goal) -> Part:
    """Adds the goal to the objective, and makes one unit of that outweigh the whole goal."""
    model, gains = part.model, goal.gains
    least = total(gains * (gains < 0), model.available())
    factor = total(abs(gains), model.available()) + 1

    def scaled(values: Column) -> Column:
        return multiplied(values, repeated(factor, len(values)))

    if pairs := model.pair_gains:
        pairs = pairs._replace(amounts=scaled(Column(pairs.amounts)).scaled)
    objective = added([scaled(Column(model.gains)), Column(gains)])
    model = replace(model, objective=objective, minimizes=False, pairs=pairs)
    return Part(model, lambda gain: part.gain((gain - least) // factor))


def standing(model: Model, counts: Counts) -> tuple[int, ...]:
    """Gives a choice's gain and those of the further goals. The better choice has the larger."""
    pairs = model.pair_gains
    gain = total(model.gains, counts, model.copies is None) + (pairs.total(counts) if pairs else 0)
    if model.target is not None:
        gain = -abs(gain + model.target)
    return gain, *(total(goal.gains, counts) for goal in model.then)
