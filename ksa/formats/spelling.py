"""Numbers as people write them: decimal commas, thousands separators and currency signs."""

import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from ksa.decimals import Column, Number, Place, number_of, parse_column
from ksa.errors import InputError, KsaWarning
from ksa.formats.options import ReadOptions
from ksa.table import Typed

_CURRENCY = (
    r"(?:[A-Z]{0,2}[$\u00a2-\u00a5\u20a0-\u20bf\uffe5]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK"
    r"|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|TRY|TL|RUB|kr\.?|z\u0142|K\u010d|Ft|Rs\.?|Fr\.)"
)
_DRESSED = (
    rf"(?P<sign>[-+]?)\s*(?P<before>{_CURRENCY})?\s*(?P<open>\()?(?P<inner>[-+]?)"
    rf"(?P<body>[\d.,](?:[\d.,'\u2019\s]*[\d.,])?(?:[eE][-+]?\d+)?)"
    rf"(?(open)\))(?P<trailing>-?)\s*(?P<after>{_CURRENCY})?"
)
_FULL_WIDTH = {ord(character) + 0xFEE0: character for character in "0123456789+-.,"}
_LOOK_ALIKES = {0x2212: "-", 0x2013: "-", **_FULL_WIDTH}
_LONGEST_CELL = 1000
_SIMPLE = r"[-+]?[0-9]*\.?[0-9]*"
_THOUSANDS_OR_DECIMALS = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"


class Cells(NamedTuple):
    texts: Sequence[str]
    place: Place
    is_money: bool = False  # which seldom has three decimals


def parse_columns(
    columns: Sequence[Cells], decimal: str | None, point_is_usual: bool
) -> tuple[list[Column], str | None]:
    """The columns, and their decimal mark if that is known. One mark holds for them all."""
    bare = [_undress(column) for column in columns]
    mark = decimal or _infer_mark(bare, point_is_usual)
    return [parse_column(_respell(cells, mark or "."), cells.place) for cells in bare], mark


def given_capacity(options: ReadOptions, file_mark: str | None) -> Number:
    """A plain number always does; other spellings follow --decimal."""
    value = options.capacity
    if not isinstance(value, str):
        return number_of(value, "the capacity")
    if re.fullmatch(_THOUSANDS_OR_DECIMALS, value.strip()):
        if not options.decimal and ("," in value or file_mark == ","):
            raise InputError(
                f"the capacity {value} could be thousands or decimals; write it without a separator"
            )
        if not options.decimal and value.strip().endswith("00"):
            message = f"the capacity {value} is read as decimals; for thousands, drop the point"
            warnings.warn(message, KsaWarning, stacklevel=2)
        mark = options.decimal
    else:
        mark = None
    cells = Cells([value.strip()], lambda _: "the capacity")
    return parse_columns([cells], mark, point_is_usual=True)[0][0].numbers()[0]


def looks_numeric(text: str) -> bool:
    return _bare(text) is not None


def _bare(text: str) -> tuple[str, str] | None:
    """(sign and digits, currency), or None for text."""
    text = text.translate(_LOOK_ALIKES).removeprefix("'").strip()
    bracketed = text.startswith("(") and text.endswith(")")
    if re.fullmatch(rf"{_CURRENCY}\s*-|-\s*{_CURRENCY}", text):
        text = text.replace("-", "0")  # an accountant's zero
    match = len(text) < _LONGEST_CELL and re.fullmatch(_DRESSED, text[1:-1] if bracketed else text)
    if not match:
        return None
    signs = match["sign"] + match["inner"] + match["trailing"]
    signs += "-" * (bracketed + bool(match["open"]))  # an accountant's minus
    if len(signs) > 1:
        return None
    return signs + match["body"], match["before"] or match["after"] or ""


def _undress(column: Cells) -> Cells:
    if not "".join(column.texts).encode().translate(None, b"0123456789.,"):
        return column
    texts, currency = [], ""
    for index, text in enumerate(column.texts):
        bare = None if isinstance(text, Typed) or re.fullmatch(_SIMPLE, text) else _bare(text)
        if bare and bare[1] and bare[1] != (currency := currency or bare[1]):
            raise InputError(
                f"{column.place(index)}: {bare[1]} follows {currency} in one column; "
                "convert them to one currency"
            )
        texts.append(bare[0] if bare else text)
    return Cells(texts, column.place, bool(currency))


def _pattern(mark: str) -> re.Pattern[str]:
    """Groups of three, or India's groups of two before the last."""
    groups = r"[,'\u2019\s]" if mark == "." else r"[.'\u2019\s]"
    grouped = rf"[1-9]\d{{0,2}}(?:{groups}\d{{3}})+|[1-9]\d?(?:{groups}\d\d)+{groups}\d{{3}}"
    return re.compile(rf"([-+]?)({grouped}|\d*)(?:[{mark}](\d*))?([eE][-+]?\d+)?")


def _infer_mark(columns: Sequence[Cells], point_is_usual: bool) -> str | None:
    point, comma = _pattern("."), _pattern(",")
    evidence: dict[str, str] = {}
    doubt = None
    for column in columns:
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
            elif as_point and not doubt and ("," in text or column.is_money or not point_is_usual):
                doubt = f"{column.place(index)}: {text}"
    if len(evidence) == 2:
        raise InputError(
            f"{evidence[',']} has a decimal comma, but {evidence['.']} a point; use one throughout"
        )
    if doubt and not evidence:
        raise InputError(
            f"{doubt} could be thousands or decimals; say which with --decimal . or --decimal ,"
        )
    return next(iter(evidence), None)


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
