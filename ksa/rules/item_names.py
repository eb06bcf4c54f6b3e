"""This module finds an item by its name, by its ID, or where it has neither by its position."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence

from ksa.caching import cached
from ksa.errors import InputError
from ksa.notation.doubts import Doubt
from ksa.notation.kinds import Kind, profile_of
from ksa.rules.language.names import Keys
from ksa.rules.spellings import key_of
from ksa.table import LeftOut, Table, label_of

_MOST_COMPARED = 5000

Rows = dict[str, list[int]]  # by a cell's key


class ItemNames:
    """An item answers to its name first, and else to any other cell that tells it from the rest.

    With `takes_positions`, a whole number is a position from 0, whatever the cells say.
    """

    def __init__(self, table: Table, names: Sequence[str] | None, takes_positions: bool) -> None:
        self._table, self._names, self._takes_positions = table, names, takes_positions
        self.positions_used: set[int] = set()
        self._used: dict[str, int] = {}  # the rows of the keys that were asked for

    def has(self, key: str, as_a_start: bool = False) -> bool:
        if self._is_a_position(key) or key in self._by_name or self._row_at(key):
            return True
        return self._keys.has(key, as_a_start)

    def item(self, name: str) -> int:
        """Gives the position of the item with this name, or raises InputError."""
        if self._is_a_position(name):
            self.positions_used.add(int(name))
            return int(name)
        key, table = key_of(name), self._table
        if key.startswith("#") and not self.has(key):  # as trackers refer to an issue
            key = key[1:]
        found = self._rows_called(key)
        if not found or (self._takes_positions and key.isdigit()):
            raise self._unknown(name)
        if len(found) > 1:
            place = table.place([table.lines[row] for row in found])
            cure = "call the one that is meant by its ID" if self._by_other_cells else ""
            raise InputError(
                f"{len(found)} items are called {name!r} ({place}); "
                + (cure or "give each its own name")
                + self._choice_of_names
            )
        self._used[key] = found[0]
        return found[0]

    def label(self, item: int) -> str:
        return label_of(item, self._names, self._table)

    def doubts(self) -> Iterator[Doubt]:
        yield from self._doubts_about_positions()
        yield from () if self._table.has_chosen_names else self._doubts_about_names()

    def _doubts_about_names(self) -> Iterator[Doubt]:
        """Doubts a name that was used, if it is also the ID of another item."""
        table = self._table
        for index, rows in self._titled_cells.items() if self._used else ():
            twice = (key for key, row in self._used.items() if row not in rows.get(key, [row]))
            if (key := next(twice, None)) and profile_of(table, index).kind is Kind.IDENTIFIER:
                title, place = table.header[index], table.place([table.lines[self._used[key]]])
                yield Doubt(
                    f"{key!r} is read as the item with that name ({place}), not with that {title}",
                    f"to mean the {title}, give --name-column {title!r}",
                )

    def _doubts_about_positions(self) -> Iterator[Doubt]:
        """Doubts the positions that were used, if the same numbers are IDs of other items."""
        used = sorted(self.positions_used)
        for index, rows in self._by_other_cells.items() if used else ():
            if not all(str(position) in rows for position in used):
                continue
            for position in (position for position in used if rows[str(position)] != [position]):
                title, own = self._table.header[index], self._table.columns[index][position]
                yield Doubt(
                    f"{position} is read as a position from 0, which is {title} {own} and not "
                    f"{title} {position}",
                    f"to mean the {title}, give --name-column {title!r} and any pairs' items as "
                    "text; to mean positions, give --name-column none",
                )
                return

    def _is_a_position(self, name: str) -> bool:
        is_whole = self._takes_positions and name.isascii() and name.isdigit()
        return is_whole and int(name[:12]) < len(self._table.lines)

    def _rows_called(self, key: str) -> list[int]:
        if key in self._by_name:
            return self._by_name[key]
        for columns in self._titled_cells, self._by_other_cells:
            if found := {row for rows in columns.values() for row in rows.get(key, ())}:
                return sorted(found)
        return self._row_at(key)

    def _row_at(self, key: str) -> list[int]:
        """Finds the item that ksa shows as "line 7" or "row 7", which may have no name."""
        table = self._table
        if not (found := re.fullmatch(r"(line|row|column) ([0-9]{1,9})", key)):
            return []
        line = int(found[2])
        row = bisect_left(table.lines, line)
        is_there = row < len(table.lines) and table.lines[row] == line and line not in table.absent
        return [row] if is_there and found[1] == table.line_word else []

    @cached
    def _titled_cells(self) -> dict[int, Rows]:
        """Leaves out a column without a title, since pandas writes its row numbers so."""
        titles = self._table.header
        untitled = {at for at, title in enumerate(titles) if title in ("", "Unnamed: 0")}
        return {at: rows for at, rows in self._by_other_cells.items() if at not in untitled}

    def _unknown(self, name: str) -> InputError:
        table, problem = self._table, f"there is no item {name!r}"
        for row in table.left_out:
            places = filter(lambda index: index < len(row.cells), self._naming_columns)
            if any(key_of(row.cells[index]) == key_of(name) for index in places):
                return was_left_out(row, table)
        for index, rows in self._by_other_cells.items():
            if key_of(name) in rows:
                cure = f"to mean the {table.header[index]}, give --name-column"
                return InputError(f"{name} is no position from 0; {cure} {table.header[index]!r}")
        if self._names is None:
            cure = "give --name-column" if table.header else "give names=, or a position from 0"
            return InputError(f"the items have no names, so {name!r} is unknown; {cure}")
        if "name" in table.roles:
            problem += f" in the column {table.titles['name']!r}"
        others = (table.columns[index] for index in self._by_other_cells)
        known = [name for names in (self._names, *others) for name in names[:_MOST_COMPARED]]
        return unknown(problem, name, known, self._choice_of_names)

    @property
    def _choice_of_names(self) -> str:
        return ", or choose other names with --name-column" * ("name" in self._table.roles)

    @property
    def _naming_columns(self) -> set[int]:
        return {self._table.roles.get("name", 0), *self._by_other_cells}

    @cached
    def _keys(self) -> Keys:
        return Keys(set(self._by_name).union(*self._by_other_cells.values()))

    @cached
    def _by_name(self) -> Rows:
        return _rows_by_key(self._names or ())

    @cached
    def _by_other_cells(self) -> dict[int, Rows]:
        columns = self._table.columns
        return {index: _rows_by_key(columns[index]) for index in naming_columns(self._table)}


def naming_columns(table: Table) -> list[int]:
    """Gives each column that tells the rows apart, unless it holds amounts or other items."""
    found = []
    for index, cells in enumerate(() if table.has_no_names else table.columns):
        profile = profile_of(table, index)
        is_full = 10 * cells.count("") <= len(cells)  # unlike a column that names a parent
        is_naming = profile.kind in (Kind.IDENTIFIER, Kind.NAME) and is_full
        if is_naming or (profile.kind is Kind.DATE and profile.tells_rows_apart):
            found.append(index)
    return found


def _rows_by_key(cells: Sequence[str]) -> Rows:
    rows: Rows = {}
    for row, cell in enumerate(cells):
        if cell:
            rows.setdefault(key_of(cell), []).append(row)
    return rows


def was_left_out(row: LeftOut, table: Table) -> InputError:
    at = table.roles.get("name", 0)
    name = row.cells[at] if at < len(row.cells) and row.cells[at] else next(filter(None, row.cells))
    return InputError(
        f"{name[:60]!r} ({table.place([row.line])}) is meant, but was left out: "
        f"{row.reason}; {row.cure}"
    )


def unknown(problem: str, given: str, known: Collection[str], more: str = "") -> InputError:
    from difflib import get_close_matches

    if "," in given and not any("," in text for text in known):
        return InputError(f"{problem}; part several by 'or' or 'and', not by commas{more}")
    spellings = {key_of(text): text for text in list(dict.fromkeys(known))[:_MOST_COMPARED] if text}
    with_a_unit = [key for key in spellings if re.split(r" ?[(\[]", key)[0] == key_of(given)]
    if near := with_a_unit or get_close_matches(key_of(given)[:100], spellings, 1):
        otherwise = more.replace(", or", " If not,")
        return InputError(f"{problem}; did you mean {spellings[near[0]]!r}?{otherwise}")
    listed = ", ".join(repr(text[:30]) for text in list(spellings.values())[:8])
    return InputError(
        f"{problem}; use one such as {listed}{more}" if listed else f"{problem}; drop the rule"
    )
