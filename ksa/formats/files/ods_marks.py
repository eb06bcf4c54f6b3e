"""This module reads the marks of an OpenDocument spreadsheet from its XML."""

from collections.abc import Iterator
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from ksa.formats.files.sheet_marks import NO_VALUE, Marks, MarksOf, check_span, sums_its_column
from ksa.table import Fault, Percentage, Summing

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_MOST_COLUMNS = 16384


def ods_marks(archive: ZipFile, where: str) -> MarksOf:
    sheets: dict[str, Marks] = {}
    marks, row, column, last_column, filled = Marks(), 1, 0, 0, 0
    with archive.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag == f"{_TABLE}table-column":
                span = range(column, column := column + _repeats(element, "columns"))
                if _is_hidden(element):
                    marks.hidden_columns.update(span[:_MOST_COLUMNS])
            elif element.tag == f"{_TABLE}table-row":
                rows = range(row, row := row + _repeats(element, "rows"))
                for columns, cell in _filled_cells(element):
                    last_column = max(last_column, columns.stop)
                    filled += len(rows) * len(columns)
                    check_span(rows.stop - 1, last_column, filled, where)
                    _mark(marks, cell, rows, columns)
                    if _is_hidden(element):
                        marks.hidden_rows.update(rows)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheets[element.get(f"{_TABLE}name", "")] = marks
                marks, row, column, last_column, filled = Marks(), 1, 0, 0, 0
    return sheets.__getitem__


def _repeats(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}-repeated", 1))


def _is_hidden(element: ElementTree.Element) -> bool:
    return element.get(f"{_TABLE}visibility") in ("collapse", "filter")


def _filled_cells(row: ElementTree.Element) -> Iterator[tuple[range, ElementTree.Element]]:
    column = 0
    for cell in row:
        columns = range(column, column := column + _repeats(cell, "columns"))
        if len(cell) or cell.get(_TYPE) or cell.get(f"{_TABLE}formula"):
            yield columns, cell


def _mark(marks: Marks, cell: ElementTree.Element, rows: range, columns: range) -> None:
    formula = cell.get(f"{_TABLE}formula")
    places = product(rows, columns)
    if cell.get(_CALC_TYPE) == "error":
        marks.faults.update(dict.fromkeys(places, Fault("".join(cell.itertext()).strip())))
    elif formula and not cell.get(_TYPE) and not len(cell):
        marks.faults.update(dict.fromkeys(places, NO_VALUE))
    elif formula and sums_its_column(formula, columns.start):
        marks.kinds.update(dict.fromkeys(places, Summing))
    elif cell.get(_TYPE) == "percentage":
        marks.kinds.update(dict.fromkeys(places, Percentage))
