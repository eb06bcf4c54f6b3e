"""This form holds several small knapsacks as a choice among all the loads that fit into one.

Its relaxation knows which items go together, so it is far tighter than one of items and knapsacks.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ksa.engines.forms.open_items import short
from ksa.engines.knapsacks.packing import Packing
from ksa.lowering.dense import Row, dense_rows, program_of
from ksa.lowering.program import LinearProgram, lower
from ksa.model.choices import Choice, choice_of_loads
from ksa.model.decimals import Integers, integers
from ksa.model.model import Model
from ksa.model.sizes import Mask, Positions
from ksa.search.budget import Budget
from ksa.search.state import Search

BYTES_PER_CELL = 100
CELLS_PER_LISTED = 4  # most loads that are listed are then left out


class LoadsForm(NamedTuple):
    program: LinearProgram  # whose variables are the loads
    items: Positions  # of the original, with one entry for each copy
    holds: Mask  # for each load, which of those
    weights: Integers
    knapsacks: Positions  # by falling capacity
    size: int

    def choice(self, loads: Positions) -> Choice:
        loads = loads[np.argsort(-self.weights[loads], kind="stable")]
        places, copies = self.holds[loads].nonzero()
        rows = [self.knapsacks[places], self.items[copies], np.ones_like(copies)]
        return choice_of_loads(np.stack(rows, axis=1), self.size)


def loads_form(search: Search, packing: Packing, most_cells: int) -> LoadsForm | None:
    """Lists the loads of the choices that beat the best one, unless they are too many."""
    model, budget = search.model, search.budget
    if not budget.admits(BYTES_PER_CELL * most_cells):
        return None
    items = np.repeat(np.arange(len(model)), packing.stock)
    own_weights, own_gains = (v[items].astype(np.int64) for v in (packing.weights, model.gains))
    capacities = np.minimum(packing.capacities, int(own_weights.sum()))
    knapsacks = np.argsort(-capacities, kind="stable")[: len(items)]
    rooms, most_loads = capacities[knapsacks], most_cells // CELLS_PER_LISTED
    if (listed := _all_loads(own_weights, own_gains, int(rooms[0]), most_loads, budget)) is None:
        return None
    weights, gains, smaller, last = listed
    fitting = (-rooms).searchsorted(-weights, side="right")  # how many knapsacks
    bests = np.zeros(len(rooms), dtype=np.int64)
    np.maximum.at(bests, fitting - 1, gains)
    bests = np.maximum.accumulate(bests[::-1])[::-1]
    could_gain = gains + bests.sum() - bests[fitting - 1]
    loads = np.arange(1, len(gains))
    if search.best is not None:
        loads = loads[could_gain[1:] > search.gain]
    if len(loads) * (len(items) + len(rooms) + model.sums_and_links) > most_cells:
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
    limits = [row._replace(weights=integers(row.weights)) for row in limits]
    program = program_of(integers(gains[loads]), limits)
    return LoadsForm(program, items, holds, weights[loads], knapsacks, len(model))


def _all_loads(
    weights: Integers, gains: Integers, room: int, most: int, budget: Budget
) -> list[Integers] | None:
    """Gives each load's weight and gain, the load without its last item, and that item.

    Load 0 is empty.
    """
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
    yield from dense_rows(lower(replace(model, knapsacks=None)))
    fewest = model.ranges()[0]
    for item in np.flatnonzero(fewest).tolist():
        yield Row(-(np.arange(len(model)) == item).astype(np.int64), -int(fewest[item]))
