"""This module tells which items may share a bin under `--by`, and which stock is for them."""

from collections.abc import Sequence

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.stock import Materials
from ksa.notation.doubts import Doubt, report
from ksa.notation.words import words_of
from ksa.reading.bins.stock import WHERE, Stock
from ksa.reading.options import ReadOptions
from ksa.rules.lookup import Lookup
from ksa.rules.selecting import grouped
from ksa.rules.spellings import key_of, likenesses

Cells = tuple[str, ...]  # one for each title of --by


def materials_of(
    stock: Stock, lookup: Lookup, options: ReadOptions
) -> tuple[Materials | None, list[int | None]]:
    """Gives the items' materials, and for each kind of bin the only one that it takes, if any."""
    if not options.by:
        return None, [None] * len(stock.names)
    title, columns = (
        " and ".join(map(lookup.title, options.by)),
        list(map(lookup.texts, options.by)),
    )
    rows, of_items = lookup.present(np.arange(lookup.size)), np.zeros(lookup.size, np.int64)
    for own, cells in zip(options.by, columns, strict=True):
        if (empty := next((row for row in rows.tolist() if not cells[row]), None)) is not None:
            raise InputError(f"{lookup.place(empty)}: the item has no {own}; fill it in")
        if len(rows):
            grouped(own, rows, lookup, "--by")  # for its doubts about the spellings
    numbers, labels = dict[Cells, int](), list[str]()

    def number_of(cells: Cells) -> int:
        if (number := numbers.setdefault(tuple(map(key_of, cells)), len(labels))) == len(labels):
            labels.append(", ".join(cells))
        return number

    of_rows = list(zip(*([own[row] for row in rows.tolist()] for own in columns), strict=True))
    by_cells = {cells: number_of(cells) for cells in dict.fromkeys(of_rows)}
    of_items[rows] = [by_cells[cells] for cells in of_rows]
    if not stock.materials:
        _check_a_stock_for_all(title, labels, options)
        return Materials(title, labels, of_items), [None] * len(stock.names)
    used, taken = len(labels), list[int | None]()
    for name, cells in zip(stock.names, zip(*stock.materials, strict=True), strict=True):
        if any(cells) and not all(cells):
            raise InputError(f"in {WHERE}, {name!r} lacks a part of its {title}; fill it in")
        if not any(cells):
            report([Doubt(f"{name!r} has no {title}, so it takes any", "fill it in if not")], WHERE)
        taken.append(number_of(cells) if any(cells) else None)
    _doubt_other_spellings(title, labels[:used], labels[used:])
    return Materials(title, labels, of_items), taken


def _check_a_stock_for_all(title: str, labels: Sequence[str], options: ReadOptions) -> None:
    """Makes sure that a stock without the title does not name the materials in another way."""
    if options.bins is None:
        return
    keys = set(map(key_of, labels))
    for other, cells in zip(options.bins.header, options.bins.columns, strict=True):
        if keys.intersection(key_of(cell) for cell in cells if words_of(cell)):
            raise InputError(f"in {WHERE}, {other!r} seems to hold the {title}; give it that title")
    words = {word for cells in options.bins.columns for cell in cells for word in words_of(cell)}
    if named := next((label for label in labels if key_of(label) in words), None):
        problem = (
            f"it mentions {named!r}, but has no column {title!r}, so each kind takes any piece"
        )
        report([Doubt(problem, "add that column")], WHERE)


def _doubt_other_spellings(title: str, used: Sequence[str], others: Sequence[str]) -> None:
    like = likenesses(map(key_of, [*used, *others]))
    meant = {like[key_of(label)]: label for label in used}
    for label in others:
        if (similar := meant.get(like[key_of(label)])) is not None:
            problem = f"no piece has the {title} {label!r}, though some have {similar!r}"
            report([Doubt(problem, "if they are one, spell them alike")], WHERE)
