"""This module reads tables in text: CSV and its relatives, Markdown, and aligned columns."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from ksa.errors import InputError
from ksa.formats.files.drawn_tables import aligned_rows, markdown_rows, without_rules
from ksa.formats.from_table import instance_from
from ksa.instance import Instance
from ksa.notation.sizes.terms import is_a_size
from ksa.reading.building import build_table
from ksa.reading.header import SEARCH_ROWS, find_header, head_of
from ksa.reading.options import ReadOptions
from ksa.reading.placement import across_the_columns
from ksa.table import Row

_DELIMITERS = "\t;,|"  # of equals the first wins, since a comma may be a decimal mark
_SAMPLE_CHARACTERS = 1 << 18
_MOST_CELLS, _CORNER_CHARACTERS = 20_000, 2000
_LONG_LINE = re.compile(rf"(?m)^.{{{2 * _MOST_CELLS},}}")


def read_delimited(text: str, where: str, options: ReadOptions, for_spreadsheet: bool) -> Instance:
    rows, delimiter = text_rows(text, where, options, continued := set[int]())
    traits = {"delimiter": delimiter, "for_spreadsheet": for_spreadsheet, "continued": continued}
    return instance_from(build_table(rows, where, options, **traits), where, options)


def text_rows(
    text: str, where: str, options: ReadOptions, continued: set[int]
) -> tuple[Iterable[Row], str]:
    """Splits a text into rows of cells, and gives the delimiter too.

    As the rows are read, `continued` receives the further lines of those that take several.
    """
    delimiter = options.delimiter or ("\t" if options.format == "tsv" else None)
    if hint := re.match(r'"?sep=(.)"?(?=\n)', text, re.IGNORECASE):  # Excel's own hint
        text, delimiter = text[hint.end() :], delimiter or hint[1]
    if _LONG_LINE.search(text):
        delimiter = _delimiter_of_wide(text, where, options, delimiter)
    rows: Iterable[Row] | None = markdown_rows(text) if delimiter in (None, "|") else None
    if rows is not None:
        delimiter = ","
    else:
        text = without_rules(text)
        if "\xa0\xa0" in text[:_SAMPLE_CHARACTERS]:  # as a web page or a mail aligns columns
            text = text.replace("\xa0", " ")
        if options.places_all and not delimiter and _is_one_column(text):
            delimiter = "\t"
        delimiter = delimiter or _likely_delimiter(text[:_SAMPLE_CHARACTERS], options)
        rows = aligned_rows(text, options) if delimiter == " " else None
        rows = rows or _rows(text, where, delimiter, continued)
    return rows, delimiter


def _is_one_column(text: str) -> bool:
    """Tells whether each line is one size, such as 10 1/2, which a space must not split."""
    filled = filter(str.strip, text[:_SAMPLE_CHARACTERS].split("\n"))
    first, lines = next(filled, ""), list(islice(filled, SEARCH_ROWS))
    has_pairs = any(re.fullmatch(r"\s*[\d.,]+\s+[\d.,]+\s*", line) for line in lines)
    is_split = has_pairs or any(mark in first for mark in _DELIMITERS)
    return not is_split and 2 * sum(is_a_size(line.strip()) for line in lines) >= len(lines)


def _rows(text: str, where: str, delimiter: str, continued: set[int]) -> Iterator[Row]:
    if delimiter == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line or (cells and cells[-1].endswith("\n")):
                _check_quotes(cells, f"{where}, line {line}", delimiter)
                continued.update(range(line + 1, reader.line_num + 1))
            yield line, list(map(str.strip, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{where}, line {line}: a cell never ends; close its quote") from None


def _check_quotes(cells: list[str], place: str, delimiter: str) -> None:
    """Refuses a quote that was left open.

    Such a quote swallows the rows after it, which then look like lines of one cell.
    """
    for number, cell in enumerate(cells, start=1):
        later_lines = cell.split("\n")[1:]
        row_like = rf"{re.escape(delimiter)}\s*[-\d.,]+\s*({re.escape(delimiter)}|$)"
        if any(
            line.count(delimiter) >= len(cells) - 1 and re.search(row_like, line)
            for line in later_lines
        ):
            raise InputError(f"{place}, column {number}: a quote swallows later rows; close it")


def _delimiter_of_wide(text: str, where: str, options: ReadOptions, given: str | None) -> str:
    """Gives the delimiter of a text with very long lines, which it learns from their starts.

    Only a table whose items run across the columns may have more cells in a line than a sheet has.
    """
    lines = islice(re.finditer(r".*\n?", text), SEARCH_ROWS)
    corner = "\n".join(line[0][:_CORNER_CHARACTERS].rstrip("\n") for line in lines)
    delimiter = given or _likely_delimiter(corner, options)
    for line in _LONG_LINE.finditer(text):
        if line[0].rstrip(delimiter).count(delimiter) >= _MOST_CELLS:
            with suppress(InputError):
                rows = head_of(_rows(corner.replace('"', ""), where, delimiter, set()))
                if rows and across_the_columns(rows, options):
                    break
            number = text.count("\n", 0, line.start()) + 1
            raise InputError(
                f"{where}, line {number}: it has over {_MOST_CELLS:,} cells; "
                "give each item a line of its own"
            )
    return delimiter


def _likely_delimiter(sample: str, options: ReadOptions) -> str:
    def merit(delimiter: str) -> tuple[bool, float, int]:
        head: list[Row] = []
        with suppress(InputError):
            filled = (row for row in _rows(sample, "", delimiter, set()) if any(row[1]))
            head.extend(islice(filled, SEARCH_ROWS))
        score, index = find_header(head, options) if options.header else (0, 0)
        widths = [len(cells) for _, cells in head[index:]]
        split = sum(width > 1 for width in widths)
        return score == 2 and split > 0, split / max(len(widths), 1), score

    best = max(_DELIMITERS, key=merit)
    is_named, share, _ = merit(best)
    if (is_named and share > 0.5) or merit(" ") <= merit(best):
        return best
    return " " if share <= 0.5 or merit(" ")[0] else best
