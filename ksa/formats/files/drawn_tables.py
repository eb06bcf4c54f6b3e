"""This module reads tables laid out for the eye: with bars and rules as in Markdown, or spaces."""

import re
from itertools import chain, islice

import numpy as np

from ksa.notation.spelling import is_amount
from ksa.notation.units import is_a_unit
from ksa.reading.columns import header_score
from ksa.reading.header import SEARCH_ROWS, find_header
from ksa.reading.options import ReadOptions
from ksa.table import Row

_BARS = str.maketrans("\u2502\u2503\u2551", "|||")
_RULE = re.compile(
    r"(?m)^(?=[^\n]*(?:--|==|:-|-:|\|\s*-\s*\||[\u2500-\u257f]{2}))[-=+:|\t \u2500-\u257f]+$"
)
_WIDE_GAP = re.compile(r" {2,}|\s*\t\s*")
_MOST_CHARACTERS = 10**8


def without_rules(text: str) -> str:
    """Turns each drawn rule into a comment, which keeps the line numbers."""
    return _RULE.sub("#", text) if "--" in text or "==" in text or "\u2500" in text else text


def markdown_rows(text: str) -> list[Row] | None:
    """Gives the rows of a Markdown table or of a box that a database printed, or else None.

    The prose around a table becomes comments.
    """
    if "|" not in text and not re.search("[\u2502\u2503\u2551]", text):
        return None
    lines = text.translate(_BARS).split("\n")
    rules = {index for index, line in enumerate(lines) if _RULE.fullmatch(line)}
    if not any("|" in lines[index - 1] for index in rules):
        return None
    rows = []
    for index, line in enumerate(map(str.strip, lines)):
        if index in rules or not line:
            continue
        if "|" in line:
            inner = re.sub(r"^\||(?<!\\)\|$", "", line)
            rows.append((index + 1, list(map(_unmarked, re.split(r"(?<!\\)\|", inner)))))
        else:
            rows.append((index + 1, ["# " + line.replace("**", "").replace("`", "")]))
    return rows


def aligned_rows(text: str, options: ReadOptions) -> list[Row] | None:
    """Gives the rows of columns aligned with spaces, or None if single spaces part the cells.

    A cell may hold single spaces, or be empty.
    """
    if '"' in text or not _WIDE_GAP.search(text[: 1 << 16]):
        return None
    lines = [(n, line) for n, line in enumerate(text.split("\n"), start=1) if line.strip()]
    rows = [(number, _WIDE_GAP.split(line.strip())) for number, line in lines]
    filled = [index for index, (_, line) in enumerate(lines) if not line.lstrip().startswith("#")]
    body = [index for index in filled if _has_two_amounts(lines[index][1])]
    for split in _WIDE_GAP.split, str.split:
        head = [(index, split(lines[index][1].strip())) for index in filled[:SEARCH_ROWS]]
        score, at = find_header(head, options) if options.header else (2, 0)
        if score < 2 or not body:
            continue
        top = head[at][0]
        table = [top, *(index for index in body if index > top)]
        if {len(rows[index][1]) for index in table} != {max(len(rows[top][1]), 2)}:
            cells = _cut_at_gutters([lines[index][1] for index in table], options.header)
            if len(cells[0]) < 2 or (options.header and header_score(cells[0], options) < 2):
                continue
            if any(re.search(r"\d\s+\d", cell) and is_amount(cell) for cell in chain(*cells)):
                return None  # two numbers in one cell: the columns are not aligned after all
            for index, row in zip(table, cells, strict=True):
                rows[index] = rows[index][0], row
        if top + 1 < len(rows) and all(map(is_a_unit, rows[top + 1][1])):
            titles, units = ((lines[index][1], rows[index][1]) for index in (top, top + 1))
            rows[top + 1] = rows[top + 1][0], _under(_middles(*titles), _middles(*units), units[1])
        return rows
    return None


def _middles(line: str, cells: list[str]) -> list[float]:
    line, end, middles = line.expandtabs(), 0, []
    for cell in cells:
        end = line.find(cell, end) + len(cell)
        middles.append(end - len(cell) / 2)
    return middles


def _under(titles: list[float], places: list[float], cells: list[str]) -> list[str]:
    """Puts each cell in the column of the nearest title."""
    row = [""] * len(titles)
    for place, cell in zip(places, cells, strict=True):
        row[int(np.abs(np.subtract(titles, place)).argmin())] += cell
    return row


def _unmarked(cell: str) -> str:
    cell = re.sub(r"^(\*\*|__|\*|_|`)(.+)\1$", r"\2", cell.strip())
    return re.sub(r"\\([|$*_#])", r"\1", cell).strip()


def _has_two_amounts(line: str) -> bool:
    amounts = (word for word in reversed(line.split()) if word.isdigit() or is_amount(word))
    return len(list(islice(amounts, 2))) == 2


def _cut_at_gutters(lines: list[str], has_header: bool) -> list[list[str]]:
    """Cuts the lines into cells at the gutters, which are blank in every line.

    A narrow one may be a space that names share by chance.
    """
    lines = [line.expandtabs() for line in lines]
    width = max(map(len, lines))
    if width * len(lines) > _MOST_CHARACTERS:
        return [[]]
    inked = np.array(lines, dtype=f"<U{width}").view(np.uint32).reshape(len(lines), width) > 32
    edges = np.flatnonzero(np.diff(inked.any(axis=0), prepend=False, append=False))
    spans: list[list[int]] = []

    def is_partial(start: int, stop: int) -> bool:
        return has_header and not (inked[0, start:stop].any() and inked[1:, start:stop].any())

    for start, stop in edges.reshape(-1, 2).tolist():
        if (
            spans
            and start == spans[-1][1] + 1
            and (is_partial(start, stop) or is_partial(*spans[-1]))
        ):
            spans[-1][1] = stop
        else:
            spans.append([start, stop])
    return [[line[start:stop].strip() for start, stop in spans] for line in lines]
