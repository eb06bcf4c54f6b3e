"""These functions translate between a plan and the list of bins that users see and give."""

import gc
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, chain, pairwise, repeat
from typing import Any, NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.measuring import left_in, pieces_in, used_in
from ksa.model.bins.plan import Plan, plan_of_entries, whole
from ksa.model.bins.stock import MOST_PIECES, Bins
from ksa.model.decimals import Number

MOST_LISTED = 20_000_000  # copies in all loads, beyond which none is written out


class Bin(NamedTuple):
    """Tells what so many bins of one kind hold. With several limits, each has its own numbers."""

    kind: str | None
    times: int
    items: Sequence[int]  # a position for each copy
    used: Number | tuple[Number, ...]
    left: Number | tuple[Number, ...] | None  # None for a group, which has no limit


class Certificate(NamedTuple):
    """Proves a bound: no bin holds more than `most` in `prices`."""

    prices: tuple[int, ...]
    most: int


class ManyCopies(Sequence[int]):
    """Acts as a tuple with a position for each copy, where those are too many to hold."""

    def __init__(self, items: list[int], copies: list[int]) -> None:
        self.items, self.copies, self._ends = items, copies, list(accumulate(copies))

    def __len__(self) -> int:
        return self._ends[-1]

    def __getitem__(self, at: Any) -> Any:
        places = range(len(self))[at]
        if isinstance(places, range):
            return tuple(map(self.__getitem__, places))
        return self.items[bisect_right(self._ends, places)]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(map(repeat, self.items, self.copies))


def copies_in_bin(load: Bin) -> Mapping[int, int]:
    """Gives the copies of each item in one bin, by its position."""
    items = load.items
    if isinstance(items, ManyCopies):
        return dict(zip(items.items, items.copies, strict=True))
    return Counter(items)


def listed_bins(bins: Bins, plan: Plan) -> tuple[Bin, ...]:
    def numbers(measure: Any) -> Iterable[Any]:
        columns = [measure(bins, plan, limit).numbers() for limit in range(len(bins.sizes))]
        return zip(*columns, strict=True) if columns[1:] else columns[0]

    if plan.copies.sum() > MOST_LISTED:
        spans = (slice(*ends) for ends in pairwise(plan.starts.tolist()))
        items: Any = (ManyCopies(plan.items[s].tolist(), plan.copies[s].tolist()) for s in spans)
    else:
        every = tuple(np.repeat(plan.items, plan.copies).tolist())
        ends = pieces_in(plan).cumsum().tolist()
        items = map(every.__getitem__, map(slice, [0, *ends], ends))
    names = [kind.name for kind in bins.kinds] or [None]
    kinds, left = map(names.__getitem__, plan.kinds.tolist()), repeat(None)
    lefts = left if bins.into else numbers(left_in)
    fields = zip(kinds, plan.times.tolist(), items, numbers(used_in), lefts, strict=False)
    was_collecting = gc.isenabled()
    gc.disable()  # it would walk a long list again and again, and double the time of a call
    try:
        return tuple(map(tuple.__new__, repeat(Bin), fields))  # far quicker than Bin itself
    finally:
        if was_collecting:
            gc.enable()


def plan_of(bins: Bins, given: Any, size: int) -> Plan:
    """Reads a list of bins. Each is a list of positions, or has `items`, `kind` and `times`."""
    numbers = {kind.name: number for number, kind in enumerate(bins.kinds)}
    kinds, times, lengths, items, many = [], [], [], list[Any](), {}
    try:
        for entry in given:
            fields = entry._asdict() if isinstance(entry, Bin) else entry
            fields = fields if isinstance(fields, Mapping) else {"items": entry}
            kinds.append(numbers[fields.get("kind")] if len(numbers) > 1 else 0)
            times.append(fields.get("times", 1))
            if isinstance(own := fields["items"], ManyCopies):
                many[len(items)], own = own.copies, own.items
            before = len(items)
            items += own
            lengths.append(len(items) - before)
        positions, repeats = np.array([0, *items])[1:], np.array([1, *times])[1:]
    except (TypeError, KeyError, ValueError):
        named = f", and a kind such as {bins.kinds[0].name!r}" if len(numbers) > 1 else ""
        raise InputError(f"the bins are no plan; give each its items' positions{named}") from None
    if positions.dtype.kind != "i" or ((positions < 0) | (positions >= size)).any():
        raise InputError(f"an item does not exist; give positions from 0 to {size - 1}")
    copies = np.ones(len(items), dtype=np.int64)
    for first, own in many.items():
        copies[first : first + len(own)] = own
    owners = np.repeat(np.arange(len(kinds)), whole(lengths))
    is_whole = repeats.dtype.kind == "i" and (repeats > 0).all()
    if not is_whole or repeats[owners].astype(float) @ copies > MOST_PIECES:
        raise InputError("a bin's times are no count; give a whole number from 1 to 10^12")
    codes, of_entries = np.unique(owners * size + positions, return_inverse=True)
    copies = whole(np.bincount(of_entries, copies))
    entries = np.stack([*np.divmod(codes, max(size, 1)), copies], axis=1)
    return plan_of_entries(whole(kinds), whole(repeats), entries)
