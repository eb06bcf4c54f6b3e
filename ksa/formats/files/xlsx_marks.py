"""This module reads the marks of an xlsx workbook from its XML."""

import posixpath
import re
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ksa.formats.files.sheet_marks import (
    NO_VALUE,
    Marks,
    MarksOf,
    check_span,
    column_index,
    label_in,
    shows_percent,
    sums_its_column,
)
from ksa.table import Fault, Percentage, Summing, Uncalculated

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d{1,12})["'][^>]*(?<!/)>""")
_ANY_MARK = re.compile(rb"""hidden=["'][1t]|t=["'](e|0|0\.0)["']|h=["']0["']|[<:]f[\s>/]""")
_STYLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})" s="([0-9]+)"')
_STYLED_BYTES = 1 << 17  # at a sheet's start, whose formats tell how to show its numbers
_BUILT_IN_FORMATS = {
    "2": "0.00",
    **dict.fromkeys(("9", "10"), "0%"),
    **dict.fromkeys(("3", "37", "38", "41"), "#,##0"),
    **dict.fromkeys(("4", "39", "40", "43"), "#,##0.00"),
}
_MOST_COLUMNS = 16384
_TRUE = "1", "true"


def xlsx_marks(archive: ZipFile, where: str) -> MarksOf:
    for entry in archive.infolist():
        cells = _FILLED_CELL.findall(archive.read(entry))
        columns = map(column_index, map(bytes.decode, {letters for letters, _ in cells}))
        rows = max((int(row) for _, row in cells), default=0)
        check_span(rows, max(columns, default=0) + 1, len(cells), where)

    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    paths = {
        sheet.get("name"): posixpath.normpath(posixpath.join("/xl", targets.get(link, "")))[1:]
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id")
    }
    is_due = any(c.get("fullCalcOnLoad") in _TRUE for c in book.iterfind("{*}calcPr"))
    names = archive.namelist()
    by_a_spreadsheet = "xl/calcChain.xml" in names or any(
        version.get("appName") == "Calc" for version in book.iterfind("{*}fileVersion")
    )

    def marks_of(sheet: str) -> Marks:
        content, codes = archive.read(paths[sheet]), _format_codes(archive)
        scan = _Scan(codes)
        for letters, row, style in _STYLED_CELL.findall(content, 0, _STYLED_BYTES):
            if "0" in (code := codes.get(style.decode(), "")):
                scan.marks.codes[int(row), column_index(letters.decode())] = code
        if scan.percent_styles or scan.labels or _ANY_MARK.search(content):
            parser = expat.ParserCreate(namespace_separator=" ")
            parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
            parser.CharacterDataHandler, parser.buffer_text = scan.text, True
            parser.Parse(content, True)
        if is_due or not (by_a_spreadsheet or scan.has_results):
            scan.marks.kinds.update(
                {
                    cell: Uncalculated
                    for cell in scan.zeros
                    if scan.marks.kinds.get(cell) is not Summing
                }
            )
        return scan.marks

    return marks_of


def _format_codes(archive: ZipFile) -> dict[str, str]:
    """Gives each style's number format."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = dict(_BUILT_IN_FORMATS)
    for entry in styles.iterfind("{*}numFmts/*"):
        formats[entry.get("numFmtId", "")] = entry.get("formatCode", "")
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/*"))
    return {str(index): formats.get(style.get("numFmtId", ""), "") for index, style in cell_styles}


class _Scan:
    def __init__(self, codes: dict[str, str]) -> None:
        self.percent_styles = {style for style, code in codes.items() if shows_percent(code)}
        labels = {style: label for style, code in codes.items() if (label := label_in(code))}
        self.labels = labels if len(set(labels.values())) > 1 else {}  # one alone is no doubt
        self.marks = Marks()
        self.zeros: list[tuple[int, int]] = []  # formulas whose saved value is 0
        self.has_results = False
        self._row, self._column = 0, -1
        self._cell: dict[str, str] = {}
        self._parts: dict[str, str] = {}  # the cell's formula and value
        self._open = ""
        self._shared_sums: set[str | None] = set()
        self._shared: str | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._open = tag = name.rpartition(" ")[2]
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = column_index(letters) if letters else self._column + 1
            self._cell, self._parts = attributes, {}
        elif tag in ("f", "v", "is"):
            self._parts[tag] = ""
            if tag == "f":
                self._shared = attributes.get("si")
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
            if attributes.get("hidden") in _TRUE or attributes.get("ht") in ("0", "0.0"):
                self.marks.hidden_rows.add(self._row)
        elif tag == "col" and (attributes.get("hidden") in _TRUE or attributes.get("width") == "0"):
            first, last = int(attributes["min"]), min(int(attributes["max"]), _MOST_COLUMNS)
            self.marks.hidden_columns.update(range(max(first - 1, 0), last))

    def text(self, data: str) -> None:
        if self._open in self._parts:
            self._parts[self._open] += data

    def end(self, name: str) -> None:
        self._open = ""
        if name.rpartition(" ")[2] != "c":
            return
        place, kind = (self._row, self._column), self._cell.get("t")
        value = self._parts.get("v", "").strip()
        if self._cell.get("s") in self.percent_styles and value:
            self.marks.kinds[place] = Percentage
        elif value and (label := self.labels.get(self._cell.get("s", ""))):
            self.marks.labels[place] = label
        if kind == "e":
            self.marks.faults[place] = Fault(value or "#N/A")
        elif "f" in self._parts and not value:
            if not ({"v", "is"} & set(self._parts) and kind in ("str", "inlineStr")):  # else ""
                self.marks.faults[place] = NO_VALUE
        elif "f" in self._parts:
            if value in ("0", "0.0"):
                self.zeros.append(place)
            else:
                self.has_results = True
            is_copy = not self._parts["f"] and self._shared in self._shared_sums
            if is_copy or sums_its_column(self._parts["f"], self._column):
                self.marks.kinds[place] = Summing
                self._shared_sums.update(filter(None, [self._shared]))
