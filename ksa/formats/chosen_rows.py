"""The chosen items as CSV."""

import csv
import io
from collections.abc import Iterable

from ksa.formats.spelling import looks_numeric
from ksa.instance import Instance
from ksa.model.decimals import plain
from ksa.result import Result


def csv_text(rows: Iterable[Iterable[str]], delimiter: str = ",") -> str:
    """A spreadsheet would run a cell such as =1+1; an apostrophe before it keeps it text."""

    def guarded(cell: str) -> str:
        formula = cell.startswith(("=", "+", "-", "@", "\t", "\r")) and not looks_numeric(cell)
        return f"'{cell}" if formula else cell

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(guarded, row) for row in rows)
    return stream.getvalue()


def chosen_rows(instance: Instance, result: Result) -> str:
    """Rows of a table keep their columns, spelling and delimiter, so they open as the table did."""
    table = instance.source.table
    if table is None:
        columns = {"profit": instance.profits} | {
            c.name: c.coefficients for c in instance.constraints
        }
        rows = [[str(i), *(plain(column[i]) for column in columns.values())] for i in result.items]
        return csv_text([["item", *columns], *rows])

    header = list(table.header)
    rows = [[column[item] for column in table.columns] for item in result.items]
    if result.counts is not None:
        header.append("chosen")
        for row, count in zip(rows, result.counts, strict=True):
            row.append(str(count))
    text = csv_text([header, *rows], ";" if table.delimiter == ";" else ",")
    return "\ufeff" * (table.for_spreadsheet and not text.isascii()) + text
