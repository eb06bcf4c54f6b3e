"""This module reads pairs as users give them: a list of two items and an amount, or a square."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, column_of, in_full
from ksa.model.pairs import GivenPairs
from ksa.model.sizes import Positions
from ksa.rules.lookup import Lookup

_FORMS = "give a list of (item, item, amount), or a square array with a row for each item"


class Square(NamedTuple):
    """Holds a square table's cells, row by row, with the item of each one's row and column."""

    rows: Positions
    columns: Positions
    amounts: Column


def pairs_of(given: Any, lookup: Lookup, objective: Column) -> GivenPairs:
    if isinstance(given, GivenPairs):
        return given
    if isinstance(given, str | bytes | os.PathLike) or not isinstance(given, Iterable):
        raise InputError(f"those are no pairs; {_FORMS}, or give a file of pairs to ksa.load")
    if hasattr(given, "columns"):  # a pandas table
        return _from_frame(given, lookup, objective)
    if hasattr(given, "items"):
        given = [(*key, amount) for key, amount in given.items()]
    rows = given if isinstance(given, np.ndarray) else list(given)
    try:
        widths = set(map(len, rows))
    except TypeError:
        raise InputError(f"the pairs are a flat list; {_FORMS}") from None
    if widths != {len(rows)} or len(rows) != lookup.size:
        if widths - {3}:
            raise InputError(f"the pairs do not fit {lookup.size} items; {_FORMS}")
        return _from_triples(rows, lookup)
    every = np.arange(lookup.size)
    if lookup.size != 3:
        return _from_array(rows, every, every, lookup, objective)
    return _triples_or_array(rows, lookup, objective)


def _triples_or_array(rows: Any, lookup: Lookup, objective: Column) -> GivenPairs:
    """Reads three rows of three as either three pairs or a square array.

    The two look alike, but are seldom valid as both.
    """
    triples = None
    with suppress(InputError):
        found = _from_triples(rows, lookup)
        triples = found if (found.first != found.second).all() else None
    if triples and isinstance(rows[0], tuple):
        return triples
    try:
        square = _from_array(rows, np.arange(3), np.arange(3), lookup, objective)
    except InputError:
        if triples is None and not isinstance(rows[0], tuple):
            raise
        return _from_triples(rows, lookup)
    if triples:
        raise InputError("those may be three pairs or a square array; give each pair as a tuple")
    return square


def _from_triples(rows: Any, lookup: Lookup) -> GivenPairs:
    first, second, amounts = zip(*rows, strict=True) if len(rows) else ((), (), ())
    sides = _positions(first, lookup), _positions(second, lookup)
    return GivenPairs(*sides, column_of(amounts, "the amounts of the pairs"))


def _from_frame(frame: Any, lookup: Lookup, objective: Column) -> GivenPairs:
    if set(frame.index) != set(frame.columns) or (len(frame) == 3 and 0 in frame.columns):
        return pairs_of(list(frame.itertuples(index=False, name=None)), lookup, objective)
    edges = (_positions(list(edge), lookup) for edge in (frame.index, frame.columns))
    return _from_array(frame.fillna(0).to_numpy(), next(edges), next(edges), lookup, objective)


def _positions(items: Sequence[Any], lookup: Lookup) -> Positions:
    found: dict[Any, int] = {}
    for item in set(items):
        if isinstance(item, str):
            found[item] = lookup.items.item(item)
        elif isinstance(item, int | float | np.number) and item in range(lookup.size):
            found[item] = int(item)
            lookup.items.positions_used.add(int(item))
        else:
            raise InputError(
                f"a pair has the item {item}; give a name, or a position below {lookup.size}"
            )
    return np.fromiter(map(found.__getitem__, items), np.int64, len(items))


def _from_array(
    cells: Any, rows: Positions, columns: Positions, lookup: Lookup, objective: Column
) -> GivenPairs:
    values = cells.ravel() if isinstance(cells, np.ndarray) else [c for row in cells for c in row]
    square = Square(
        rows.repeat(len(columns)), np.tile(columns, len(rows)), column_of(values, "the pairs")
    )
    return from_square(square, lookup, objective)


def from_square(square: Square, lookup: Lookup, objective: Column) -> GivenPairs:
    """Gives the pairs in a square table.

    A symmetric one gives each pair once, and so does a triangle.
    """
    is_set = square.amounts.scaled != 0
    rows, columns, values = (part[is_set] for part in (*square[:2], square.amounts.scaled))
    number, is_own = square.amounts.number, rows == columns
    for item, value in zip(rows[is_own].tolist(), values[is_own].tolist(), strict=True):
        if number(value) != objective.number(objective.scaled[item]):
            raise InputError(
                f"the diagonal has {in_full(number(value))} for {lookup.items.label(item)}, "
                "which is not its own amount; leave the diagonal empty or 0"
            )
    rows, columns, values = rows[~is_own], columns[~is_own], values[~is_own]
    lone = _without_a_mirror(rows, columns, values, lookup.size)
    if lone is not None and not _is_a_triangle(square, is_set):
        a, b = lookup.items.label(rows[lone]), lookup.items.label(columns[lone])
        raise InputError(
            f"{a} with {b} adds {in_full(number(values[lone]))}, but not the other way round; "
            "make the table symmetric, or fill in only one of its triangles"
        )
    return GivenPairs(rows, columns, Column(values, square.amounts.places))


def _without_a_mirror(rows: Positions, columns: Positions, values: Any, size: int) -> int | None:
    keys, mirrors = rows * size + columns, columns * size + rows
    order = np.argsort(keys, kind="stable")
    found = order[np.minimum(keys[order].searchsorted(mirrors), len(keys) - 1)]
    is_lone = (keys[found] != mirrors) | (values[found] != values)
    return int(is_lone.argmax()) if is_lone.any() else None


def _is_a_triangle(square: Square, is_set: Any) -> bool:
    """Tells whether only one triangle of the table is filled.

    It goes by the order of the table's own edges, which may not be that of the items.
    """
    for edges in square[:2], square[1::-1]:
        _, firsts, ranks = np.unique(np.concatenate(edges), True, True)
        one, other = firsts[ranks].reshape(2, -1)[:, is_set]
        if (one <= other).all() or (one >= other).all():
            return True
    return False
