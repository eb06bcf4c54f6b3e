"""This module compares a choice with one that the user has kept."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ksa.views.answer import AnswerView
from ksa.views.grid import Grid, Heading
from ksa.views.numbers import Figure, difference, signed

MOST_NAMES = 30


class Comparison(NamedTuple):
    totals: Grid
    added: str
    dropped: str
    unknown: int  # kept rows that are no items now


def _lines(view: AnswerView) -> Sequence[int]:
    """Gives what tells items apart even where a changed option leaves other rows out."""
    table = view.instance.source.table
    return table.lines if table else range(len(view.instance))


def as_kept(view: AnswerView) -> dict[str, str]:
    """Gives the copies of each chosen line, as text, since JavaScript would round large numbers."""
    lines = _lines(view)
    return {str(lines[item]): str(view.counts[item]) for item in view.result.items}


def compared(view: AnswerView, kept: Any) -> Comparison | None:
    if not isinstance(kept, dict):
        return None
    counts = np.array([_copies(kept.get(str(line))) for line in _lines(view)], np.int64)
    sums = zip(view.items.columns, *map(view.items.totals, (counts, view.counts)), strict=True)
    rows = [
        [column.heading.title, then, now, signed(difference(now.number, then.number), column.show)]
        for column, then, now in sums
        if isinstance(then, Figure) and isinstance(now, Figure)
    ]
    headings = Heading("Total"), *(Heading(title, True) for title in ("Kept", "Now", "Change"))
    added, dropped = view.items.labels.swap(view.counts - counts, MOST_NAMES)
    return Comparison(
        Grid(headings, rows), added, dropped, len(kept) - int(np.count_nonzero(counts))
    )


def _copies(text: Any) -> int:
    is_whole = isinstance(text, str) and re.fullmatch(r"-?[0-9]{1,18}", text)
    return int(text) if is_whole else 0
