"""This module turns columns of cells into exact numbers.

There is one decimal mark for all columns, and one unit for each.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ksa.errors import InputError
from ksa.model.decimals import Column, Place, parse_column
from ksa.notation.spelling import Spelled, looks_numeric, spelled
from ksa.notation.units import Unit, same_currency
from ksa.table import Fault, Typed

_SIMPLE = re.compile(r"[-+]?[0-9]*\.?[0-9]*")
_SAMPLE_ROWS = 50


class Cells(NamedTuple):
    texts: Sequence[str]
    place: Place
    hint: str = ""  # a further cure for any error in this column


class Amounts(NamedTuple):
    column: Column
    unit: Unit = (
        Unit()
    )  # its power is that of every cell, if they share one; the numbers include it
    has_multipliers: bool = False
    unitless: Sequence[int] = ()  # the rows that lack the others' unit


class _Undressed(NamedTuple):
    cells: Cells
    unit: Unit = Unit()
    powers: Sequence[int] = ()
    unitless: Sequence[int] = ()


def parse_columns(
    columns: Sequence[Cells], decimal: str | None, point_is_usual: bool, shown: str | None = None
) -> tuple[list[Amounts], str | None]:
    """Gives the columns as numbers, and their decimal mark if that is known.

    Other columns may have `shown` it.
    """
    bare = []
    for cells in columns:
        with hinting(cells):
            bare.append(_undress(cells))
    mark = decimal or _infer_mark(bare, point_is_usual, shown)
    parsed = []
    for cells, unit, powers, unitless in bare:
        with hinting(cells):
            texts = _respell(cells, mark or ".")
            if any(powers):
                texts = [f"{t}e{p}" if p else t for t, p in zip(texts, powers, strict=True)]
            column = parse_column(texts, cells.place)
        parsed.append(Amounts(column, unit, any(powers), unitless))
    return parsed, mark


def refuse_empty(cells: Cells) -> None:
    if "" in cells.texts:
        with hinting(cells):
            raise InputError(
                f"{cells.place(cells.texts.index(''))}: an empty cell is no number; put a number "
                "there, or give --empty zero or --empty skip"
            )


def mark_shown_by(columns: Iterable[Sequence[str]], mark: str) -> str | None:
    """Gives the mark, if some column of nothing but numbers has it before one or two decimals."""
    pattern = _pattern(mark)
    for texts in columns:
        sample = [text for text in texts[:_SAMPLE_ROWS] if text and not isinstance(text, Typed)]
        parts = list(map(spelled, sample)) if mark in "".join(sample) else []
        digits = [part.digits for part in parts if part and pattern.fullmatch(part.digits)]
        if len(digits) == len(parts) and any(re.search(rf"[{mark}]\d\d?$", own) for own in digits):
            return mark
    return None


@contextmanager
def hinting(cells: Cells) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{error}, or {cells.hint}" if cells.hint else str(error)) from None


def _undress(cells: Cells) -> _Undressed:
    if not "".join(cells.texts).encode().translate(None, b"0123456789.,"):
        return _Undressed(cells)
    found: dict[int, Spelled] = {}
    for index, text in enumerate(cells.texts):
        if isinstance(text, Fault):
            raise InputError(
                f"{cells.place(index)}: {text} is no number; "
                "mend or recalculate it in a spreadsheet, and save"
            )
        if not (isinstance(text, Typed) or _SIMPLE.fullmatch(text)) and (parts := spelled(text)):
            found[index] = parts
    if any(unit.power for _, unit in found.values()):  # beside 900k, 1.2m is a million
        for index, (digits, unit) in found.items():
            found[index] = Spelled(digits, unit.as_multiplier() if unit.name == "m" else unit)

    named = {index for index, (_, unit) in found.items() if unit.name}
    unitless = [
        index
        for index, text in enumerate(cells.texts if named else ())
        if index not in named and re.search("[1-9]", text)
    ]
    if unitless or len(named) == 1 < len(cells.texts):  # then "5 or so" has no unit
        found = {index: parts for index, parts in found.items() if parts.unit.is_known}
    unit = _shared_unit(found, cells.place)
    if unit.name and (
        scaled := [row for row in unitless if row in found and found[row].unit.power]
    ):
        raise InputError(
            f"{cells.place(scaled[0])}: {cells.texts[scaled[0]]} stands among amounts in "
            f"{unit.name}; convert them to one unit"
        )
    if unit.name == "%" and (bare := [row for row in unitless if spelled(cells.texts[row])]):
        raise InputError(
            f"{cells.place(bare[0])}: {cells.texts[bare[0]]} stands among percentages; "
            "write all with % or none"
        )
    texts, powers = list(cells.texts), [0] * len(cells.texts)
    for index, parts in found.items():
        texts[index], powers[index] = parts.digits, parts.unit.power
    unit = unit._replace(power=powers[0] if len(set(powers)) == 1 else 0)
    return _Undressed(cells._replace(texts=texts), unit, powers, unitless if unit.name else ())


def _shared_unit(found: dict[int, Spelled], place: Place) -> Unit:
    name = currency = ""
    for index, (_, unit) in found.items():
        name, currency = name or unit.name, currency or unit.currency
        if unit.currency not in ("", currency) and not _interchangeable(unit.currency, currency):
            raise InputError(
                f"{place(index)}: {unit.currency} follows {currency} in one column; "
                "convert them to one currency"
            )
        if unit.name not in ("", name):
            raise InputError(
                f"{place(index)}: {unit.name} follows {name} in one column; "
                "convert them to one unit"
            )
    return Unit(name, currency, is_known=all(unit.is_known for _, unit in found.values()))


def _interchangeable(first: str, second: str) -> bool:
    """Tells whether two currencies are surely one.

    A euro sign and EUR are; the dollars of two countries are not.
    """
    return same_currency(first, second) and not same_currency(first, "$")


def _pattern(mark: str) -> re.Pattern[str]:
    """Gives the pattern of a number with this decimal mark.

    Its digits may come in groups of three, or in India's groups of two before the last.
    """
    groups = r"[,'\u2019\s]" if mark == "." else r"[.'\u2019\s]"
    grouped = rf"[1-9]\d{{0,2}}(?:{groups}\d{{3}})+|[1-9]\d?(?:{groups}\d\d)+{groups}\d{{3}}"
    return re.compile(rf"([-+]?)({grouped}|\d*)(?:[{mark}](\d*))?([eE][-+]?\d+)?")


def _infer_mark(
    columns: Sequence[_Undressed], point_is_usual: bool, shown: str | None
) -> str | None:
    point, comma = _pattern("."), _pattern(",")
    evidence: dict[str, str] = {}
    doubt = None
    for column, unit, _, _ in columns:
        joined = "".join(column.texts)
        if "," not in joined and "." not in joined:
            continue
        for index, text in enumerate(column.texts):
            if isinstance(text, Typed) or not (
                "," in text or ("." in text and "." not in evidence)
            ):
                continue
            as_point, as_comma = bool(point.fullmatch(text)), bool(comma.fullmatch(text))
            if as_point != as_comma:
                if (mark := "." if as_point else ",") not in evidence:
                    evidence[mark] = f"{column.place(index)}: {text}"
            # Money seldom has three decimals.
            elif as_point and not doubt and ("," in text or unit.currency or not point_is_usual):
                doubt = f"{column.place(index)}: {text}"
    if len(evidence) == 2:
        raise InputError(
            f"{evidence[',']} has a decimal comma, but {evidence['.']} a point; use one throughout"
        )
    if doubt and not evidence and not shown:
        raise InputError(
            f"{doubt} could be thousands or decimals; say which with --decimal . or --decimal ,"
        )
    return next(iter(evidence), shown if doubt else None)


def _respell(column: Cells, mark: str) -> Sequence[str]:
    if not "".join(column.texts).encode().translate(None, b"0123456789-" + b"." * (mark == ".")):
        return column.texts
    pattern, texts = _pattern(mark), []
    for index, text in enumerate(column.texts):
        if isinstance(text, Typed):
            texts.append(str(text))
        elif match := pattern.fullmatch(text):
            sign, whole, fraction, power = match.groups("")
            digits = re.sub(r"\D", "", whole) + (f".{fraction}" if fraction else "")
            texts.append(sign + digits + power if digits else text)
        elif looks_numeric(text):
            raise InputError(
                f"{column.place(index)}: {text} is no number with the decimal mark '{mark}'; "
                "mend it, or set --decimal"
            )
        else:
            texts.append(text)
    return texts
