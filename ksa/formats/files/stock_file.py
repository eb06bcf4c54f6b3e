"""This module reads the file that lists the kinds of bin."""

import json
from decimal import Decimal
from pathlib import Path

from ksa.errors import InputError
from ksa.formats.files.delimited import text_rows
from ksa.formats.text import WORKBOOK_STARTS, decode, read_bytes
from ksa.reading.bins.stock import stock_in_memory, stock_of_rows
from ksa.reading.options import PackOptions, ReadOptions
from ksa.table import Table


def read_stock_file(path: Path, options: ReadOptions) -> Table:
    if not path.is_file():
        cure = "check the path, or give one size of bin with --bin"
        raise InputError(f"there is no file of stock {path}; {cure}")
    return stock_in(read_bytes(path, str(path)), str(path), options.encoding)


def stock_in(data: bytes, where: str, encoding: str | None) -> Table:
    if data.startswith(WORKBOOK_STARTS):
        from ksa.formats.files.workbook import STOCK_SHEETS, only_sheet

        return stock_of_rows(only_sheet(data, where, STOCK_SHEETS), line_word="row")
    text = decode(data, where, encoding)[0]
    if text.lstrip().startswith(("[", "{")):
        try:
            return stock_in_memory(json.loads(text, parse_float=Decimal))
        except (json.JSONDecodeError, RecursionError):
            raise InputError(f"{where} is no valid JSON; mend it, or save it as CSV") from None
    rows, delimiter = text_rows(text, where, PackOptions(), set())
    return stock_of_rows(rows, delimiter=delimiter)
