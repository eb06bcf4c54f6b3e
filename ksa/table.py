"""A table's cells as its file had them, so that chosen rows can be written back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


class Typed(str):
    """A cell that its file marks as a number, so no regional spelling applies to it."""

    __slots__ = ()


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    columns: Sequence[list[str]]
    lines: Sequence[int]  # where each row stands in the file
    line_word: str = "line"
    delimiter: str = ","
    for_spreadsheet: bool = False  # a copy needs a byte-order mark to open properly
    roles: Mapping[str, int] = field(default_factory=dict)  # the columns that were used
