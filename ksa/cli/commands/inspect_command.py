"""This module defines the command `ksa inspect`."""

import io
from typing import Any

import click
from tabulate import tabulate

from ksa.cli import options
from ksa.formats.loading import Source
from ksa.formats.text import one_line, read_bytes
from ksa.notation.doubts import tell
from ksa.views.reading import ReadingView, readings_of

MOST_COLUMNS, MOST_ROWS, LONGEST_TEXT = 100, 20, 40

EXAMPLES = ("ksa inspect projects.csv", "ksa inspect cuts.csv --bin 2400")


@click.command(cls=options.Reading, examples=EXAMPLES)
@click.argument("source", metavar="INSTANCE")
@options.reading_any
def command(source: str, **values: Any) -> None:
    """Show how a file is read: its header, its columns, and the rows that are left out."""
    data = read_bytes(None, "standard input") if source == "-" else None

    def open_source() -> Source:
        return source if data is None else io.BytesIO(data)

    views = readings_of(open_source, options.take_read_options(values))
    for doubt in views[0].doubts:
        tell(doubt)
    click.echo("\n\n".join(map(describe, views)))


def describe(view: ReadingView) -> str:
    parts = {"header": [view.header] if view.header else []}
    if view.columns:
        rows = [(_short(title), *rest) for title, *rest in view.columns[:MOST_COLUMNS]]
        titles = "title", "holds", "used as", "to change that"
        grid = tabulate(rows, titles, tablefmt="plain", disable_numparse=True)
        parts["columns"] = [*grid.splitlines(), *_more(len(view.columns) - MOST_COLUMNS)]
        left_out = [
            f"{place} ({_short(start)}): {reason}; {cure}"
            for place, start, reason, cure in view.left_out[:MOST_ROWS]
        ]
        parts["left out"] = [*left_out, *_more(len(view.left_out) - MOST_ROWS)] or ["no row"]
    parts["capacity"] = [f"{view.capacity} (or --capacity)"] if view.capacity else []
    parts["to solve"] = [view.obstacle] if view.obstacle else []
    lines = [f"{view.name}: {view.items:,} item{'s' * (view.items != 1)}"]
    for key, texts in parts.items():
        lines += (f"  {'' if at else key:10}{text}" for at, text in enumerate(texts))
    return "\n".join(one_line(line).rstrip() for line in lines)


def _short(text: str) -> str:
    return one_line(text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 3]}...")


def _more(count: int) -> list[str]:
    return [f"... and {count:,} more"] * (count > 0)
