"""This module finds a column that is already for all of a row's copies, as on an invoice."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.notation import vocabulary
from ksa.notation.amounts import Cells, parse_columns
from ksa.notation.doubts import Doubt
from ksa.notation.spelling import is_amount
from ksa.notation.words import any_among, in_brackets, words_of
from ksa.reading.checks.findings import Doubts, Reading
from ksa.reading.columns import NEEDED, holds_numbers, is_a_ledger
from ksa.reading.options import NO_COLUMN
from ksa.table import Table

_SAMPLE_ROWS = 200
_MOST_OF_THE_ROWS = 0.7
_ROUNDING, _TAX_OR_DISCOUNT = 0.005, 0.3


def line_totals(reading: Reading) -> Doubts:
    """Refuses a summed column whose numbers show that it is for all of a row's copies.

    It doubts one whose title only sounds so.
    """
    table = reading.table
    if "quantity" not in table.roles or reading.options.quantity_column is not None:
        return
    copies, counted = table.roles["quantity"], table.titles["quantity"]
    rows = np.flatnonzero(reading.amounts["quantity"].column.scaled > 0)[:_SAMPLE_ROWS].tolist()
    counts = _floats(table, copies, rows)
    rows, counts = np.compress(counts > 1, rows).tolist(), counts[counts > 1]
    cure = (
        f"give --quantity-column {NO_COLUMN} to take each row whole or not at all, "
        f"or confirm it with --quantity-column {copies + 1}"
    )
    # find_columns asks for these options where a title says "total".
    confirmed = [
        table.roles.get(role) for role in NEEDED if getattr(reading.options, f"{role}_column")
    ]
    for index in _summed_columns(reading) if rows else ():
        title, words = table.header[index], _words(table.header[index])
        is_confirmed = "total" in words and index in confirmed
        if index == copies:
            problem = f"{title!r} is summed, and also multiplies each row as its copies"
            yield Doubt(problem, cure)
        elif (unit := next(_factors(table, index, rows, counts), None)) is not None:
            raise InputError(
                f"{reading.where}: {title!r} is already {counted!r} x {table.header[unit]!r}, "
                f"and would be multiplied by the copies again; {cure}"
            )
        elif _may_be_for_all(table, index) and not is_confirmed:
            problem = f"{title!r} is taken for one of the {counted!r} copies, not for them all"
            yield Doubt(problem, cure)


def _summed_columns(reading: Reading) -> list[int]:
    table, named = reading.table, reading.options.named.under(reading.table.header).summed
    roles = [table.roles[role] for role in NEEDED if role in table.roles]
    return list(dict.fromkeys([*roles, *named]))


def _may_be_for_all(table: Table, index: int) -> bool:
    if _is_for_one(title := table.header[index]):
        return False
    if any_among(_words(title), vocabulary.WHOLE_LINE):
        return True
    return not any_among(_words(title), vocabulary.PRICES) and is_a_ledger(table)


def _factors(
    table: Table, index: int, rows: list[int], counts: NDArray[np.float64]
) -> Iterator[int]:
    """Yields the columns that, times the copies, give this one."""
    values = _floats(table, index, rows)
    for other, title in enumerate(table.header):
        if other in (index, table.roles["quantity"]) or not holds_numbers(table.columns[other]):
            continue
        with np.errstate(all="ignore"):
            errors = abs(values / (counts * _floats(table, other, rows)) - 1)
        is_price = _is_for_one(title) or any_among(_words(title), vocabulary.PRICES)
        if is_price and any_among(_words(table.header[index]), vocabulary.WHOLE_LINE):
            agrees = errors < _TAX_OR_DISCOUNT
        else:  # a value may be twice the cost by chance, where each row has two copies
            agrees = (errors < _ROUNDING) & (_is_for_one(title) or len(set(counts)) > 1)
        if agrees.mean() >= _MOST_OF_THE_ROWS:
            yield other


def _words(title: str) -> list[str]:
    return words_of(title) + words_of(in_brackets(title))


def _is_for_one(title: str) -> bool:
    return any_among(_words(title), vocabulary.ONE_ITEM | vocabulary.EACH)


def _floats(table: Table, index: int, rows: Sequence[int]) -> NDArray[np.float64]:
    """Gives a column's numbers in these rows as floats, with NaN where there is no number."""
    texts = [table.columns[index][row] for row in rows]
    values, has_one = np.full(len(rows), np.nan), list(map(is_amount, texts))
    with suppress(InputError, OverflowError):
        cells = Cells([text for text in texts if is_amount(text)], str)
        (amounts,), _ = parse_columns([cells], table.decimal_mark or table.shown_mark, True)
        values[has_one] = list(map(float, amounts.column))
    return values
