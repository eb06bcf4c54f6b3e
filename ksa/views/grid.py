"""A grid is a table of text, which the terminal, the workbook and HTML each lay out."""

from collections.abc import Sequence
from typing import NamedTuple


class Heading(NamedTuple):
    title: str
    is_numeric: bool = False


class Grid(NamedTuple):
    headings: Sequence[Heading]
    rows: Sequence[Sequence[str]]
    totals: Sequence[str] = ()
    more: int = 0  # rows that were cut off
    marked: int | None = None  # the row to point out
