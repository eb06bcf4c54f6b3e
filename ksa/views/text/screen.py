"""A screen lays out tables and notes within a terminal's width, and colours them if it may."""

import os
import re
import shutil
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import click

from ksa.formats.text import one_line
from ksa.views.grid import Grid

PIPED_WIDTH, LEAST_WIDTH = 100, 20
NARROWEST_TEXT, KEY_WIDTH, WIDEST_NAME = 10, 8, 36
INDENT = GAP = "  "


def width_of(text: str) -> int:
    """Counts the cells that a text takes. A Chinese character takes two, and an accent none."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return max(int(wcswidth(text)), 0)


def padded(text: str, width: int, is_numeric: bool = False) -> str:
    spaces = " " * (width - width_of(text))
    return spaces + text if is_numeric else text + spaces


def wrapped(text: str, width: int) -> list[str]:
    """Breaks a text between words, and within a word that is wider than a line."""
    if width_of(text) <= width:
        return [text]
    lines = [""]
    for spaces, word in re.findall(r"( *)([^ ]+)", text):
        if width_of(lines[-1] + spaces + word) <= width:
            lines[-1] += spaces + word
            continue
        lines += [""] * bool(lines[-1])
        for character in [word] if width_of(word) <= width else word:
            if lines[-1] and width_of(lines[-1] + character) > width:
                lines.append("")
            lines[-1] += character
    return lines


class Screen(NamedTuple):
    width: int = PIPED_WIDTH
    has_colour: bool = False
    wraps_notes: bool = False  # in a pipe each note stays one line, for whatever reads it

    @classmethod
    def of_standard_output(cls) -> "Screen":
        is_terminal = sys.stdout.isatty()
        has_a_width = is_terminal or os.environ.get("COLUMNS", "").isdigit()
        width = shutil.get_terminal_size().columns if has_a_width else PIPED_WIDTH
        is_plain = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        return cls(max(width, LEAST_WIDTH), is_terminal and not is_plain, has_a_width)

    def styled(self, text: str, **style: Any) -> str:
        return click.style(text, **style) if self.has_colour else text

    def title(self, name: str, verdict: str, is_sure: bool) -> str:
        lines = self._lines(f"{one_line(name)}: {verdict}", self.width)
        colour = "green" if is_sure else "yellow"
        return "\n".join(self.styled(line, fg=colour, bold=True) for line in lines)

    def paragraph(self, text: str) -> list[str]:
        return [INDENT + line for line in wrapped(one_line(text), self.width - len(INDENT))]

    def notes(self, notes: Mapping[str, str]) -> Iterator[str]:
        """Lays out keys, each with a text of one line or several."""
        room = self.width - len(INDENT) - KEY_WIDTH
        for key, text in notes.items():
            lines = (part for line in text.split("\n") for part in self._lines(line, room))
            for at, line in enumerate(lines):
                label = self.styled(f"{key:{KEY_WIDTH}}", dim=True) if not at else " " * KEY_WIDTH
                yield INDENT + label + line

    def _lines(self, text: str, width: int) -> list[str]:
        return wrapped(text, width) if self.wraps_notes else [text]

    def table(self, grid: Grid, cut: str = "", mark: str = "") -> Iterator[str]:
        """Lays out a grid. `cut` stands for the rows that it lacks, and `mark` beside one row.

        Text is wrapped, and a number never is. Columns that still do not fit go below the others.
        """
        rows = [[heading.title for heading in grid.headings], *grid.rows, grid.totals]
        cells = [list(map(one_line, row)) for row in rows]
        wishes = [max(width_of(row[at]) for row in cells if row) for at in range(len(cells[0]))]
        needs = [
            max((width_of(row[at]) for row in cells[1:] if row), default=0)
            if heading.is_numeric
            else 0
            for at, heading in enumerate(grid.headings)
        ]
        needs = [
            max(need, min(wish, NARROWEST_TEXT)) for need, wish in zip(needs, wishes, strict=True)
        ]
        for at, columns in enumerate(self._blocks(needs)):
            yield from [""] * bool(at)
            widths = self._fitted(columns, wishes, needs)
            yield from self._block(grid, cells, widths, cut, mark)

    def _taken(self, widths: Sequence[int]) -> int:
        return len(INDENT) + sum(widths) + len(GAP) * (len(widths) - 1)

    def _blocks(self, needs: Sequence[int]) -> Iterator[list[int]]:
        """Groups the columns that fit side by side. Each group begins with the first column."""
        columns = [0]
        for at in range(1, len(needs)):
            if columns[1:] and self._taken([needs[own] for own in (*columns, at)]) > self.width:
                yield columns
                columns = [0]
            columns.append(at)
        yield columns

    def _fitted(self, columns: list[int], wishes: list[int], needs: list[int]) -> dict[int, int]:
        widths = {at: min(wishes[at], max(self.width, needs[at])) for at in columns}
        while self._taken(list(widths.values())) > self.width:
            if not (loose := [at for at in columns if widths[at] > needs[at]]):
                break
            widths[max(loose, key=widths.__getitem__)] -= 1
        return widths

    def _block(
        self, grid: Grid, cells: list[list[str]], widths: dict[int, int], cut: str, mark: str
    ) -> Iterator[str]:
        def lines(row: Sequence[str], margin: str = INDENT, **style: Any) -> Iterator[str]:
            parts = {at: wrapped(row[at], width) for at, width in widths.items()}
            for line in range(max(map(len, parts.values()))):
                own = (
                    padded("".join(parts[at][line : line + 1]), width, grid.headings[at].is_numeric)
                    for at, width in widths.items()
                )
                text = ((INDENT if line else margin) + GAP.join(own)).rstrip()
                yield self.styled(text, **style) if style else text

        rule = self.styled(INDENT + GAP.join("-" * width for width in widths.values()), dim=True)
        yield from (*lines(cells[0], bold=True), rule)
        for at, row in enumerate(cells[1:-1]):
            is_marked = at == grid.marked
            yield from lines(row, mark, fg="cyan", bold=True) if is_marked else lines(row)
        if grid.more:
            yield from self.paragraph(cut)
        if grid.totals:
            yield from (rule, *lines(cells[-1], bold=True))


def aligned(rows: Sequence[tuple[str, str]]) -> str:
    """Sets texts beside their names. A very long name does not push the other texts along."""
    names = [one_line(name) for name, _ in rows]
    width = max((own for own in map(width_of, names) if own <= WIDEST_NAME), default=0)
    lines = zip(names, rows, strict=True)
    return "\n".join(f"{padded(name, width)}  {one_line(text)}" for name, (_, text) in lines)
