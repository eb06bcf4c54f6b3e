"""This module turns columns of cells into exact numbers.

There is one decimal mark for all columns, and one unit for each.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, Place, parse_column
from ksa.notation.sizes.columns import Sizes, written_sizes
from ksa.notation.sizes.scales import DECIMAL_BYTES
from ksa.notation.sizes.style import Notation
from ksa.notation.spelling import Spelled, looks_numeric, spelled
from ksa.notation.units import COMMA_GROUPED, Unit, same_currency, unit_of_title
from ksa.table import Fault, Formatted, Typed

_SIMPLE = re.compile(r"[-+]?[0-9]*\.?[0-9]*")
_SAMPLE_ROWS = 50
_FAR_SMALLER = 100
_IN_FULL, _MONEY_IN_FULL = 10_000, 100  # from there on, a number is plainly written out


RowDoubt = tuple[Sequence[int], str, str]  # the rows, the problem and the cure


class Cells(NamedTuple):
    texts: Sequence[str]
    place: Place
    hint: str = ""  # a further cure for any error in this column
    whole: Sequence[str] = ()  # the column, if the texts are only some of its rows
    title: str = ""


class Amounts(NamedTuple):
    column: Column
    unit: Unit = Unit()  # with the power that every cell has, which the numbers include
    has_multipliers: bool = False
    unitless: Sequence[int] = ()  # the rows that lack the others' unit
    unscaled: Sequence[int] = ()  # and those that seem to lack the others' multiplier
    sides: tuple[str, ...] = ()  # the marks CR and DR that the column has
    minus_side: str = ""  # the one of them that is read as a minus
    notation: Notation | None = None  # where the cells were brought to one unit


class _Undressed(NamedTuple):
    cells: Cells
    unit: Unit = Unit()
    powers: Sequence[int] = ()
    unitless: Sequence[int] = ()
    sides: tuple[str, ...] = ()
    minus_side: str = ""
    sizes: Sizes | None = None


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
    for cells, unit, powers, unitless, sides, minus_side, sizes in bare:
        with hinting(cells):
            texts = _respell(cells, mark or ".")
            if any(powers):
                texts = [f"{t}e{p}" if p else t for t, p in zip(texts, powers, strict=True)]
            column = parse_column(texts, cells.place)
        if sizes:
            column, notation = sizes.read(column, mark)
            own = Unit(notation.unit if notation.parts else "")
            parsed.append(Amounts(column, own, unitless=sizes.unitless, notation=notation))
            continue
        unscaled = _unscaled(column, powers, unit)
        parsed.append(Amounts(column, unit, any(powers), unitless, unscaled, sides, minus_side))
    return parsed, mark


def doubts_about(amounts: Amounts, title: str, cells: Sequence[str]) -> Iterator[RowDoubt]:
    """Yields what was guessed in reading a column's cells, with the rows where that was so."""
    titled = unit_of_title(title).name if amounts.unitless else ""
    if (notation := amounts.notation) and amounts.unitless:
        yield (
            amounts.unitless,
            f"read as {notation.bare}, like the rest of {title!r}",
            "add the unit",
        )
    elif titled and titled != amounts.unit.name:
        rows: Sequence[int] = [n for n, cell in enumerate(cells) if re.search(r"[^\W\d]", cell)]
        yield (
            rows,
            f"{cells[rows[0]]} is read as that many {titled}, as {title!r} says",
            "convert it",
        )
    elif rows := amounts.unitless:
        yield rows, f"read as {amounts.unit.name}, like the rest of {title!r}", "add the unit"
    if notation and notation.has_decimal_bytes:
        yield (), f"in {title!r}, {DECIMAL_BYTES[0]}", DECIMAL_BYTES[1]
    if rows := amounts.unscaled:
        problem = f"{cells[rows[0]]} is read as it stands, though other cells of {title!r} have"
        yield rows, f"{problem} a multiplier such as k or M", "add its own, or write all in digits"
    if isinstance(next(iter(cells), ""), Typed):
        labels = {c.label: n for n, c in enumerate(cells) if isinstance(c, Formatted) and c.label}
        if len(labels) > 1:
            problem = f"{title!r} is shown in {' and '.join(labels)}, which only its format says"
            yield (
                sorted(labels.values()),
                f"{problem} and which does not count",
                "put it in the cells",
            )
    if amounts.sides:
        kinds = [*amounts.sides, "those without a mark"]
        plus = next(kind for kind in kinds if kind != amounts.minus_side)
        minus = f", and {amounts.minus_side} as negative" * bool(amounts.minus_side)
        problem = f"among the amounts in {title!r}, {plus} count as positive{minus}"
        yield (), problem, f"for the other signs, write -{title} in the rule or goal"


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
    sides, minus_side = _sides(cells)
    if not "".join(cells.texts).encode().translate(None, b"0123456789.,"):
        return _Undressed(cells, sides=sides, minus_side=minus_side)
    if sizes := written_sizes(cells.texts, cells.title, cells.place):
        return _Undressed(Cells(sizes.digits, sizes.place, cells.hint), sizes=sizes)
    found, spelled_once = dict[int, Spelled](), cache(spelled)
    for index, text in enumerate(cells.texts):
        if isinstance(text, Fault):
            raise InputError(
                f"{cells.place(index)}: {text} is no number; "
                "mend or recalculate it in a spreadsheet, and save"
            )
        if not (isinstance(text, Typed) or _SIMPLE.fullmatch(text)) and (
            parts := spelled_once(text)
        ):
            is_negative = parts.side and parts.side == minus_side
            found[index] = parts._replace(digits=f"-{parts.digits}") if is_negative else parts
    if any(parts.unit.power for parts in found.values()):  # beside 900k, 1.2m is a million
        for index, (digits, unit, _) in found.items():
            found[index] = Spelled(digits, unit.as_multiplier() if unit.name == "m" else unit)

    named = {index for index, parts in found.items() if parts.unit.name}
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
    rest = unit, powers, unitless if unit.name else (), sides, minus_side
    return _Undressed(cells._replace(texts=texts), *rest)


