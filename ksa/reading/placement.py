"""This module finds a table that stands beside another, or whose items run across the columns."""

from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest
from typing import NamedTuple

from ksa.notation.sizes.terms import is_a_size
from ksa.notation.spelling import is_amount
from ksa.reading.columns import NUMERIC, header_score
from ksa.reading.header import SEARCH_ROWS, find_header
from ksa.reading.options import ReadOptions
from ksa.reading.stated_limits import find_limits
from ksa.table import Row, Summing, Typed

_FEWEST_OTHER_ROWS = 2  # by which a shorter table must differ, since a totals row lacks cells


class Beside(NamedTuple):
    rows: list[Row]  # without the cells of the others
    others: frozenset[int]  # their columns
    limits: list[Row]  # that stood in them
    rival: int | None  # the first column of one that could be meant as well


class Across(NamedTuple):
    rows: list[Row]  # numbered by their columns in the file
    title_lines: list[int]
    margin: list[Row]


def may_be_beside_another(head: Sequence[Row], options: ReadOptions) -> bool:
    return len(_blocks(head)) > 1 or find_header(head, options)[0] < 2


def beside_another(rows: list[Row], options: ReadOptions) -> Beside | None:
    head = rows[:SEARCH_ROWS]
    is_lost, blocks = find_header(head, options)[0] < 2, _blocks(head)
    named = [block for block in blocks if _header_line(head, block, options)]
    if is_lost and not named:
        named = list(_titled_runs(head, options))[:1]
        blocks = [range(run.start) for run in named] + [
            range(run.stop, _width(head)) for run in named
        ]
    if not named:
        return None
    lines = [_header_line(head, block, options) for block in named]
    if len(set(lines)) < len(lines):  # the titles repeat in one header, so the user must choose
        return None
    own, line = min(zip(named, lines, strict=True), key=lambda found: found[1])
    others = [
        block
        for block in blocks
        if block != own
        and (is_lost or block in named or _is_apart(rows, own, line, block, options))
    ]
    if not any(others):
        return None
    kept_columns = {column for block in (own, *blocks) if block not in others for column in block}
    columns = frozenset(range(_width(head))) - kept_columns
    kept = [(n, ["" if i in columns else c for i, c in enumerate(cells)]) for n, cells in rows]
    limits = [row for block in others for row in _limit_rows(_part(head, block))]
    rival = next((block.start for block in named if block != own), None)
    return Beside(kept, columns, limits, rival)


def _width(rows: Sequence[Row]) -> int:
    return max(len(cells) for _, cells in rows)


def _blocks(head: Sequence[Row]) -> list[range]:
    """Gives the runs of columns that empty columns set apart."""
    columns = zip_longest(*(cells for _, cells in head), fillvalue="")
    return _runs([any(column) for column in columns])


def _runs(marks: Sequence[bool]) -> list[range]:
    runs = (list(run) for mark, run in groupby(range(len(marks)), marks.__getitem__) if mark)
    return [range(run[0], run[-1] + 1) for run in runs]


def _part(rows: Sequence[Row], block: range) -> list[Row]:
    parts = ((line, cells[block.start : block.stop]) for line, cells in rows)
    return [(line, cells) for line, cells in parts if any(cells)]


def _header_line(head: Sequence[Row], block: range, options: ReadOptions) -> int:
    """Gives the line of the block's header, or 0 unless it names what is needed above numbers."""
    score, index = find_header(part := _part(head, block), options)
    has_numbers = any(any(map(is_a_size, cells)) for _, cells in part[index + 1 : index + 4])
    return part[index][0] if score == 2 and has_numbers else 0


def _titled_runs(head: Sequence[Row], options: ReadOptions) -> Iterator[range]:
    """Yields the runs of titles amid a row, which mark tables that touch each other."""
    for line, cells in head:
        for run in _runs([bool(cell) and not is_amount(cell) for cell in cells]):
            if header_score(cells[run.start : run.stop], options) == 2 and len(run) < len(cells):
                below = [row for row in head if row[0] >= line]
                if _header_line(below, run, options) == line:
                    yield run


def _is_apart(rows: list[Row], own: range, line: int, block: range, options: ReadOptions) -> bool:
    """Tells whether the block is a table of its own, and not more columns behind an empty one."""
    ours, theirs = (dict(_part(rows, part)) for part in (own, block))
    given = {str(options.column(role)).casefold() for role in (*NUMERIC, "name")}
    both = [*ours.get(line, ()), *theirs.get(line, ())]
    given |= {both[index].casefold() for index in options.named.under(both).every}
    titles = [title.casefold() for title in theirs.get(line, ())]
    is_asked_for = given.intersection([*titles, *(str(column + 1) for column in block)])
    first = next(cells for number, cells in ours.items() if number > line)
    if is_asked_for or all(is_amount(cell) or not cell for cell in first):  # it may hold the names
        return False
    limits = {number for number, _ in _limit_rows(list(theirs.items())[-SEARCH_ROWS:])}
    full = {n for n, cells in theirs.items() if sum(map(bool, cells)) > 1 and n not in limits}
    if (last := max(ours)) + 1 in full or (line in full and any(map(is_amount, theirs[line]))):
        return True
    is_solid = len(full) > 2 and full == set(range(line, line + len(full))) == set(theirs)
    return is_solid and last - max(full) >= _FEWEST_OTHER_ROWS


def _limit_rows(rows: list[Row]) -> list[Row]:
    lines = {line for limit in find_limits(rows) for line in limit.lines}
    return [row for row in rows if row[0] in lines]


def across_the_columns(rows: list[Row], options: ReadOptions) -> Across | None:
    """Turns a table whose titles are in the first column and whose items are the further ones.

    It gives None for any other table.
    """
    if find_header(rows, options)[0] == 2:
        return None
    filled = [sum(map(bool, cells)) for _, cells in rows]
    least = max(3, max(filled) // 2 + 1)
    limits = _limit_rows([row for row, size in zip(rows, filled, strict=True) if size <= 3])
    body = [r for r, size in zip(rows, filled, strict=True) if size >= least and r not in limits]
    if not body:
        return None
    # A column of marks, such as "Mandatory", may be nearly empty.
    ends = (row for row in rows if row[0] > body[0][0] and row not in limits and row not in body)
    body = sorted(body + [row for row in ends if _continues(row, rows, body)])
    columns = list(zip_longest(*(cells for _, cells in body), fillvalue=""))
    first = next(index for index, column in enumerate(columns) if any(column))
    numeric = [cells[first] for _, cells in body if sum(map(is_amount, cells[: first + 9])) > 1]
    is_ruled = options.named.under(columns[first]).every
    titles = [title for title in columns[first] if title in numeric or is_ruled]
    if not numeric or any(map(is_amount, columns[first][1:])) or header_score(titles, options) < 2:
        return None
    turned = [
        (number, list(map(_as_typed, cells))) for number, cells in enumerate(columns, start=1)
    ]
    return Across(turned, [line for line, _ in body], [row for row in rows if row not in body])


def _continues(row: Row, rows: list[Row], body: list[Row]) -> bool:
    """Tells whether a sparse row still belongs to the table.

    It must have a cell beside its title, and no empty line may part it from the table's first row.
    """
    between = {line for line, _ in rows if body[0][0] <= line <= row[0]}
    return sum(map(bool, row[1])) > 1 and len(between) == row[0] - body[0][0] + 1


def _as_typed(cell: str) -> str:
    """Makes a summing cell a plain number, for a table that is being turned.

    There, a sum over a column of the sheet is one over an item's own numbers.
    """
    return Typed(cell) if isinstance(cell, Summing) else cell
