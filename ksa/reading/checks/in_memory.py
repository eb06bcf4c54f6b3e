"""These checks say where a table that is taken as it stands would mean more as a file."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ksa.model.model import Model
from ksa.model.rules.sums import Limit
from ksa.notation.doubts import Doubt
from ksa.notation.titles import meaning_of
from ksa.notation.totals import labelled_totals, summing_rows
from ksa.reading.columns import holds_numbers
from ksa.reading.options import NO_COLUMN
from ksa.table import Table, Typed

MOST_SHOWN = 5


def other_orders(columns: Any, **given: Any) -> Iterator[Doubt]:
    """Doubts where pandas would align columns by their index, since here only positions count."""
    if isinstance(columns, Mapping):
        given = {f"values of {title!r}": values for title, values in columns.items()} | given
    parts = {"columns": columns} | given
    indexes = {what: values.index for what, values in parts.items() if hasattr(values, "iloc")}
    first: Any = next(iter(indexes.values()), None)
    for what, index in indexes.items():
        if not index.equals(first) and set(index) == set(first):
            problem = f"the {what} are taken by position, but their index has another order"
            yield Doubt(problem, "take them all from one table")


def totals_among_the_items(
    model: Model, table: Table, names: Sequence[str] | None, frame: Any
) -> Iterator[Doubt]:
    """Doubts each row that can be chosen, though it is labelled as a total or sums the others."""
    labels = [names] if names else []
    if table.header and not any(isinstance(cell, Typed) for cell in table.columns[0][:1]):
        labels.append(table.columns[0])
    if hasattr(frame, "iloc") and frame.index.dtype.kind == "O":
        labels.append(list(map(str, frame.index)))
    rows = set(labelled_totals(labels))
    whole = (one.column for one in model.rules if isinstance(one, Limit) and one.items is None)
    other = next((c for c in whole if not np.array_equal(c.scaled, model.objective.scaled)), None)
    if other is not None and len(model):  # in one column alone, a sum is often chance
        rows.update(summing_rows([model.objective, other], model.copies, labels)[0])
    most = model.ranges()[1]
    for row in sorted(row for row in rows if most[row])[:MOST_SHOWN]:
        label = next((f" ({own[row]!r})" for own in reversed(labels) if own[row]), "")
        problem = f"the row at position {row}{label} looks like a total, but counts as an item"
        yield Doubt(problem, "use --totals skip, or --totals keep if it is an item")


def unread_copies(table: Table) -> Iterator[Doubt]:
    for title, cells in zip(table.header, table.columns, strict=True):
        meaning = meaning_of(title)
        if meaning and meaning.role == "quantity" and holds_numbers(cells) and set(cells) != {"1"}:
            problem = (
                f"each item is taken at most once, though in a file {title!r} gives its copies"
            )
            yield Doubt(
                problem, f"use --quantity-column {title!r}, or --quantity-column {NO_COLUMN}"
            )
