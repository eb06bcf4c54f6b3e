"""This module writes the chosen items as a table, in CSV or in a workbook."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, islice
from typing import Any

from ksa.errors import InputError
from ksa.formats.writing.rule_rows import rule_rows
from ksa.instance import Instance
from ksa.model.decimals import in_full
from ksa.notation.spelling import looks_numeric
from ksa.result import Load, Result
from ksa.table import Blank, Percentage, Typed

_MOST_SHEET_ROWS, _MOST_SHEET_COLUMNS, _LONGEST_CELL = 1 << 20, 1 << 14, 32767
_SPREADSHEET_DIGITS = 15


def csv_text(rows: Iterable[Iterable[str]], delimiter: str = ",") -> str:
    """Writes CSV, with an apostrophe before a cell such as =1+1 that a spreadsheet would run."""

    def guarded(cell: str) -> str:
        formula = cell.startswith(("=", "+", "-", "@", "\t", "\r")) and not looks_numeric(cell)
        return f"'{cell}" if formula else cell

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(guarded, row) for row in rows)
    return stream.getvalue()


def chosen_csv(instance: Instance, results: Sequence[Result]) -> str:
    """Writes the chosen rows as CSV text.

    Rows of a table keep their columns, spelling and delimiter, so they open as the table did.
    """
    table = instance.source.table
    text = csv_text(_rows(instance, results), ";" if table and table.delimiter == ";" else ",")
    return "\ufeff" * bool(table and table.for_spreadsheet and not text.isascii()) + text


def chosen_xlsx(instance: Instance, results: Sequence[Result]) -> bytes:
    """Writes the chosen rows as a workbook.

    A cell becomes a number only if nothing is lost by it, so 007 and a name stay text.
    """
    import xlsxwriter

    rows, table = list(_rows(instance, results)), instance.source.table
    longest = max(len(cell) for row in rows for cell in row)
    if (
        len(rows) > _MOST_SHEET_ROWS
        or len(rows[0]) > _MOST_SHEET_COLUMNS
        or longest > _LONGEST_CELL
    ):
        raise InputError("the chosen rows are too large for a workbook; write CSV instead")
    mark = (table and table.decimal_mark) or "."
    is_from_text = table is not None and table.sheet is None and table.line_word != "item"
    name_column = None
    if table and (at := table.roles.get("name")) is not None:
        name_column = at - sum(other < at for other in table.other_columns)
    book = xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True})
    sheet = book.add_worksheet("Chosen")
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            is_data_cell = is_from_text and line and column != name_column
            is_number = is_data_cell and re.fullmatch(rf"-?(0|[1-9][0-9]*)([{mark}][0-9]+)?", cell)
            _write(sheet, line, column, Typed(cell) if is_number else cell)
    if not instance.model.is_textbook:
        sheet, percent = book.add_worksheet("Rules"), book.add_format({"num_format": "0.00%"})
        sheet.set_column(0, 0, 45)
        for line, row in enumerate(islice(rule_rows(instance, results), _MOST_SHEET_ROWS)):
            for column, cell in enumerate(row):
                _write(sheet, line, column, cell, percent if isinstance(cell, Percentage) else None)
    book.close()
    return stream.getvalue()


def _write(sheet: Any, line: int, column: int, cell: str, style: Any = None) -> None:
    is_short = len(re.sub(r"\D", "", cell).strip("0")) <= _SPREADSHEET_DIGITS
    if isinstance(cell, Typed) and is_short and re.fullmatch(r"[-+\d.,]{1,99}", cell):
        sheet.write_number(line, column, float(cell.replace(",", ".")), style)
    elif cell.startswith("<r>"):
        # XlsxWriter 3.1 takes it for XML. In longer pieces, 3.2 would escape _x0041_ twice.
        sheet.write_rich_string(line, column, *cell)
    elif cell:
        sheet.write_string(line, column, cell)


def _rows(instance: Instance, results: Sequence[Result]) -> Iterator[list[str]]:
    table, first = instance.source.table, results[0]
    numbers = {"profit": instance.profits} if table is None else {}
    if table is None:
        numbers |= {one.name: one.coefficients for one in instance.constraints if one.rule is None}
    extras = {"chosen": first.counts, "knapsack": first.knapsacks, "rank": first.rank}
    is_added = [value is not None for value in extras.values()]
    is_own = [at not in table.other_columns for at in range(len(table.header))] if table else []
    names = instance.names if table is None else None
    titles = compress(table.header, is_own) if table else ["item", *numbers]
    yield [
        *["name"] * bool(names),
        *titles,
        *compress(extras, is_added),
        *["slot"] * bool(first.slots),
    ]
    for result in results:
        slots: dict[int, list[str]] = {}
        for slot in result.slots or ():
            slots.setdefault(slot.item, []).append(slot.slot)
        parts: Sequence[Result | Load] = result.knapsacks or (result,)
        for knapsack, part in enumerate(parts, start=1):
            for item, count in zip(part.items, part.counts or [1] * len(part.items), strict=True):
                own = (
                    [item, *(column[item] for column in numbers.values())] if table is None else []
                )
                added = compress((count, knapsack, result.rank or 0), is_added)
                cells = [names[item]] if names else []
                if table:
                    cells = [_as_it_was(column[item]) for column in compress(table.columns, is_own)]
                filled = ["; ".join(slots[item])] if slots else []
                yield [*cells, *(Typed(in_full(number)) for number in (*own, *added)), *filled]


def _as_it_was(cell: str) -> str:
    return cell.held if isinstance(cell, Blank) else cell
