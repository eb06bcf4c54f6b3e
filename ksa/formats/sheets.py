"""This module writes rows of cells as CSV or as a workbook, in which a user's text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from itertools import islice, zip_longest
from typing import Any

from ksa.errors import InputError
from ksa.notation.spelling import looks_numeric
from ksa.table import Formatted, Percentage, Table, Typed

MOST_SHEET_ROWS, _MOST_SHEET_COLUMNS, LONGEST_CELL = 1 << 20, 1 << 14, 32767
_SPREADSHEET_DIGITS = 15
_MEASURED_ROWS, _NARROWEST, _WIDEST = 200, 8, 60

Rows = Iterable[list[str]]


def csv_text(rows: Iterable[Iterable[str]], delimiter: str = ",") -> str:
    """Writes CSV, with an apostrophe before a cell such as =1+1 that a spreadsheet would run."""

    def guarded(cell: str) -> str:
        formula = cell.startswith(("=", "+", "-", "@", "\t", "\r")) and not looks_numeric(cell)
        return f"'{cell}" if formula else cell

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(guarded, row) for row in rows)
    return stream.getvalue()


def csv_like(table: Table | None, rows: Rows) -> str:
    """Writes CSV with the table's delimiter, so that it opens as the table did."""
    text = csv_text(rows, ";" if table and table.delimiter == ";" else ",")
    return "\ufeff" * bool(table and table.for_spreadsheet and not text.isascii()) + text


def workbook(table: Table | None, title: str, items: Rows, further: Mapping[str, Rows]) -> bytes:
    """Writes a sheet of the table's rows, and further sheets.

    A cell becomes a number only if nothing is lost by it, so 007 and a name stay text.
    """
    import xlsxwriter

    rows = list(items)
    longest = max(len(cell) for row in rows for cell in row)
    if len(rows) > MOST_SHEET_ROWS or len(rows[0]) > _MOST_SHEET_COLUMNS or longest > LONGEST_CELL:
        raise InputError("the chosen rows are too large for a workbook; write CSV instead")
    mark = (table and table.decimal_mark) or "."
    is_from_text = table is not None and table.sheet is None and table.line_word != "item"
    name_column = None
    if table and (at := table.roles.get("name")) is not None:
        name_column = at - sum(other < at for other in table.other_columns)
    book = xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True})
    sheet, bold = book.add_worksheet(title), book.add_format({"bold": True})
    _make_room(sheet, rows, bold)
    codes = map(_format_of, zip_longest(*rows[1:_MEASURED_ROWS], fillvalue=""))
    styles = {at: book.add_format({"num_format": code}) for at, code in enumerate(codes) if code}
    for line, row in enumerate(rows):
        for column, cell in enumerate(row):
            is_data_cell = is_from_text and line and column != name_column
            is_number = is_data_cell and re.fullmatch(rf"-?(0|[1-9][0-9]*)([{mark}][0-9]+)?", cell)
            _write(sheet, line, column, Typed(cell) if is_number else cell, styles.get(column))
    percent = book.add_format({"num_format": "0.00%"}) if further else None
    for name, own in further.items():
        sheet = book.add_worksheet(name)
        _make_room(sheet, rows := list(islice(own, MOST_SHEET_ROWS)), bold)
        for line, row in enumerate(rows):
            for column, cell in enumerate(row):
                _write(sheet, line, column, cell, percent if isinstance(cell, Percentage) else None)
    book.close()
    return stream.getvalue()


def _format_of(cells: Iterable[str]) -> str | None:
    """Gives the number format that a column had in its workbook, if all its numbers agree."""
    numbers = [cell for cell in cells if isinstance(cell, Typed)]
    if numbers and all(isinstance(cell, Percentage) for cell in numbers):
        return "0.00%"
    formatted = [cell for cell in numbers if isinstance(cell, Formatted)]
    if len({cell.label for cell in formatted}) != 1:
        return None
    return formatted[0].code or None


def _make_room(sheet: Any, rows: list[list[str]], bold: Any) -> None:
    """Widens the columns to their first cells, and keeps the first row in sight."""
    for at, cells in enumerate(zip_longest(*rows[:_MEASURED_ROWS], fillvalue="")):
        sheet.set_column(at, at, min(max(*map(len, cells), _NARROWEST) + 2, _WIDEST))
    sheet.set_row(0, None, bold)
    sheet.freeze_panes(1, 0)


def _write(sheet: Any, line: int, column: int, cell: str, style: Any = None) -> None:
    is_short = len(re.sub(r"\D", "", cell).strip("0")) <= _SPREADSHEET_DIGITS
    if isinstance(cell, Typed) and is_short and re.fullmatch(r"[-+\d.,]{1,99}", cell):
        sheet.write_number(line, column, float(cell.replace(",", ".")), style)
    elif cell.startswith("<r>"):
        # XlsxWriter 3.1 takes it for XML. In longer pieces, 3.2 would escape _x0041_ twice.
        sheet.write_rich_string(line, column, *cell)
    elif cell:
        sheet.write_string(line, column, cell)
