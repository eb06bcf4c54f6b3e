"""This module finds a table's rows that are no items: units, headings, footnotes and limits."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ksa.notation import vocabulary
from ksa.notation.sizes.terms import is_a_size
from ksa.notation.spelling import is_error
from ksa.notation.totals import is_total, sounds_like_a_summary
from ksa.notation.units import is_a_unit
from ksa.notation.words import any_among, words_of
from ksa.reading.columns import NEEDED
from ksa.reading.header import SEARCH_ROWS, could_be_data
from ksa.reading.stated_limits import Limit, find_limits, is_capacity_label
from ksa.table import Fault, LeftOut, Table

_NOTE_MARK = r"[*\u2020\u2021\u00b9\u00b2\u00b3]|[\[(]\w[\])]|\d\)"
_SHORTEST_SENTENCE = 5


@dataclass
class Asides:
    rows: set[int] = field(default_factory=set)  # all of them, by index; the lists hold lines
    units: Sequence[str] = ()
    headings: list[int] = field(default_factory=list)
    faulty: list[int] = field(default_factory=list)
    summaries: list[int] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)

    def left_out(self, table: Table) -> Iterator[LeftOut]:
        """Tells why each of its rows is no item."""
        fill_in = "if it is an item, fill in its numbers"
        limits = {line for limit in self.limits for line in limit.lines}
        lacking = dict.fromkeys(
            self.headings, ("it lacks its numbers", f"{fill_in}, or give --empty zero")
        )
        lacking |= dict.fromkeys(self.faulty, ("it has only errors", "mend or recalculate them"))
        lacking |= dict.fromkeys(self.summaries, ("it looks like a summary", fill_in))
        for row in sorted(self.rows):
            line, cells = table.lines[row], table.row(row)
            if list(cells) == list(table.header):
                yield LeftOut(line, cells, "it repeats the header", "delete it")
            elif line in lacking:
                is_a_heading = sum(map(bool, cells)) < 2
                yield LeftOut(
                    line, cells, *lacking[line], "no rule" if is_a_heading else "any rule"
                )
            elif line in limits:
                yield LeftOut(line, cells, "it states a limit", "--capacity overrides that")
            elif self.units and row == 0:
                yield LeftOut(line, cells, "it gives the columns' units", fill_in)
            else:
                yield LeftOut(line, cells, "it is a note", fill_in, "include")


def find_asides(table: Table, has_only_sizes: bool = False) -> Asides:
    found, size = Asides(), len(table.lines)
    profits, weights = map(table.column, NEEDED)
    if size and _is_units_row(table) and not (has_only_sizes and weights[0][:1].isdigit()):
        found.rows.add(0)
        found.units = table.row(0)

    def is_item(row: int) -> bool:
        is_apart = has_only_sizes and table.follows_a_gap(row)
        if is_apart and is_capacity_label(table.columns[0][row]):
            return False
        return is_a_size(profits[row]) and is_a_size(weights[row])

    first = next(filter(is_item, range(min(size, SEARCH_ROWS))), 0)
    last = next(filter(is_item, range(size - 1, max(size - SEARCH_ROWS, 0) - 1, -1)), size)
    ends = [row for row in (*range(first), *range(last + 1, size)) if row not in found.rows]
    found.limits = _limits(table, ends)
    limit_lines = {line for limit in found.limits for line in limit.lines}
    found.rows.update(row for row in ends if table.lines[row] in limit_lines)
    found.limits += _limits_beside(table)

    in_notes = False
    for row in sorted({*ends, *_incomplete_rows(table)} - found.rows):
        cells, pair = table.row(row), (profits[row], weights[row])
        label = next(filter(None, cells), "")
        if is_total(label):
            continue
        if all(isinstance(cell, Fault) for cell in cells if cell):
            found.faulty += [table.lines[row]] * any(pair)
        elif row > last and _is_note(cells, pair, in_notes or table.follows_a_gap(row)):
            in_notes = True
        elif (
            has_only_sizes
            and not any(pair)
            and sum(map(bool, cells)) > 1
            and not table.follows_a_gap(row)
        ):
            continue  # a piece that lacks its size
        elif _is_heading(cells, pair) or list(cells) == list(table.header):
            found.headings.append(table.lines[row])
        elif row > last and not all(pair) and sounds_like_a_summary(label, loosely=True):
            found.summaries.append(table.lines[row])
        else:
            continue
        found.rows.add(row)
    return found


def _limits(table: Table, ends: Sequence[int]) -> list[Limit]:
    """Finds the limits that are stated in the table's margin and in these rows.

    Right beside the items, a "Cap" or a "Max" is more likely one of them that lacks a number.
    """
    adjoining = {table.lines[row] for row in ends if not table.follows_a_gap(row)}
    rows = sorted([*table.margin, *((table.lines[row], table.row(row)) for row in ends)])
    return [
        limit
        for limit in find_limits(rows)
        if limit.lines[0] not in adjoining
        or (limit.is_capacity and limit.label.casefold() not in vocabulary.ALSO_NAMES)
        or any_among(words_of(limit.label), vocabulary.COUNTED)
    ]


def _limits_beside(table: Table) -> Iterator[Limit]:
    """Finds the limits that stand to the right of the table, beyond a column with no title."""
    untitled = (
        i for i in range(max(table.roles.values()), len(table.header)) if not table.header[i]
    )
    if (start := next(untitled, None)) is not None and table.header_line:
        rows = [
            (table.lines[row], table.row(row)) for row in range(min(len(table.lines), SEARCH_ROWS))
        ]
        head = [(table.header_line, list(table.header)), *rows]
        yield from find_limits([(line, cells[start:]) for line, cells in head])


def _incomplete_rows(table: Table) -> Iterator[int]:
    """Yields the rows that lack a profit, or repeat the header. Most tables have none."""
    profits, title = table.column("profit"), table.titles["profit"]
    if "" in profits or title in profits or (table.sheet and Fault in set(map(type, profits))):
        for row, cell in enumerate(profits):
            if not cell or cell == title or isinstance(cell, Fault):
                yield row


def _is_units_row(table: Table) -> bool:
    """Tells whether the first row holds only the columns' units.

    A row with a name, as in "Sugar, kg, EUR", is left to fail as an item.
    """

    def is_unit(cell: str) -> bool:
        return not is_a_size(cell) and (
            is_a_unit(cell) or bool(re.fullmatch(r"[(\[]\D*[)\]]", cell))
        )

    def is_no_name(cell: str) -> bool:
        return is_unit(cell) or all(any_among([w], vocabulary.UNIT_LABELS) for w in words_of(cell))

    pair = [table.column(role)[0] for role in NEEDED]
    first = "" if 0 in table.roles.values() else table.columns[0][0]
    has_units = any(map(is_unit, pair)) or set(table.row(0)) <= {"", "-"}
    return has_units and not any(map(is_a_size, pair)) and is_no_name(first)


def _is_heading(cells: Sequence[str], pair: Sequence[str]) -> bool:
    """Tells whether a row is a heading amid the items.

    A heading stands in the first column, even where that one holds numbers.
    """
    is_alone = len(cells) > 2 and not any(cells[1:])
    return not any(pair) or (is_alone and not could_be_data(cells[0]) and cells[0][:1].isalpha())


def _is_note(cells: Sequence[str], pair: Sequence[str], is_apart: bool) -> bool:
    """Tells whether a row is a note.

    A bare name may be an item that lacks its numbers, so a note needs a mark or a sentence.
    """
    text = " ".join(filter(None, cells))
    words = words_of(text)
    if is_apart and not all(pair) and any_among(words[:1], vocabulary.NOTES):  # as in a footer
        return True
    if any(map(could_be_data, pair)) or is_error(text):
        return False
    is_sentence = len(words) >= _SHORTEST_SENTENCE or text.endswith(".") or ":" in text
    if re.match(_NOTE_MARK, text) or (any_among(words[:1], vocabulary.NOTES) and ":" in text):
        return is_apart or is_sentence or not any(pair)
    return is_apart and is_sentence
