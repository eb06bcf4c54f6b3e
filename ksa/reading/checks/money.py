"""This module keeps a budget in money from being set against a column that holds none."""

import re

from ksa.errors import InputError
from ksa.notation.spelling import spelled
from ksa.notation.units import is_a_unit, unit_of, unit_of_title
from ksa.notation.words import words_of
from ksa.table import Formatted, Table

_SAMPLED_CELLS = 20


def holds_money(table: Table, index: int) -> bool:
    """Tells whether a column shows a currency: in its title, its cells or their format."""
    cells = table.columns[index][:_SAMPLED_CELLS]
    texts = (f"1 {cell.label}" if isinstance(cell, Formatted) else cell for cell in cells)
    units = [found.unit for found in map(spelled, texts) if found]
    return any(unit.currency for unit in (*units, unit_of_title(table.header[index])))


def likelier_budget(table: Table) -> str | None:
    """Names a column of money without a role, if the weight is a measure such as days."""
    weight = table.roles.get("weight")
    if weight is None or holds_money(table, weight) or not _is_a_measure(table.header[weight]):
        return None
    free = (at for at in range(len(table.header)) if at not in table.roles.values())
    return next((table.header[at] for at in free if holds_money(table, at)), None)


def _is_a_measure(title: str) -> bool:
    """Tells whether a title has a word such as days or kg."""
    return any(is_a_unit(word) and unit_of(word).name for word in words_of(title))


def refuse_money_for_a_measure(table: Table, capacity: object, where: str) -> None:
    is_money = isinstance(capacity, str) and (found := spelled(capacity)) and found.unit.currency
    if is_money and (title := likelier_budget(table)):
        raise InputError(
            f"{where}: the capacity {capacity} is money, but {table.titles['weight']!r} is not; "
            f"name the column that it limits, as in --weight-column {title!r}"
        )


def is_the_same_money(stated: str, given: object) -> bool:
    """Tells whether a whole sum of money that the file states is plainly the one that was given."""
    sums = [spelled(re.sub(r"[.,]00(?!\d)", "", str(text))) for text in (stated, given)]
    if (
        not (sums[0] and sums[1] and sums[0].unit.currency)
        or sums[0].unit.power != sums[1].unit.power
    ):
        return False
    whole = [re.sub(r"[,. ](?=\d{3})", "", own.digits) for own in sums if own]
    return whole[0] == whole[1] and sums[1].unit.currency in ("", sums[0].unit.currency)
