"""This module puts the rules that are no plain limit into the table that bins/rules.h describes."""

from collections.abc import Callable, Sequence

import numpy as np

from ksa.engines.bins.form.problem import SUM_BITS
from ksa.engines.bins.form.units import Units
from ksa.errors import InputError
from ksa.kernels import _native
from ksa.lowering.bin_rows import BinRows
from ksa.model.arithmetic import added_up
from ksa.model.bins.plan import matches, whole
from ksa.model.decimals import products, total
from ksa.model.sizes import Counts, Positions

MOST_COMPARED = 6  # entries of a unit. One with more is a type of its own.

_NO_ROWS, _NO_ENTRIES = np.zeros((0, 4), np.int64), np.zeros((0, 4), np.int64)


class SparseRules:
    def __init__(self, blocks: Sequence[BinRows], units: Units, poll: Callable[[], None]) -> None:
        rows, entries, first_row, first_tag = [_NO_ROWS], [_NO_ENTRIES], 0, 0
        for block in blocks:
            poll()
            row, own = _shortened(block, units)
            if block.tags is not None:
                own[:, 3] += first_tag
                first_tag += int(block.tags.max(initial=-1)) + 1
            own[:, 1] += first_row
            rows.append(np.tile(row, (block.size, 1)))
            entries.append(own)
            first_row += block.size
        self._rows, self._entries = np.concatenate(rows), np.concatenate(entries)
        self._entries = self._entries[np.argsort(self._entries[:, 0], kind="stable")]
        least, most, _, only_rises = self._rows.T
        self._fails_nothing = (least > 0) | (most < 0)
        self.is_monotone = bool(only_rises.all() and not self._fails_nothing.any())

    def keys(self, size: int) -> list[Counts]:
        """Gives numbers for each unit that are equal only where its entries are."""
        if not len(units := self._entries[:, 0]):
            return []
        numbers = np.zeros(len(units), dtype=np.int64)
        for column in self._entries.T[1:]:
            codes = np.unique(column, return_inverse=True)[1]
            numbers = np.unique(numbers * len(units) + codes, return_inverse=True)[1]
        places = np.minimum(np.arange(len(units)) - units.searchsorted(units), MOST_COMPARED)
        keys = np.zeros((places.max() + 1, size), dtype=np.int64)
        keys[places, units] = 1 + np.where(places < MOST_COMPARED, numbers, units)
        return list(keys)

    def table(self, units: Positions, is_relaxed: bool = False) -> _native.BinRules:
        """Gives the table for types like these units. A relaxed one has only upper limits."""
        rows, listed = self._rows, self._entries[:, 0]
        if not len(rows):
            return _native.BinRules(rows, np.zeros((0, 3), np.int64), whole([]), 0)
        types, found = matches(units, listed)
        numbers, amounts, tags = self._entries[found, 1:].T
        if is_relaxed:
            rows = np.column_stack([0 * rows[:, 0], rows[:, 1:]])
            counts = (rows[numbers, 3] == 1) & (rows[numbers, 1] >= 0)
            types, numbers, amounts, tags = (own[counts] for own in (types, numbers, amounts, tags))
        kept = np.union1d(numbers, np.flatnonzero(self._fails_nothing & (not is_relaxed)))
        used_tags = np.unique(np.append(tags, -1))
        entries = kept.searchsorted(numbers), amounts, used_tags.searchsorted(tags) - 1
        starts = types.searchsorted(np.arange(len(units) + 1))
        return _native.BinRules(rows[kept], np.stack(entries, 1), starts, len(used_tags))

    def bars_any(self, units: Positions) -> bool:
        """Tells whether one of these units breaks an upper limit all by itself."""
        if not len(self._entries):
            return False
        types, found = matches(units, self._entries[:, 0])
        numbers, amounts, _ = self._entries[found, 1:].T
        cells, of_entries = np.unique(types * len(self._rows) + numbers, return_inverse=True)
        _, mosts, _, only_rises = self._rows[cells % len(self._rows)].T
        return bool(((added_up(amounts, of_entries, len(cells)) > mosts) & (only_rises == 1)).any())

    def fewest_bins(self, units: Positions, demands: Counts) -> int:
        """Gives the most bins that any one upper limit calls for."""
        if not len(self._entries):
            return 0
        types, found = matches(units, self._entries[:, 0])
        numbers, amounts, tags = self._entries[found, 1:].T
        needs = np.where(tags < 0, amounts * demands[types], 0)
        needs[np.unique(np.append(-1, tags), return_index=True)[1][1:] - 1] = 1
        sums, (_, mosts, _, _) = added_up(needs, numbers, len(self._rows)), self._rows.T
        return int((-(-sums[mosts > 0] // mosts[mosts > 0])).max(initial=0))


def _shortened(block: BinRows, units: Units) -> tuple[Counts, Counts]:
    """Gives the block's row, and its entries as rows of (unit, row, amount, tag)."""
    (terms,) = (units.demands[units.leaders[block.items]] > 0).nonzero()
    items, rows, amounts = block.items[terms], block.rows[terms], block.amounts[terms]
    divisor = max(abs(int(np.gcd.reduce(amounts))), 1)
    amounts = amounts // divisor
    if total(abs(amounts), units.wanted[items]) >> SUM_BITS:
        raise InputError(f"the numbers in {block.rule!r} have too many digits; round them")
    width = block.size if block.tags is None else int(block.tags.max(initial=0)) + 1
    codes = units.leaders[items] * width + (rows if block.tags is None else block.tags[terms])
    codes, firsts, of_terms = np.unique(codes, return_index=True, return_inverse=True)
    if block.tags is None:
        sums = added_up(whole(products(amounts, units.copies[items])), of_terms, len(codes))
        tags = np.full(len(codes), -1)
    else:
        sums, tags = np.ones_like(codes), codes % width
    entries = np.stack([codes // width, rows[firsts], sums, tags], axis=1)[sums != 0]
    endless = 1 << SUM_BITS + 1
    least = -endless if block.least is None else -(-block.least // divisor)
    most = endless if block.most is None else block.most // divisor
    ends = (max(min(end, endless), -endless) for end in (least, most))
    usual = max(int(abs(sums).sum()) // max(len(sums), 1), 1)
    order = np.lexsort(entries.T[1::-1])
    return whole([*ends, usual, sums.min(initial=0) >= 0]), entries[order]
