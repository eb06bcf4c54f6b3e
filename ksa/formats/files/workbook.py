"""This module reads workbooks in the formats xlsx, xls and ods."""

import inspect
import io
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ksa.errors import InputError
from ksa.formats.files.ods_marks import ods_marks
from ksa.formats.files.sheet_marks import Marks, MarksOf, label_in
from ksa.formats.files.xlsx_marks import xlsx_marks
from ksa.formats.from_table import instance_from
from ksa.instance import Instance
from ksa.model.decimals import text_of
from ksa.notation.doubts import Doubt, report
from ksa.notation.spelling import is_amount
from ksa.notation.titles import Rank
from ksa.notation.totals import is_total
from ksa.reading.building import build_table
from ksa.reading.columns import header_score
from ksa.reading.header import find_header, head_of
from ksa.reading.options import ReadOptions
from ksa.table import Formatted, LeftOut, Row, Table, Typed

MOST_UNPACKED_BYTES = 500 * 10**6
STOCK_SHEETS = "stock", "bins"

Span = tuple[tuple[int, int], tuple[int, int]]  # its first and last row and column, from 0

_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, ParseError, ExpatError)
_ODDITIES = (EOFError, RuntimeError, OSError, LookupError, ValueError)


@contextmanager
def _refusing_damage(where: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        is_panic = type(error).__name__ == "PanicException"  # Rust's, which cannot be imported
        if not (is_panic or isinstance(error, _DAMAGE + _ODDITIES)):
            raise
        raise InputError(
            f"{where} is not a readable xlsx, xls or ods workbook; "
            "save it again as xlsx or CSV, unprotected"
        ) from None


def only_sheet(data: bytes, where: str, called: Collection[str] = ()) -> list[Row]:
    """Gives the rows of the one visible sheet in use, or of the one that is so `called`."""
    with _refusing_damage(where):
        marks_of, book = _open(data, where)
        shown = (name for name in book.names if name not in book.hidden)
        names = [name for name in shown if head_of(book.rows(name, Marks()))]
        names = [name for name in names if name.casefold() in called] or names
        if len(names) != 1:
            cure = "give it a file of its own" + ", or call its sheet Stock" * bool(called)
            raise InputError(f"{where} has {len(names)} sheets in use; {cure}")
        return list(book.rows(names[0], marks_of(names[0])))


def _open(data: bytes, where: str) -> tuple[MarksOf, "_Book"]:
    marks_of = _open_marks(data, where)  # first, since it checks the size
    is_ods = (
        data.startswith(b"PK") and "content.xml" in zipfile.ZipFile(io.BytesIO(data)).namelist()
    )
    return marks_of, _Book(CalamineWorkbook.from_filelike(io.BytesIO(data)), where, not is_ods)


def read_workbook(data: bytes, where: str, options: ReadOptions) -> Instance:
    with _refusing_damage(where):
        marks_of, book = _open(data, where)
        sheet, doubts = (options.sheet, []) if options.sheet else _likely_sheet(book, options)
        if sheet not in book.names:
            sheets = ", ".join(map(repr, book.names))
            raise InputError(f"{where} has no sheet {sheet!r}; give --sheet one of {sheets}")
        marks = marks_of(sheet)
        rows = book.rows(sheet, marks)
    hidden: list[LeftOut] = []
    if options.hidden == "skip":
        rows = _without_the_hidden(rows, marks, hidden)
    place = f"{where}, sheet {sheet}"
    table = build_table(
        rows,
        place,
        options,
        line_word="row",
        for_spreadsheet=True,
        sheet=sheet,
        hidden_lines=marks.hidden_rows,
        hidden_columns=marks.hidden_columns,
    )
    if not table.title_lines:
        _fill_merged_text(table, book.merged)
        table = replace(table, left_out=[r for r in hidden if r.line > (table.header_line or 0)])
    instance = instance_from(table, place, options)
    report(doubts, where)
    return instance


def _fill_merged_text(table: Table, merged: list[Span]) -> None:
    """Gives each row the text of a cell that is merged over it. A number would count twice."""
    for (top, column), (bottom, _) in merged:
        first, last = bisect_left(table.lines, top + 1), bisect_right(table.lines, bottom + 1)
        if first < last and table.lines[first] == top + 1 and column < len(table.columns):
            cells = table.columns[column]
            if not is_amount(cells[first]) and not is_total(cells[first]):
                cells[first:last] = [cells[first]] * (last - first)


def _without_the_hidden(rows: Iterator[Row], marks: Marks, hidden: list[LeftOut]) -> Iterator[Row]:
    for line, cells in rows:
        if line in marks.hidden_rows and any(cells):
            hidden.append(LeftOut(line, cells, "it is hidden", "use --hidden keep", "include"))
        yield line, ["#"] if line in marks.hidden_rows else cells  # a comment


def _open_marks(data: bytes, where: str) -> MarksOf:
    if not data.startswith(b"PK"):
        from ksa.formats.files.xls_marks import xls_marks

        return xls_marks(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{where} unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB; save it as CSV"
        )
    for entry in archive.infolist():
        with archive.open(entry) as stream:
            stream.read(entry.file_size + 1)  # fails if the size was a lie
    return (ods_marks if "content.xml" in archive.namelist() else xlsx_marks)(archive, where)


class _Book:
    def __init__(self, workbook: CalamineWorkbook, where: str, tells_merges: bool) -> None:
        self._workbook, self.where, self._tells_merges = workbook, where, tells_merges
        # From its version 0.12 on, calamine gives merged cells only if it is asked to.
        must_ask = "load_merged_cells" in inspect.signature(workbook.get_sheet_by_name).parameters
        self._options = {"load_merged_cells": tells_merges} if must_ask else {}
        self.merged: list[Span] = []  # in the sheet that was read last
        self._last: tuple[str | None, list[list[Any]]] = None, []
        sheets = [s for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def rows(self, sheet: str, marks: Marks) -> Iterator[Row]:
        if self._last[0] != sheet:
            try:
                cells = self._workbook.get_sheet_by_name(sheet, **self._options)
                self._last = sheet, cells.to_python(skip_empty_area=False)
                self.merged = (self._tells_merges and cells.merged_cell_ranges) or []
            except OverflowError:
                raise InputError(
                    f"{self.where}, sheet {sheet}: a cell is too large for its date or duration "
                    "format; format it as a number, or choose another sheet with --sheet"
                ) from None
        return _marked(self._last[1], marks)


def _likely_sheet(book: _Book, options: ReadOptions) -> tuple[str, list[Doubt]]:
    """Picks the sheet that most likely holds the items, and gives the doubts about that.

    A visible sheet with numbers always beats a hidden one.
    """
    merits = {}
    is_beside_stock = options.places_all and len(book.names) > 1
    for name in book.names:
        if is_beside_stock and name.casefold() in STOCK_SHEETS:
            continue
        if head := head_of(book.rows(name, Marks())):
            score, index = find_header(head, options) if options.header else (0, 0)
            has_numbers = any(sum(map(is_amount, cells)) >= 2 for _, cells in head)
            is_obvious = (
                options.header and header_score(head[index][1], options, Rank.FIRST_CHOICE) == 2
            )
            merits[name] = (
                name not in book.hidden and (has_numbers or score == 2),
                score,
                is_obvious,
            )
    if not merits:
        raise InputError(f"{book.where} is empty; give a workbook with items in it")
    best, *ties = [name for name, merit in merits.items() if merit == max(merits.values())]
    if ties:
        sheets = " and ".join(map(repr, [best, *ties]))
        raise InputError(
            f"{book.where}: the sheets {sheets} could each be meant; choose with --sheet"
        )
    doubts = []
    if best in book.hidden:
        doubts.append(
            Doubt(f"the sheet {best!r} is read, though it is hidden", "confirm it with --sheet")
        )
    if others := [name for name, merit in merits.items() if merit[1] == 2 and name != best]:
        listed = " and ".join(f"{'the hidden ' * (name in book.hidden)}{name!r}" for name in others)
        doubts.append(
            Doubt(f"the sheet {best!r} is read, but {listed} could be meant", "choose with --sheet")
        )
    return best, doubts


def _marked(values: list[list[Any]], marks: Marks) -> Iterator[Row]:
    """Yields a sheet's rows with their marks applied. A fault may lie beyond the last value."""
    rows = max([len(values), *(row for row, _ in marks.faults)])
    width = max([*map(len, values[:1]), 0, *(column + 1 for _, column in marks.faults)])
    marked_rows = {row for row, _ in (*marks.faults, *marks.kinds, *marks.labels, *marks.codes)}
    for number in range(1, rows + 1):
        is_empty = number <= len(values) and values[number - 1].count("") == len(values[0])
        if is_empty and number not in marked_rows and number not in marks.hidden_rows:
            continue
        cells = list(map(_cell, values[number - 1])) if number <= len(values) else []
        cells += [""] * (width - len(cells))
        for column, cell in enumerate(cells if number in marked_rows else ()):
            if fault := marks.faults.get((number, column)):
                cells[column] = fault
            elif isinstance(cell, Typed) and (kind := marks.kinds.get((number, column))):
                cells[column] = kind(cell)
            elif isinstance(cell, Typed):
                label, code = (own.get((number, column), "") for own in (marks.labels, marks.codes))
                if label or code:
                    cells[column] = formatted = Formatted(cell)
                    formatted.label, formatted.code = label or label_in(code) or "", code
        yield number, cells


def _cell(value: Any) -> str:
    # To a spreadsheet, which shows and compares 15 digits, 3 * 1.1 is 3.3.
    if isinstance(value, float) and abs(value) < 1e15 and f"{value:.15g}" == f"{value:.10g}":
        value = float(f"{value:.10g}")
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return Typed(text_of(value)) if is_number else str(value).strip()
