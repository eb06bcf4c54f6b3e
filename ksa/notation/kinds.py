"""This module works out what a column holds, from its title and its cells together."""

import re
from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ksa.notation import vocabulary
from ksa.notation.dates import is_date
from ksa.notation.spelling import is_amount, is_placeholder, looks_numeric
from ksa.notation.titles import meaning_of
from ksa.notation.unit_columns import holds_units
from ksa.notation.words import among, any_among, words_of
from ksa.table import Blank, Table, Typed

_SAMPLE_ROWS, _COMPARED_ROWS = 100, 5000
_NEARLY_ALL, _MOST_SIDES = 0.9, 8
_COMPACT_DATE = re.compile(r"(19[7-9]|20[0-9])[0-9](0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])")
_CODE = re.compile(r"#?[^\W_]*[-_/.#]?[^\W_]*[-_/.]?\d+[A-Za-z]?")
_ANSWERS = vocabulary.YES | vocabulary.NO


class Kind(str, Enum):
    IDENTIFIER = "identifier"
    NAME = "name"
    DATE = "date"
    AMOUNT = "amount"
    UNIT = "unit"
    LIST = "list"
    FLAG = "flag"
    TEXT = "text"  # that repeats, as a team's name does
    EMPTY = "empty"


class Profile(NamedTuple):
    kind: Kind
    variety: float  # the different values, as a share of the cells that are filled
    is_numeric: bool = False

    @property
    def tells_rows_apart(self) -> bool:
        return self.variety >= _NEARLY_ALL


def profile_of(table: Table, index: int) -> Profile:
    title, head = table.header[index], table.columns[index][:_COMPARED_ROWS]
    values = [cell for cell in dict.fromkeys(head) if cell and not isinstance(cell, Blank)]
    if not values:
        return Profile(Kind.EMPTY, 0)
    variety, sample = len(values) / (len(head) - head.count("")), values[:_SAMPLE_ROWS]
    if index in table.link_columns:
        return Profile(Kind.LIST, variety)
    if holds_dates(head):
        return Profile(Kind.DATE, variety)
    words = [cell for cell in sample if not (isinstance(cell, Typed) or is_amount(cell))]
    gaps = set(filter(is_placeholder, words))
    numbers, sample = len(sample) - len(words), [c for c in sample if c not in gaps] or sample
    if 2 * numbers > len(sample):
        is_numeric = isinstance(sample[0], Typed) or looks_numeric(sample[0])
        is_numbering = variety >= _NEARLY_ALL and _numbers_the_rows(title, index, sample)
        if is_numeric or not _is_titled_as_names(title):  # as 4K and 8K may be
            return Profile(Kind.IDENTIFIER if is_numbering else Kind.AMOUNT, variety, True)
    return Profile(_kind_of_text(table, index, sample, variety), variety)


def holds_dates(cells: Sequence[str]) -> bool:
    sample = [cell for cell in cells[:_SAMPLE_ROWS] if cell and not isinstance(cell, Typed)]
    if not sample:  # as where only the latest invoices have been paid
        sample = [cell for cell in [next(filter(None, cells), "")] if not isinstance(cell, Typed)]
    sample = [cell for cell in sample if re.search(r"\d", cell)]
    return any(map(is_date, sample[:3])) and 2 * sum(map(is_date, sample)) > len(sample)


def sides_in(cells: Sequence[str]) -> tuple[str, str] | None:
    """Gives a column's two values that stand for plus and minus, as credit and debit do.

    The first is empty where only the exceptions are marked.
    """
    if len(values := set(cells[:_COMPARED_ROWS])) > _MOST_SIDES:
        return None
    spellings = {value.casefold().rstrip("."): value for value in values if value}
    for plus, minus in vocabulary.SIDES:
        may_have_others = len(minus) > 1 and minus.isalpha()  # unlike C and D, which may be grades
        if {plus, minus} <= spellings.keys() and (len(spellings) == 2 or may_have_others):
            return spellings[plus], spellings[minus]
    if "" in values and len(spellings) == 1 and spellings.keys() <= vocabulary.LONE_SIDES:
        return "", max(values)
    return None


def holds_compact_dates(cells: Sequence[str]) -> bool:
    """Tells whether a column's numbers all look like 20310430."""
    sample = [cell for cell in cells[:_SAMPLE_ROWS] if cell and not isinstance(cell, Blank)]
    return bool(sample) and all(map(_COMPACT_DATE.fullmatch, sample))


def _kind_of_text(table: Table, index: int, sample: list[str], variety: float) -> Kind:
    title = table.header[index]
    if holds_units(title, table.columns[index]):
        return Kind.UNIT
    if {cell.casefold() for cell in sample} <= _ANSWERS or sides_in(sample):
        return Kind.FLAG
    if title.casefold() in vocabulary.LISTS or len(table.repeats_of(index)) > 1:
        return Kind.LIST
    if any_among(words_of(title)[:1], vocabulary.LINKS) and not _is_titled_as_ids(title):
        return Kind.LIST
    if variety >= _NEARLY_ALL and (_is_titled_as_ids(title) or all(map(_CODE.fullmatch, sample))):
        return Kind.IDENTIFIER
    is_listing = 3 * sum(bool(re.search(r"[;|]", cell)) for cell in sample) > len(sample)
    if is_listing and not _is_titled_as_names(title):
        return Kind.LIST
    return Kind.NAME if variety > 0.5 else Kind.TEXT


def _numbers_the_rows(title: str, index: int, sample: list[str]) -> bool:
    if title.casefold() in ("id", "wbs") and all(re.fullmatch(r"[0-9.]+", one) for one in sample):
        return True  # as an outline has 1.9 and 1.10
    if not all(re.fullmatch(r"[0-9]{1,30}(\.0?)?", cell) for cell in sample):
        return False
    if _is_titled_as_ids(title) or _is_titled_as_names(title):
        return True
    numbers = [int(cell.partition(".")[0]) for cell in sample]
    counts_up = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return counts_up and index == 0 and numbers[0] <= 1 and meaning_of(title) is None


def _is_titled_as_ids(title: str) -> bool:
    words = words_of(title)
    if "#" in title or not words:
        return "#" in title and not title.casefold().startswith("# of")
    is_a_document = len(words) == 1 and words[0] in vocabulary.DOCUMENTS
    return is_a_document or words[-1] in vocabulary.IDENTIFIERS


def _is_titled_as_names(title: str) -> bool:
    words = words_of(title)
    return len(words) == 1 and among(words[0], (*vocabulary.NAMES, *vocabulary.MORE_NAMES))
