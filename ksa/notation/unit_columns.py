"""This module finds a column that gives each row's unit or currency, and the amounts it is for."""

import re
from collections.abc import Sequence

from ksa.notation import vocabulary
from ksa.notation.spelling import is_amount, spelled
from ksa.notation.titles import meaning_of
from ksa.notation.units import Unit, is_a_unit, same_currency, unit_of, unit_of_title
from ksa.notation.words import any_among, words_of
from ksa.table import Table

_SAMPLE_ROWS, _LONGEST_UNIT = 1000, 15
_NO_MONEY = frozenset().union(*vocabulary.MEASURES) - {"estimate"} | {"point", "score", "vote"}


def unit_in(cell: str) -> Unit:
    """Reads a cell of a column of units. One that is not known stands for itself."""
    if re.fullmatch("[A-Za-z]{3}", cell) and unit_of(cell.upper()).currency:
        cell = cell.upper()
    if not is_a_unit(cell):
        return Unit(cell.casefold(), is_known=False)
    unit = unit_of(cell)
    signs = {"EUR": "\u20ac", "GBP": "\u00a3", "USD": "$"}
    return unit._replace(currency=signs.get(unit.currency, unit.currency))


def is_in(cell: str, unit: Unit) -> bool:
    """Tells whether a cell of a column of units names this one."""
    own = unit_in(cell)
    if unit.currency:
        return bool(own.currency) and same_currency(own.currency, unit.currency)
    return own.name == unit.name


def holds_units(title: str, cells: Sequence[str]) -> bool:
    first = next(filter(None, cells), "")
    if not 0 < len(first) <= _LONGEST_UNIT or _has_a_number(first):
        return False
    words, values = words_of(title), set(cells[:_SAMPLE_ROWS]) - {""} or {first}
    if any_among(words, vocabulary.CURRENCY_TITLES):
        return all(len(value) <= _LONGEST_UNIT and not is_amount(value) for value in values)
    if any_among(words[-1:], vocabulary.UNIT_TITLES):  # a business unit is none
        return 2 * sum(unit_in(value).is_known for value in values) >= len(values)
    # Without such a title, S, M and L are sizes.
    if not unit_in(first).is_known or all(len(value) == 1 and value.isalpha() for value in values):
        return False
    if any(map(_has_a_number, values)) or not all(unit_in(value).is_known for value in values):
        return False
    units = list(map(unit_in, values))
    names = {unit.name for unit in units}
    is_one_measure = any(names <= known for known in vocabulary.MEASURES.values())
    is_money = all(unit.currency for unit in units)
    return (is_money or is_one_measure) and not any_among(words, vocabulary.NAMES)


def _has_a_number(cell: str) -> bool:
    """Tells whether a cell has a digit that is no power, as the 3 in m3 is."""
    return re.search(r"\d", re.sub(r"(?<=[a-z])[23]$", "", cell)) is not None


def unit_columns_of(table: Table, index: int) -> list[int]:
    """Gives the columns that may give the unit of this column's amounts, row by row."""
    columns = enumerate(zip(table.header, table.columns, strict=True))
    found = [at for at, column in columns if at != index and holds_units(*column)]
    found = [at for at in found if _describes(table, at, index)]
    words = set(words_of(table.header[index]))  # "Paid currency" outranks "Currency" for "Paid"
    return [at for at in found if words.intersection(words_of(table.header[at]))] or found


def common_unit(table: Table, index: int) -> Unit:
    """Gives the unit of a column's amounts, if another column states the same one in each row."""
    for other in unit_columns_of(table, index):
        units = set(map(unit_in, set(table.columns[other]) - {""}))
        if len(units) == 1 and (unit := units.pop()).is_known:
            return unit
    return Unit()


def _describes(table: Table, units: int, amounts: int) -> bool:
    title, words = table.header[amounts], words_of(table.header[amounts])
    own = spelled(next(filter(None, table.columns[amounts]), ""))
    stated = unit_of_title(title)
    if stated.name or stated.currency or (own and (own.unit.name or own.unit.currency)):
        return False
    generic = vocabulary.UNIT_TITLES | vocabulary.CURRENCY_TITLES | {"of", "code"}
    if named := set(words_of(table.header[units])) - generic:  # as in "Weight unit"
        titled = [i for i, t in enumerate(table.header) if i != units and named & set(words_of(t))]
        if titled:
            return amounts in titled
    found = list(map(unit_in, set(table.columns[units][:_SAMPLE_ROWS]) - {""}))
    is_money = any(unit.currency for unit in found) or any_among(
        words_of(table.header[units]), vocabulary.CURRENCY_TITLES
    )
    if is_money:
        meaning = meaning_of(title)
        is_a_count = meaning is not None and meaning.role == "quantity"
        return not (is_a_count or any_among(words, _NO_MONEY | vocabulary.CONVERTED))
    for titles, known in vocabulary.MEASURES.items():
        if any_among(words, titles) and any(unit.name in known for unit in found):
            return True
    return amounts == _nearest_amounts(table, units)


def _nearest_amounts(table: Table, units: int) -> int | None:
    """Gives the column of numbers that a unit follows, or else the first that follows it."""
    before, after = range(units - 1, -1, -1), range(units + 1, len(table.header))
    order = [*before[:1], *after[:1], *before[1:], *after[1:]]
    firsts = ((index, next(filter(None, table.columns[index]), "")) for index in order)
    return next((index for index, cell in firsts if is_amount(cell)), None)
