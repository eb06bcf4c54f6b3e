"""Unlimited copies -> as many as some best choice needs."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ksa.errors import Infeasible, InputError, KsaError, Unbounded
from ksa.instance import Instance
from ksa.model.decimals import Column, Integers
from ksa.model.linear import MOST_COPIES, Constraint, Counts, Model, Positions

_SEARCHED_COPIES = 10**6


class NoLimit(InputError):
    """The rules put no plain limit on the copies of these items."""

    def __init__(self, items: Positions) -> None:
        super().__init__("nothing plainly limits the copies; add a rule such as 'count <= 1000'")
        self.items = items


def bounded(model: Model, spare: int = 0) -> Model:
    """`spare` copies beyond what is needed serve the next best choices."""
    if not model.is_unlimited:
        return model
    fewest, most = model.ranges()
    most, is_open, rows = most.astype(object), most > 0, list(_rows(model))
    while True:
        before = int(is_open.sum())
        for items, weights, limit in rows:
            if not is_open[items[weights < 0]].any():  # nothing frees room without end
                room = max(0, limit - np.minimum(weights, 0).dot(most[items]))
                heavy, fitting = items[weights > 0], room // weights[weights > 0]
                most[heavy] = np.where(is_open[heavy], fitting, np.minimum(most[heavy], fitting))
                is_open[heavy] = False

        # An item that gains nothing is needed only until it has met its rows by itself.
        needed, is_idle = np.maximum(fewest, 1).astype(object), is_open & (model.gains <= 0)
        for items, weights, limit in rows:
            helpers, owed = items[weights < 0], np.maximum(weights, 0).dot(most[items]) - limit
            is_idle[helpers] &= not is_open[items[weights > 0]].any()
            needed[helpers] = np.maximum(needed[helpers], -(owed // weights[weights < 0]))
        most[is_idle], is_open[is_idle] = needed[is_idle] + spare, False
        if not is_open.any():
            break
        if int(is_open.sum()) == before:
            raise NoLimit(np.flatnonzero(is_open))
    if most.max(initial=0) > MOST_COPIES:
        raise InputError(
            "over 10^15 copies of an item would fit; give quantities, or use larger units"
        )
    return replace(model, copies=most.astype(np.int64), is_unlimited=False)


def without_limit(
    instance: Instance, items: Positions, find: Callable[[Model], Counts]
) -> KsaError:
    """Unbounded, if some mix of these items can be added to a feasible choice again and again."""
    model, size = instance.model, len(instance)
    label = repr(instance.names[items[0]]) if instance.names else f"item {items[0]}"
    nothing, copies = Column(np.zeros(size, dtype=np.int64)), np.full(size, _SEARCHED_COPIES)
    rows = [Constraint("", Column(w), "<=", 0, size, where, "") for where, w, _ in _rows(model)]
    rows.append(Constraint("", Column(model.gains), ">=", 1, size, None, ""))
    try:
        mix = find(Model(nothing, tuple(rows), copies * np.isin(np.arange(size), items)))
        find(
            replace(
                model, objective=nothing, copies=copies, is_unlimited=False, fewest=np.sign(mix)
            )
        )
    except Infeasible:
        return InputError(
            f"{instance.name}: the rules put no plain limit on the copies of {label}, "
            "or admit no choice with it; add a rule such as 'count <= 1000'"
        )
    first = int(np.flatnonzero(mix * (model.gains > 0))[0])
    label = repr(instance.names[first]) if instance.names else f"item {first}"
    return Unbounded(
        f"{instance.name}: the objective has no limit, since ever more copies of {label} improve "
        "it; add a rule that limits them, or drop --unlimited"
    )


def _rows(model: Model) -> Iterator[tuple[Positions, Integers, int]]:
    """Every limit as "at most", in Python's integers."""
    for part in (part for one in model.constraints for part in one.parts()):
        weights, (least, most) = part.column.scaled.astype(object), part.scaled_range()
        if most is not None:
            yield part.positions, weights, most
        if least is not None:
            yield part.positions, -weights, -least
    if model.knapsacks is not None:
        column, capacities = model.knapsacks
        yield (
            np.arange(len(model)),
            column.scaled.astype(object),
            sum(map(column.floor, capacities)),
        )
