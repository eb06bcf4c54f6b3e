"""This module holds what a sheet says beside its values: hidden rows, errors and formulas.

calamine does not give these.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ksa.errors import InputError
from ksa.notation.units import CURRENCY
from ksa.table import Fault, Typed

MOST_CELLS, MOST_SPARSE_CELLS = 50 * 10**6, 5 * 10**6
NO_VALUE = Fault("(a formula with no saved value)")


@dataclass
class Marks:
    """Holds a sheet's hidden rows and columns, its faults, and its special kinds of cell.

    Rows count from 1, as the user sees them, and columns from 0.
    """

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    faults: dict[tuple[int, int], Fault] = field(default_factory=dict)
    kinds: dict[tuple[int, int], type[Typed]] = field(default_factory=dict)
    labels: dict[tuple[int, int], str] = field(default_factory=dict)  # that a format shows
    codes: dict[tuple[int, int], str] = field(default_factory=dict)  # the first cells' formats


MarksOf = Callable[[str], Marks]  # by the sheet's name


def check_span(rows: int, columns: int, filled: int, where: str) -> None:
    """Refuses a sheet that spans too many cells, or very many of which nearly all are empty.

    calamine fills the whole rectangle up to the farthest cell.
    """
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{where} has a sheet that spans over {MOST_CELLS:,} cells; "
            "delete stray cells far from the table, or save it as CSV"
        )
    if rows * columns > max(MOST_SPARSE_CELLS, 100 * filled):
        raise InputError(
            f"{where} has a sheet with {filled:,} cells that reach to row {rows:,} and column "
            f"{columns:,}; delete the stray ones far from the table, even if they hold only a space"
        )


def column_index(letters: str) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def sums_its_column(formula: str, column: int) -> bool:
    """Tells whether a formula sums or averages several rows of its own column.

    SUM(B2:B9) does so in column B. OpenDocument spells it SUM([.B2:.B9]).
    """
    whole = re.fullmatch(
        r"(?:OF:)?=?\+?(?:SUM|SUMPRODUCT|SUMIFS?|SUBTOTAL|AVERAGE)\(((?:[^()]|\([^()]*\))*)\)",
        formula[:500].upper(),
    )
    ranges = re.findall(
        r"(?<![!\w$.])\.?\$?([A-Z]{1,3})\$?(\d+):\.?\$?\1\$?(\d+)", whole[1] if whole else ""
    )
    return any(column_index(letters) == column and first != last for letters, first, last in ranges)


def shows_percent(number_format: str) -> bool:
    """Tells whether a number format shows its value in percent.

    A % in quotes or after a backslash is only printed.
    """
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


def label_in(number_format: str) -> str | None:
    """Gives the currency, or the mark Cr or Dr, that a format shows beside a positive number."""
    first = re.sub(r"\[\$([^-\]]*)[^\]]*\]|\[.*?\]|_.", r"\1", number_format.partition(";")[0])
    found = re.search(rf"(?i:\b[cd]r\b)|{CURRENCY}", re.sub(r'["\\]|[\d#]', " ", first))
    return found[0] if found else None
