"""Several small knapsacks as a choice among all the loads that fit into one. The relaxation of
that knows which items go together, so it is far tighter than one of items and knapsacks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.engines.forms.matrix import Row, dense_rows
from ksa.engines.forms.open_items import short
from ksa.model.choices import Choice, choice_of_loads
from ksa.model.decimals import Column, Integers, integers
from ksa.model.linear import Constraint, Model, Positions
from ksa.search.budget import Budget

BYTES_PER_CELL = 100
CELLS_PER_LISTED = 4  # most loads that are listed are then left out


class LoadsForm(NamedTuple):
    model: Model  # whose items are the loads
    items: Positions  # of the original, with one entry for each copy
    holds: NDArray[np.bool_]  # for each load, which of those
    weights: Integers
    knapsacks: Positions  # by falling capacity
    size: int

    def choice(self, loads: Positions) -> Choice:
        loads = loads[np.argsort(-self.weights[loads], kind="stable")]
        places, copies = self.holds[loads].nonzero()
        rows = [self.knapsacks[places], self.items[copies], np.ones_like(copies)]
        return choice_of_loads(np.stack(rows, axis=1), self.size)


def loads_form(
    model: Model,
    items: Positions,
    capacities: Integers,
    least: int | None,
    most_cells: int,
    budget: Budget,
) -> LoadsForm | None:
    """For the choices that gain at least so much. None if the loads are too many."""
    assert model.knapsacks
    own_weights, own_gains = (
        v[items].astype(np.int64) for v in (model.knapsacks.weights.scaled, model.gains)
    )
    knapsacks = np.argsort(-capacities, kind="stable")[: len(items)]
    rooms = capacities[knapsacks]
    if not budget.admits(BYTES_PER_CELL * most_cells):
        return None
    if (
        listed := _all_loads(
            own_weights, own_gains, int(rooms[0]), most_cells // CELLS_PER_LISTED, budget
        )
    ) is None:
        return None
    weights, gains, smaller, last = listed
    fitting = (-rooms).searchsorted(-weights, side="right")  # how many knapsacks
    bests = np.zeros(len(rooms), dtype=np.int64)
    np.maximum.at(bests, fitting - 1, gains)
    bests = np.maximum.accumulate(bests[::-1])[::-1]
    could_gain = gains + bests.sum() - bests[fitting - 1]
    loads = np.arange(1, len(gains))
    loads = loads if least is None else loads[could_gain[1:] >= least]
    cells = len(loads) * (
        len(items) + len(rooms) + model.sums + sum(len(a) for _, a, _ in model.links())
    )
    if cells > most_cells:
        return None
    holds, rest = np.zeros((len(loads), len(items)), dtype=bool), loads
    while len(rows := np.flatnonzero(rest)):
        holds[rows, last[rest[rows]]], rest = True, smaller[rest]
    limits = [Row(own.astype(np.int64), 1) for own in holds.T]
    limits += [
        Row((fitting[loads] <= count).astype(np.int64), count)
        for count in np.unique(fitting).tolist()
    ]
    for row in _rules(model):
        budget.poll_set_up()
        if (own := short(row.weights[items])) is None:
            return None
        limits.append(row._replace(weights=holds @ own))
    constraints = tuple(
        Constraint("", Column(integers(w)), "=" if is_equality else "<=", room, len(loads))
        for w, room, is_equality in limits
    )
    whole = Model(Column(integers(gains[loads])), constraints)
    return LoadsForm(whole, items, holds, weights[loads], knapsacks, len(model))


def _all_loads(
    weights: Integers, gains: Integers, room: int, most: int, budget: Budget
) -> list[Integers] | None:
    """Each one's weight and gain, the load without its last item, and that item. 0 is empty."""
    loads = np.zeros((4, 1), dtype=np.int64)
    for item in np.argsort(-weights, kind="stable").tolist():
        budget.poll_set_up()
        (smaller,) = (loads[0] <= room - weights[item]).nonzero()
        if loads.shape[1] + len(smaller) > most:
            return None
        sums = loads[0, smaller] + weights[item], loads[1, smaller] + gains[item]
        loads = np.concatenate([loads, [*sums, smaller, np.full(len(smaller), item)]], axis=1)
    return list(loads)


def _rules(model: Model) -> Iterator[Row]:
    yield from dense_rows(model)
    fewest = model.ranges()[0]
    for item in np.flatnonzero(fewest).tolist():
        yield Row(-(np.arange(len(model)) == item).astype(np.int64), -int(fewest[item]))
