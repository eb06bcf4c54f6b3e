"""This module finds the header among rows of cells, and what stands above it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from ksa.notation.dates import is_date
from ksa.notation.sizes.terms import is_a_size
from ksa.notation.spelling import is_amount, is_error, is_placeholder, looks_numeric
from ksa.notation.titles import meaning_of
from ksa.notation.units import is_a_unit
from ksa.reading.bins.titles import size_rank
from ksa.reading.columns import NEEDED, header_score, position_given
from ksa.reading.options import ReadOptions
from ksa.table import Fault, Row

SEARCH_ROWS, _SEARCH_CELLS = 50, 20_000


def head_of(rows: Iterable[Row]) -> list[Row]:
    return list(islice(content_of(rows, []), SEARCH_ROWS))


def find_header(head: Sequence[Row], options: ReadOptions) -> tuple[int, int]:
    """Finds the likeliest header among the first rows, and gives its score and its index.

    Titles stand above the header and may use its words, so of equals the last before the first row
    of numbers wins.
    """
    best = 0, 0, False, False, False, 0
    head = list(_searched_part(head))
    is_number, in_an_item = (is_a_size, 1) if options.places_all else (is_amount, 2)
    counts = [sum(map(is_number, filter(None, cells))) for _, cells in head]
    for index, (_, cells) in enumerate(head):
        texts = sum(map(bool, cells)) - counts[index]
        score = header_score(cells, options)
        if counts[index] >= in_an_item and (best[0] == 2 or score < 2):
            break
        if options.places_all and best[0] == 2 and holds_the_units(head[best[-1]][1], cells):
            break
        if texts and not (score < 2 and _continues_a_list(head, index, best[-1])):
            numbered = numbered_cells(cells, options)
            is_title = not any(map(could_be_data, numbered))
            is_title &= not all(map(is_a_unit, filter(None, cells)))
            is_known = any(map(meaning_of, numbered))
            best = max(best, (score, min(texts, 2), is_title, is_known, not counts[index], index))
    if best[0] < 2:  # a block of settings may stand above the table
        for index, (_, cells) in enumerate(head):
            below = max(counts[index + 1 : index + 4], default=0)
            leads = not counts[index] and below >= in_an_item
            if leads and header_score(cells, options) == 2:
                return 2, index
    return best[0], best[-1]


def holds_the_units(header: Sequence[str], row: Sequence[str]) -> bool:
    """Tells whether a row gives the unit under a title of sizes, which makes it no header."""
    pairs = zip(header, row, strict=False)
    is_titled = any(size_rank(title) and is_a_unit(cell) for title, cell in pairs)
    return is_titled and sum(map(bool, header)) >= sum(map(bool, row))


def _continues_a_list(head: Sequence[Row], index: int, header: int) -> bool:
    """Tells whether a row is data under an earlier row of titles, whatever its words suggest.

    Each row from there on has amounts in the same titled columns. So "Fee" or "P6" is no title.
    """
    titles, cells = head[header][1], head[index][1]
    places = [at for at, cell in enumerate(cells) if is_amount(cell)]
    is_titled = all(at < len(titles) and titles[at] for at, cell in enumerate(cells) if cell)
    if not (index > header and places and is_titled) or any(map(is_amount, titles)):
        return False
    rows = (row for _, row in head[header + 1 : index])
    return all(
        at >= len(row) or could_be_data(row[at]) or not row[at] for row in rows for at in places
    )


def _searched_part(head: Sequence[Row]) -> Iterator[Row]:
    """Yields the first rows, and fewer of very wide ones, since each cell costs time."""
    filled = 0
    for index, (line, cells) in enumerate(head):
        if filled > _SEARCH_CELLS and index > 1:
            return
        yield line, cells[:_SEARCH_CELLS]
        filled += len(cells) - cells.count("")


def has_no_header(head: Sequence[Row], index: int, options: ReadOptions) -> bool:
    """Tells whether the likeliest header is a row like the others, with data where they have."""
    header, rows = head[index][1], [cells for _, cells in head if sum(map(bool, cells)) > 1]
    places = [at for at, cell in enumerate(header) if is_amount(cell) or is_date(cell)]
    is_titled = options.named.under(header).every or any(
        re.fullmatch(r"(19|20)\d\d", cell) or ((found := meaning_of(cell)) and found.is_whole)
        for cell in header
    )
    cells = (row[at] if at < len(row) else "" for row in rows for at in places)
    is_data = all(is_amount(cell) or is_date(cell) for cell in cells)
    return bool(places) and len(rows) > 1 and is_data and not is_titled


def numbered_cells(row: Sequence[str], options: ReadOptions) -> list[str]:
    """Gives the row's profit and weight cells, where the options give those columns by number."""
    positions = (position_given(row, role, options) for role in NEEDED)
    return [row[position] for position in positions if position is not None]


def could_be_data(cell: str) -> bool:
    return is_amount(cell) or is_placeholder(cell) or isinstance(cell, Fault)


def numbered_titles(width: int) -> list[str]:
    return [f"column {number + 1}" for number in range(width)]


def content_of(rows: Iterable[Row], comments: list[Row]) -> Iterator[Row]:
    for row in rows:
        if any(cells := row[1]):
            if cells[0].startswith("#") and _is_comment(cells):
                comments.append(row)
            else:
                yield row


def _is_comment(cells: list[str]) -> bool:
    has_data = is_error(cells[0]) or any(map(looks_numeric, cells[1:]))
    return not has_data and not any(cells[2:])
