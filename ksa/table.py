"""This module holds a table's cells as its file had them, so chosen rows can be written back."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from ksa.caching import cached

Row = tuple[int, list[str]]  # its line, and its cells without the spaces around them
OTHER_AXIS = 10**9  # added to a line of the file, in a table whose own lines are its columns


class Typed(str):
    """Holds a cell that its file marks as a number, so no regional spelling applies to it."""

    __slots__ = ()


class Percentage(Typed):
    """Holds a number that a workbook shows in percent, such as 0.34 for 34%."""

    __slots__ = ()


class Formatted(Typed):
    """Holds a number that a workbook shows in a format of its own."""

    label: str  # its currency, or a mark such as Cr, or empty
    code: str  # such as #,##0.00; empty below the first rows, which suffice to learn a style


class Summing(Typed):
    """Holds the value of a formula over several rows of its own column."""

    __slots__ = ()


class Uncalculated(Typed):
    """Holds the 0 that a script saves with a formula, unless the formula does come to 0."""

    __slots__ = ()


class Blank(Typed):
    """Holds a 0 in place of what the cell held."""

    held: str

    @classmethod
    def instead_of(cls, cell: str) -> "Blank":
        blank = cls("0")
        blank.held = cell
        return blank


class Unused(Blank):
    """Holds a blank on a row that cannot be chosen, so that its 0 means nothing."""


class Fault(str):
    """Holds a workbook's error, such as #N/A, or a formula that was saved without a value."""

    __slots__ = ()


class LeftOut(NamedTuple):
    """Holds a row that is no item, with the reason and with what would make it one."""

    line: int
    cells: Sequence[str]
    reason: str
    cure: str
    # A rule that picks it must stop if the row may well be an item, but not if it is a heading.
    stops: Literal["no rule", "include", "any rule"] = "no rule"


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    columns: Sequence[list[str]]
    lines: Sequence[int]  # where each row stands in the file
    line_word: str = "line"
    delimiter: str = ","
    for_spreadsheet: bool = False  # a copy needs a byte-order mark to open properly
    roles: Mapping[str, int] = field(default_factory=dict)  # the columns that were used
    sheet: str | None = None
    hidden_lines: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    decimal_mark: str | None = None
    units: Sequence[str] = ()  # from a row under the header
    header_line: int | None = None
    margin: Sequence[Row] = ()  # comments, and the rows above the header
    dropped: frozenset[int] = frozenset()  # the lines of rows that were taken out
    overlong: Mapping[int, list[str]] = field(default_factory=dict)  # rows wider than the header
    skipped: frozenset[int] = frozenset()  # the lines that `--empty skip` bars from every choice
    other_columns: frozenset[int] = frozenset()  # of tables beside it; they have been emptied
    title_lines: Sequence[int] = ()  # where the items run across the columns
    shown_mark: str | None = None  # the decimal mark of columns that are not used
    continued: Collection[int] = ()  # the further lines of cells that hold a line break
    left_out: Sequence[LeftOut] = ()
    absent: frozenset[int] = frozenset()  # the lines of left-out rows that keep their positions
    link_columns: frozenset[int] = frozenset()  # whose cells list other items
    date_order: str | None = None
    has_chosen_names: bool = False
    has_no_names: bool = False  # since the user has said so

    @property
    def titles(self) -> dict[str, str]:
        """Gives the titles of the columns that were used, by role."""
        return {role: self.header[index] for role, index in self.roles.items()}

    def column(self, role: str) -> list[str]:
        return self.columns[self.roles[role]]

    def repeats_of(self, index: int) -> list[int]:
        """Gives the columns with this one's title. pandas calls the second of them Labels.1."""
        return self._repeats.get(self.header[index].casefold(), [index])

    @cached
    def _repeats(self) -> dict[str, list[int]]:
        titles, found = [title.casefold() for title in self.header], dict[str, list[int]]()
        for index, title in enumerate(titles):
            stem = re.sub(r"\.[1-9][0-9]?$", "", title)
            if title:
                found.setdefault(stem if stem in found else title, []).append(index)
        return found

    def row(self, index: int) -> list[str]:
        return self.overlong.get(self.lines[index]) or [column[index] for column in self.columns]

    def follows_a_gap(self, index: int) -> bool:
        """Tells whether an empty line stands between this row and the one before."""
        between = range(self.lines[index - 1] + 1, self.lines[index]) if index else ()
        return any(line not in self.dropped and line not in self.continued for line in between)

    def without(self, rows: Collection[int]) -> "Table":
        if not rows:
            return self
        kept = np.delete(np.arange(len(self.lines)), list(rows)).tolist()
        columns = [[column[row] for row in kept] for column in self.columns]
        dropped = self.dropped.union(self.lines[row] for row in rows)
        return replace(self, columns=columns, lines=[self.lines[i] for i in kept], dropped=dropped)

    def place(self, lines: Sequence[int]) -> str:
        """Names these lines for a message, as in "line 3" or "rows 4, 7"."""
        word = self.line_word
        if self.title_lines and min(lines, default=0) >= OTHER_AXIS:
            word = "row" if self.sheet else "line"
        listed = ", ".join(str(line % OTHER_AXIS) for line in lines[:12])
        return f"{word}{'s' * (len(lines) > 1)} {listed}" + ", ..." * (len(lines) > 12)

    def column_place(self, index: int) -> str:
        """Names a column for a message, as in "column 2 (Cost)"."""
        is_a_line = index < len(self.title_lines)  # as a reader's stand-in column is not
        at = self.place([self.title_lines[index]]) if is_a_line else f"column {index + 1}"
        return f"{at} ({self.header[index]})"


def label_of(item: int, names: Sequence[str] | None, table: Table | None) -> str:
    """Names an item for a message. A bare position could be taken for the user's own number."""
    if names and names[item]:
        return repr(names[item])
    if table is not None and table.header:
        return f"the item at {table.place([table.lines[item]])}"
    return f"the item at position {item}"
