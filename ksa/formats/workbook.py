"""Excel workbooks."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum

from ksa.decimals import text_of
from ksa.errors import InputError
from ksa.formats.options import ReadOptions
from ksa.formats.tabular import HEADER_SEARCH_ROWS, Row, build_table, find_header, instance_from
from ksa.instance import Instance
from ksa.table import Typed

MOST_UNPACKED_BYTES = 500 * 10**6
MOST_CELLS = 50 * 10**6

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d{1,12})["'][^>]*(?<!/)>""")


def read_workbook(data: bytes, where: str, options: ReadOptions) -> Instance:
    try:
        _check_size(data, where)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = options.sheet or _likely_sheet(workbook, where, options)
        if sheet not in workbook.sheet_names:
            sheets = ", ".join(map(repr, workbook.sheet_names))
            raise InputError(f"{where} has no sheet {sheet!r}; give --sheet one of {sheets}")
        where = f"{where}, sheet {sheet}"
        rows = _rows(workbook, sheet)
        table = build_table(rows, where, options, line_word="row", for_spreadsheet=True)
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        raise InputError(
            f"{where} is not a readable xlsx workbook; save it again as xlsx or CSV, unprotected"
        ) from None
    return instance_from(table, where, options)


def _check_size(data: bytes, where: str) -> None:
    """The reader fills the whole rectangle up to the farthest cell, so that is limited too."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise zipfile.BadZipFile
        if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{where} unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB; save it as CSV"
            )
        for entry in archive.infolist():
            with archive.open(entry) as stream:
                content = stream.read(entry.file_size + 1)  # fails if the size was a lie
            rows = columns = 0
            for cell in _FILLED_CELL.finditer(content):
                rows = max(rows, int(cell[2]))
                columns = max(columns, _column_number(cell[1]))
            if rows * columns > MOST_CELLS:
                raise InputError(
                    f"{where} has a sheet that spans over {MOST_CELLS:,} cells; "
                    "delete stray cells far from the table, or save it as CSV"
                )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = 26 * number + letter - ord("A") + 1
    return number


def _likely_sheet(workbook: CalamineWorkbook, where: str, options: ReadOptions) -> str:
    scores = {}
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            filled = (row for row in _rows(workbook, sheet.name) if any(row[1]))
            if head := list(islice(filled, HEADER_SEARCH_ROWS)):
                scores[sheet.name] = find_header(head, options)[0] if options.header else 0
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if not best:
        raise InputError(f"{where} is empty; give a workbook with items in it")
    if len(best) > 1:
        sheets = " and ".join(map(repr, best))
        raise InputError(f"{where}: the sheets {sheets} could each be meant; choose with --sheet")
    return best[0]


def _rows(workbook: CalamineWorkbook, sheet: str) -> Iterator[Row]:
    rows = workbook.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
    for number, values in enumerate(rows, start=1):
        yield number, list(map(_cell, values))


def _cell(value: Any) -> str:
    # To a spreadsheet, which shows and compares 15 digits, 3 * 1.1 is 3.3.
    if isinstance(value, float) and abs(value) < 1e15 and f"{value:.15g}" == f"{value:.10g}":
        value = float(f"{value:.10g}")
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return Typed(text_of(value)) if is_number else str(value).strip()