def has_sides(texts: Sequence[str]) -> bool:
    """Tells quickly whether a column may have marks of credit and debit."""
    return re.search("[cCdD][rRbB]", "".join(texts)) is not None


def _sides(cells: Cells) -> tuple[tuple[str, ...], str]:
    """Gives the marks of credit and debit in the whole column, and the one that means a minus.

    A statement that marks both makes its debits negative. One that marks only the exceptions, as a
    credit card's does, makes those negative.
    """
    if not has_sides(whole := cells.whole or cells.texts):
        return (), ""
    found = {text: parts for text in dict.fromkeys(whole) if (parts := spelled(text))}
    sides = tuple(sorted({parts.side for parts in found.values()} - {""}))
    bare = {text for text, parts in found.items() if not parts.side and re.search("[1-9]", text)}
    if len(sides) < 2:
        return sides, sides[0] if sides and bare else ""
    for index, text in enumerate(cells.texts):
        if text in bare:
            raise InputError(
                f"{cells.place(index)}: {text} stands among amounts marked CR and DR; mark it too"
            )
    return sides, "DR"


def _unscaled(column: Column, powers: Sequence[int], unit: Unit) -> list[int]:
    """Finds the bare numbers that are tiny beside those with a multiplier, as 0.9 beside 1.2M."""
    if not any(powers):
        return []
    sizes, is_bare = abs(column.scaled), np.equal(powers, 0)
    scaled = sizes[~is_bare & (sizes > 0)]
    in_full = column.floor(_MONEY_IN_FULL if unit.currency else _IN_FULL)
    least = min(int(scaled.min()) // _FAR_SMALLER, in_full) if len(scaled) else 0
    return np.flatnonzero(is_bare & (sizes > 0) & (sizes < least)).tolist()


def _shared_unit(found: dict[int, Spelled], place: Place) -> Unit:
    name = currency = ""
    for index, (_, unit, _) in found.items():
        name, currency = name or unit.name, currency or unit.currency
        if unit.currency not in ("", currency) and not _interchangeable(unit.currency, currency):
            raise InputError(
                f"{place(index)}: {unit.currency} follows {currency} in one column; "
                "convert them to one currency"
            )
        if {unit.name, name} in ({"c", "d"}, {"h", "s"}):
            raise InputError(
                f"{place(index)}: {unit.name} follows {name} in one column; convert them to one "
                "unit, or if they mark credits and debits, write CR and DR"
            )
        if unit.name not in ("", name):
            raise InputError(
                f"{place(index)}: {unit.name} follows {name} in one column; "
                "convert them to one unit"
            )
    return Unit(name, currency, is_known=all(parts.unit.is_known for parts in found.values()))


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
    doubt, is_grouped = None, False
    for column, unit, *_ in columns:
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
            elif as_point and "," in text and point_is_usual and unit.currency in COMMA_GROUPED:
                is_grouped = True
            # Money seldom has three decimals.
            elif as_point and not doubt and ("," in text or unit.currency or not point_is_usual):
                doubt = f"{column.place(index)}: {text}"
    if len(evidence) == 2:
        raise InputError(
            f"{evidence[',']} has a decimal comma, but {evidence['.']} a point; use one throughout"
        )
    if is_grouped and not (evidence or doubt):
        return "."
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
