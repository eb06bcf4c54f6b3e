"""Which reader a file's content calls for. Each is imported only when it is used."""

import re

from ksa.errors import InputError
from ksa.formats.benchmarks.item_lists import detect_layout, read_layout
from ksa.formats.benchmarks.orlib import is_orlib, read_orlib
from ksa.formats.options import LAYOUTS, ReadOptions
from ksa.formats.text import decode
from ksa.instance import Instance

_WORKBOOK_STARTS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Also behind a comment or a fence, so that the error is about that.
_JSON_START = r'((//|#|```).*\n)?\s*(\{\s*["}]|\[\s*[\[\]{\d])'
_SAMPLE_CHARACTERS = 1 << 16
_MODELS = {
    "a solver's model in LP format": (
        r"(?im)^\s*(max|min)(imi[sz]e|imum)?\s*(:.*;|$|\s+\w+:.*$)[\s\S]*"
        r"(^\s*(subject to|such that|s\.?t\.?)\b|<=)"
    ),
    "a solver's model in MPS format": r"(?m)^ROWS\s*$\s+[NLGE]\s",
    "a MiniZinc model": r"(?m)^\s*(solve\s+(maximize|minimize|satisfy|::)|constraint\s.*(;|\())",
    "a model or its data in AMPL or MathProg": r"(?m)^\s*(param|set|var)\b.*(:=|\{|;)",
    "a data file of MiniZinc or OPL": r"(?m)^\s*\w+\s*=\s*(array\dd\(.*)?\[[^;]*\]\)?\s*;",
    "a web page or XML": r"(?i)\A\s*<(\?xml|!doctype|html|table)",
    "a PDF": r"\A%PDF-",
}


def parse(data: bytes, where: str, options: ReadOptions) -> list[Instance]:
    kind = options.format
    if kind == "xlsx" or (kind == "auto" and data.startswith(_WORKBOOK_STARTS)):
        from ksa.formats.files.workbook import read_workbook

        return [read_workbook(data, where, options)]

    if data.startswith(b"%PDF-"):
        _refuse_a_model("%PDF-", where)
    text, is_plain_utf8 = decode(data, where, options.encoding)
    if not text or text.isspace():
        raise InputError(f"{where} is empty; give a file with items in it")
    if kind == "json" or (kind == "auto" and re.match(_JSON_START, text)):
        from ksa.formats.files.json_file import read_json

        return read_json(text, where, options)
    if kind == "pabulib" or (kind == "auto" and re.match(r"(?i)\s*META;*\s*\n\s*key;", text)):
        from ksa.formats.files.pabulib import read_pabulib

        return [read_pabulib(text, where, options)]
    is_open = kind == "auto" and not options.describes_a_table
    if is_open:
        kind = detect_layout(text) or ("orlib" if is_orlib(text) else kind)
    if kind in LAYOUTS:
        try:
            return read_layout(kind, text, where, options)
        except InputError:
            if not (is_open and is_orlib(text)):  # with its count, it starts as Jooken's files do
                raise
    if kind in (*LAYOUTS, "orlib"):
        return read_orlib(text, where, options)

    from ksa.formats.files.delimited import read_delimited

    try:
        return [read_delimited(text, where, options, for_spreadsheet=not is_plain_utf8)]
    except InputError:
        _refuse_a_model(text[:_SAMPLE_CHARACTERS], where)
        raise


def _refuse_a_model(sample: str, where: str) -> None:
    sample = re.sub(r"\s*\n\s*(?=\n)", "", sample)  # runs of blank lines would slow the patterns
    for kind, pattern in _MODELS.items():
        if re.search(pattern, sample):
            raise InputError(
                f"{where} looks like {kind}, which ksa does not read; "
                "list the items in a table, with a profit and a weight column"
            ) from None
