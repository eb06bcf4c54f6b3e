"""This module picks the reader that a file's content calls for, and imports only that one."""

import re

from ksa.errors import InputError
from ksa.formats.benchmarks.item_lists import detect_layout, read_layout
from ksa.formats.benchmarks.kinds.detection import counted_kinds, marked_kind, read_kind
from ksa.formats.benchmarks.orlib import fills_orlib, is_orlib, read_orlib
from ksa.formats.benchmarks.words import words_in
from ksa.formats.programs.detection import program_format
from ksa.formats.text import GZIP_START, WORKBOOK_STARTS, decode
from ksa.instance import Instance
from ksa.notation.doubts import Doubt, report
from ksa.reading.options import BIN_LAYOUTS, KINDS, LAYOUTS, PROGRAMS, ReadOptions

# Also behind a comment or a fence, so that the error is about that.
_JSON_START = r'((//|#|```).*\n)?\s*(\{\s*["}]|\[\s*[\[\]{\d])'
_LIKE_A_VECTOR = r"\s*\d+ *\n[\d .]+\n *\d+ *\n"
_SAMPLE_CHARACTERS = 1 << 16
_MODELS = {
    "a model in lp_solve's or another dialect of the LP format": (
        r"(?im)^\s*(max|min)(imi[sz]e|imum)?\s*(:.*;|$|\s+\w+:.*$)[\s\S]*"
        r"(^\s*(subject to|such that|s\.?t\.?)\b|<=)"
    ),
    "a damaged model in MPS format": r"(?m)^ROWS\s*$\s+[NLGE]\s",
    "a MiniZinc model": r"(?m)^\s*(solve\s+(maximize|minimize|satisfy|::)|constraint\s.*(;|\())",
    "a model or its data in AMPL or MathProg": r"(?m)^\s*(param|set|var)\b.*(:=|\{|;)",
    "a data file of MiniZinc or OPL": r"(?m)^\s*\w+\s*=\s*(array\dd\(.*)?\[[^;]*\]\)?\s*;",
    "a web page or XML": r"(?i)\A\s*<(\?xml|!doctype|html|table)",
    "a PDF": r"\A%PDF-",
}


def parse(data: bytes, where: str, options: ReadOptions) -> list[Instance]:
    try:
        return _parse(data, where, options)
    finally:
        words_in.cache_clear()


def _parse(data: bytes, where: str, options: ReadOptions) -> list[Instance]:
    kind = options.format
    if data.startswith(GZIP_START):
        from ksa.formats.compression import unpacked

        data = unpacked(data, where)
    if kind == "xlsx" or (kind == "auto" and data.startswith(WORKBOOK_STARTS)):
        from ksa.formats.files.workbook import read_workbook

        return [read_workbook(data, where, options)]

    if data.startswith(b"%PDF-"):
        _refuse_a_model("%PDF-", where)
    text, is_unmarked_utf8 = decode(data, where, options.encoding)
    if not text or text.isspace():
        raise InputError(f"{where} is empty; give a file with items in it")
    if kind == "json" or (kind == "auto" and re.match(_JSON_START, text)):
        from ksa.formats.files.json_file import read_json

        return read_json(text, where, options)
    if kind == "pabulib" or (kind == "auto" and re.match(r"(?i)\s*META;*\s*\n\s*key;", text)):
        from ksa.formats.files.pabulib import read_pabulib

        return [read_pabulib(text, where, options)]
    if kind in BIN_LAYOUTS or (kind == "auto" and options.places_all):
        return _read_for_bins(text, where, options, is_unmarked_utf8)
    if kind == "auto":
        kind = program_format(text) or kind
    if kind in PROGRAMS:
        from ksa.formats.programs.reading import read_program

        return [read_program(kind, text, where, options)]
    if kind in KINDS:
        return read_kind(kind, text, where, options)
    if kind != "auto" or options.describes_a_table:
        return _read_as(kind, text, where, options, is_unmarked_utf8)
    if marked := marked_kind(text):
        return read_kind(marked, text, where, options)
    return _read_any_layout(text, where, options, is_unmarked_utf8)


