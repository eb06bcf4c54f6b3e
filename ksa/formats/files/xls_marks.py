"""This module reads the marks of an Excel 97-2003 workbook.

xlrd gives no formulas, only their saved values.
"""

import io

import xlrd

from ksa.formats.files.sheet_marks import Marks, MarksOf, shows_percent
from ksa.table import Fault, Percentage


def xls_marks(data: bytes) -> MarksOf:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except MemoryError:
        raise
    except Exception as error:  # on a damaged file, xlrd raises all kinds
        raise ValueError(error) from None
    percent_formats = {
        key for key, f in book.format_map.items() if shows_percent(f.format_str or "")
    }

    def marks_of(name: str) -> Marks:
        sheet = book.sheet_by_name(name)
        marks = Marks(
            {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden},
            {column for column, info in sheet.colinfo_map.items() if info.hidden},
        )
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    text = xlrd.error_text_from_code.get(cell.value, "#N/A")
                    marks.faults[row + 1, column] = Fault(text)
                elif book.xf_list[cell.xf_index].format_key in percent_formats:
                    marks.kinds[row + 1, column] = Percentage
        return marks

    return marks_of
