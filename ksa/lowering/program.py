"""This module lowers a model to a linear program in exact integers, and gives the way back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ksa.model.choices import Choice
from ksa.model.decimals import Integers, integers, products, total
from ksa.model.model import Model
from ksa.model.pairs import Pairs
from ksa.model.rules.conditions import Condition
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Positions

ONE_ROW = np.zeros(1, dtype=np.int64)
NO_ITEMS = np.zeros(0, dtype=np.int64)
NO_PAIRS = Pairs(NO_ITEMS, NO_ITEMS, NO_ITEMS)


class Rows(NamedTuple):
    """Holds rows that share their range. Each runs from one of the `starts` to the next."""

    variables: Positions
    weights: Integers
    starts: Positions
    least: int | None
    most: int | None
    origin: Constraint | Condition | str = ""  # the rule, or a name for rows that no rule made
    places: int = 0  # by which the user's decimals were scaled

    def spans(self) -> Iterator[slice]:
        ends = pairwise([*self.starts.tolist(), len(self.variables)])
        return (slice(start, end) for start, end in ends)


class Layout(NamedTuple):
    """Tells what each variable stands for.

    First come the copies of each item, and then those in each knapsack. Then each of the `flagged`
    items has a 0/1 variable for whether it is chosen at all, and last each pair has one.
    """

    items: int
    knapsacks: int = 0
    flagged: Positions = NO_ITEMS
    pairs: Pairs = NO_PAIRS

    @property
    def first_flag(self) -> int:
        return self.items * (1 + self.knapsacks)

    def decode(self, values: Sequence[int] | Counts) -> Choice:
        counts, placed, _ = np.split(np.array(values, np.int64), [self.items, self.first_flag])
        if not self.knapsacks:
            return Choice(counts)
        (at,) = placed.nonzero()
        return Choice(counts, np.stack([*divmod(at, max(self.items, 1)), placed[at]], axis=1))

    def encode(self, choice: Choice) -> Counts:
        counts, loads, _ = choice
        placed = np.zeros((self.knapsacks, self.items), dtype=np.int64)
        if loads is not None:
            np.add.at(placed, (loads[:, 0], loads[:, 1]), loads[:, 2])
        flags = counts[self.flagged] > 0, self.pairs.are_chosen(counts)
        return np.concatenate([counts, placed.ravel(), *flags])


@dataclass(frozen=True, eq=False)
class LinearProgram:
    """Maximises `gains` over whole variables from `fewest` to `most`, under the rows."""

    gains: Integers
    fewest: Counts
    most: Counts
    rows: list[Rows] = field(repr=False)
    layout: Layout

    def __len__(self) -> int:
        return len(self.gains)

    def largest_sum(self) -> int:
        """Gives the most that the objective's or one row's terms can come to, without sign."""
        reach = np.maximum(self.most, -self.fewest)
        sums = [total(abs(self.gains), reach)]
        for rows in self.rows:
            terms = np.append(products(abs(rows.weights), reach[rows.variables]), 0)
            sums.append(int(np.add.reduceat(terms, rows.starts).max(initial=0)))
        return max(sums)


def lower(model: Model) -> LinearProgram:
    """Lowers all of a model but its target and its further goals, which are not linear."""
    (fewest, most), items = model.ranges(), np.arange(len(model))
    pairs = model.pair_gains or NO_PAIRS
    layout = Layout(len(model), len(model.capacities), _flagged(model), pairs)
    flags = items.copy()
    if len(layout.flagged):
        flags[layout.flagged] = layout.first_flag + np.arange(len(layout.flagged))

    rows = list(_knapsack_rows(model))
    rows += [rows_of(constraint, items) for constraint in model.constraints]
    rows += [_link_rows(one, model, flags) for one in model.conditions if one.others is not None]
    if len(layout.flagged):
        rows += _flag_rows(layout.flagged, flags, most)
    if model.pairs:
        rows += _pair_rows(pairs, flags, layout.first_flag + len(layout.flagged))
    if not (model.knapsacks or model.pairs or len(layout.flagged)):
        return LinearProgram(model.gains, fewest, most, rows, layout)

    are_possible = most[layout.flagged] > 0, pairs.are_chosen(most)
    most = np.concatenate([np.tile(most, 1 + layout.knapsacks), *are_possible])
    idle = np.zeros(len(most) - len(model) - len(pairs.first), dtype=np.int64)
    gains = integers(np.concatenate([model.gains, idle, pairs.amounts]))
    return LinearProgram(gains, np.pad(fewest, (0, len(most) - len(model))), most, rows, layout)


def program_size(model: Model) -> tuple[int, int, int]:
    """Gives about how many variables, rows and terms `lower` would make."""
    placed, pairs = len(model) * len(model.capacities), len((model.pairs or NO_PAIRS).first)
    rows = model.sums_and_links + 2 * pairs + bool(placed) * (len(model) + len(model.capacities))
    return len(model) + placed + pairs, rows, model.terms + len(model) + 3 * placed + 4 * pairs


def rows_of(constraint: Constraint, every_item: Positions) -> Rows:
    column, items = constraint.column, every_item if constraint.items is None else constraint.items
    least, most = constraint.scaled_range()
    return Rows(items, column.scaled, constraint.starts, least, most, constraint, column.places)


def _alike(
    terms: Sequence[tuple[Positions, Counts | int]],
    least: int | None,
    most: int | None,
    origin: Condition | str,
) -> Rows:
    """Makes rows of one length. Each term has a variable for every row, and their weights."""
    variables = np.empty((len(terms[0][0]), len(terms)), dtype=np.int64)
    weights = np.empty_like(variables)
    for place, term in enumerate(terms):
        variables[:, place], weights[:, place] = term
    starts = np.arange(0, variables.size, len(terms))
    return Rows(variables.ravel(), integers(weights.ravel()), starts, least, most, origin)


def _flagged(model: Model) -> Positions:
    """Gives the items with copies of which a conflict or a pair asks whether they are chosen."""
    if model.copies is None or not (model.links or model.pairs):
        return NO_ITEMS
    rivals = [side for kind, *sides in model.links if kind == "excludes" for side in sides]
    linked = np.concatenate([*rivals, *(model.pairs or NO_PAIRS)[:2]])
    return np.unique(linked[model.copies[linked] > 1])


def _knapsack_rows(model: Model) -> Iterator[Rows]:
    if model.knapsacks is None:
        return
    (column, capacities), items = model.knapsacks, np.arange(len(model))
    rooms = list(map(column.floor, capacities))
    placed = [items + number * len(model) for number in range(1, len(rooms) + 1)]
    for number, (own, room) in enumerate(zip(placed, rooms, strict=True), start=1):
        yield Rows(own, column.scaled, ONE_ROW, None, room, f"knapsack {number}", column.places)
    yield _alike([(items, -1), *((own, 1) for own in placed)], 0, 0, "placed")
    # It follows from those, but solvers derive far better bounds from it.
    yield Rows(items, column.scaled, ONE_ROW, None, sum(rooms), "all knapsacks", column.places)


def _link_rows(link: Condition, model: Model, flags: Positions) -> Rows:
    assert link.others is not None
    if link.kind == "excludes":
        return _alike([(flags[link.items], 1), (flags[link.others], 1)], None, 1, link)
    copies = 1 if model.copies is None else model.copies[link.items]
    return _alike([(link.items, 1), (link.others, -copies)], None, 0, link)


def _flag_rows(items: Positions, flags: Positions, most: Counts) -> Iterator[Rows]:
    yield _alike([(items, 1), (flags[items], -most[items])], None, 0, "chosen if any")
    yield _alike([(items, -1), (flags[items], 1)], None, 0, "any if chosen")


def _pair_rows(pairs: Pairs, flags: Positions, start: int) -> Iterator[Rows]:
    """Holds each pair's variable back on the side to which the objective pushes it."""
    own = start + np.arange(len(pairs.first))
    first, second, gains = flags[pairs.first], flags[pairs.second], pairs.amounts > 0
    for side in first, second:
        yield _alike([(own[gains], 1), (side[gains], -1)], None, 0, "pair only if")
    yield _alike([(own[~gains], -1), (first[~gains], 1), (second[~gains], 1)], None, 1, "pair if")