def _read_any_layout(
    text: str, where: str, options: ReadOptions, is_unmarked_utf8: bool
) -> list[Instance]:
    """Reads a file as bins only if it is no knapsack's, so that none changes its meaning."""
    try:
        instances = _read_by_shape(text, where, options, is_unmarked_utf8)
    except InputError:
        from ksa.formats.benchmarks import bin_layouts

        layout, fits = bin_layouts.bin_layout(text) if options.capacity is None else (None, False)
        if not (layout and fits and bin_layouts.is_plainly_of_bins(text, layout)):
            raise
        return bin_layouts.read_bin_layout(layout, text, where, options)
    if re.match(_LIKE_A_VECTOR, text):
        from ksa.formats.benchmarks import bin_layouts

        if bin_layouts.bin_layout(text) == ("vector", True):
            problem = "it is read as a knapsack's, but looks like a file of bins"
            report([Doubt(problem, "if it is, use ksa pack or give --format vector")], where)
    return instances


def _read_for_bins(
    text: str, where: str, options: ReadOptions, is_unmarked_utf8: bool
) -> list[Instance]:
    """Reads a layout of bins or a table. A bare list of sizes needs its bin from an option."""
    from ksa.formats.benchmarks.bin_layouts import bin_layout, read_bin_layout

    if options.format in BIN_LAYOUTS:
        return read_bin_layout(options.format, text, where, options)
    layout, fits = (None, False) if options.describes_a_table else bin_layout(text)
    if layout and (fits or layout != "bins" or not options.given("bin", "bins", "into")):
        if layout == "bins" and not fits:
            flag = "--into" if options.is_a_split else "--bin"
            raise InputError(
                f"{where} lacks the count of sizes that its first line announces; "
                f"get the whole file, or give {flag} if it is a bare list"
            )
        return read_bin_layout(layout, text, where, options)
    return _read_as("auto", text, where, options, is_unmarked_utf8)


def _read_by_shape(
    text: str, where: str, options: ReadOptions, is_unmarked_utf8: bool
) -> list[Instance]:
    """Reads a benchmark file in the layout that its shape suggests.

    It tries a layout of lines first. The others must have just the numbers that they announce.
    """
    refusal = None
    if layout := detect_layout(text):
        try:
            return read_layout(layout, text, where, options)
        except InputError as error:
            refusal = error
    fitting, likely = counted_kinds(text)
    if is_orlib(text):
        try:
            instances = read_orlib(text, where, options)
        except InputError as error:
            refusal = error
            if fills_orlib(text) and not fitting:
                raise
        else:
            if fitting or likely:
                problem = f"it is read as orlib, but could be {(fitting or likely)[0]}"
                report([Doubt(problem, "choose with --format")], where)
            return instances
    if len(fitting) > 1:
        raise InputError(f"{where} could be {' or '.join(fitting)}; choose with --format")
    if fitting and likely and fitting[0] not in likely:
        raise InputError(
            f"{where} could be {fitting[0]}, or {likely[0]} and cut short; choose with --format"
        )
    if fitting or likely:
        return read_kind((fitting or likely)[0], text, where, options)
    if refusal:
        raise refusal
    return _read_as("auto", text, where, options, is_unmarked_utf8)


def _read_as(
    kind: str, text: str, where: str, options: ReadOptions, is_unmarked_utf8: bool
) -> list[Instance]:
    if kind in LAYOUTS:
        return read_layout(kind, text, where, options)
    if kind == "orlib":
        return read_orlib(text, where, options)

    from ksa.formats.files.delimited import read_delimited

    try:
        return [read_delimited(text, where, options, for_spreadsheet=not is_unmarked_utf8)]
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
