"""This module reads the JSON forms of several constraints.

The weights are a row for each capacity, or a list in each item.
"""

from dataclasses import replace
from itertools import count
from typing import Any

from ksa.errors import InputError
from ksa.formats.files.json_tables import cell_of
from ksa.instance import Instance
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import check_rows
from ksa.notation.amounts import Cells, parse_columns
from ksa.reading.options import ReadOptions

_KEYS = "weights", "weight"


def take_further_rows(document: dict[str, Any], where: str) -> list[list[Any]]:
    """Takes all rows of weights but the first out of the document, and gives them.

    The first stays, as if it were the only one.
    """
    for key, value in document.items():
        if not (isinstance(value, list) and value):
            continue
        if key.casefold() in _KEYS and all(isinstance(row, list) for row in value):
            check_rows(len(value), where)
            _check_lengths(value, f"{where}: the rows of {key!r}")
            document[key] = value[0]
            return value[1:]
        if all(isinstance(item, dict) for item in value):
            for inner in (name for name in value[0] if name.casefold() in _KEYS):
                if isinstance(value[0][inner], list) and value[0][inner]:
                    lists = [item.get(inner) for item in value]
                    _check_lengths(lists, f"{where}: the items' {inner!r}")
                    check_rows(len(lists[0]), where)
                    document[key] = [{**item, inner: item[inner][0]} for item in value]
                    return [list(row) for row in zip(*lists, strict=True)][1:]
    return []


def add_further_rows(
    instance: Instance, rows: list[list[Any]], limits: list[Any], where: str, options: ReadOptions
) -> None:
    lines = instance.source.table.lines if instance.source.table else ()

    def constraint(number: int, row: list[Any], limit: Any) -> Constraint:
        place = f"{where}, row {number} of the weights"
        cells = (
            Cells(
                [cell_of(row[line - 1]) for line in lines], lambda i: f"{place}, item {lines[i]}"
            ),
            Cells([cell_of(limit)], lambda _: f"{place}, capacity"),
        )
        (weights, capacity), _ = parse_columns(cells, options.decimal, point_is_usual=True)
        if capacity.unit.name not in ("", weights.unit.name):
            raise InputError(f"{place}: the capacity and the weights differ in unit; use one")
        limit = capacity.column.numbers()[0]
        return Constraint(f"weight {number}", weights.column, "<=", limit, len(lines))

    first = replace(instance.model.constraints[0], name="weight 1")
    further = map(constraint, count(2), rows, limits)
    instance.model = replace(instance.model, rules=(first, *further))


def _check_lengths(lists: list[Any], what: str) -> None:
    lengths = sorted({len(entry) if isinstance(entry, list) else 1 for entry in lists})
    if len(lengths) > 1 or not all(isinstance(entry, list) for entry in lists):
        found = " and ".join(map(str, lengths[:2]))
        raise InputError(f"{what} have {found} numbers; give each a list of the same length")
