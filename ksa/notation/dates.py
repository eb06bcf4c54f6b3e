"""This module reads dates as exports write them, and never swaps a day and a month in silence."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from ksa.notation import vocabulary
from ksa.notation.words import folded

ORDERS = ("dmy", "mdy", "ymd")

_TIME = (
    r"(?:(?:t|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)? ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?)?"
)
_DAY, _MONTH = r"(?P<d>\d\d?)(?:st|nd|rd|th|er|\.)?", r"(?P<name>[a-z]{3,10})\.?"
_SHAPES = [
    re.compile(shape + _TIME, re.ASCII)
    for shape in (
        r"(?P<y>\d{4})(?P<mark>[-/.])(?P<m>\d\d?)(?P=mark)(?P<d>\d\d?)",
        r"(?P<a>\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)(?P=mark)(?P<c>\d{4}|\d\d)",
        rf"{_DAY}(?: de |[-/ ])?{_MONTH}(?: de |,? |[-/])?(?P<y>\d{{4}}|\d\d)",
        rf"{_MONTH} {_DAY},? (?P<y>\d{{4}})",
    )
]
_MONTHS = {name: month for month, names in enumerate(vocabulary.MONTHS, 1) for name in names}
_LONGEST, _LAST_SHORT_YEAR = 50, 69


class Moment(NamedTuple):
    day: int  # as `date.toordinal` counts
    second: int | None  # of that day, as it is written, whatever its time zone


@lru_cache(maxsize=4096)
def readings(text: str) -> dict[str, Moment]:
    """Gives what a text means in each order that makes it a date. It is empty for other text."""
    text = " ".join(folded(text[: _LONGEST + 1]).split())
    shape = next(filter(None, (shape.fullmatch(text) for shape in _SHAPES)), None)
    if shape is None:
        return {}
    parts, found = shape.groupdict(""), {}
    for order in ORDERS:
        own = parts
        if "a" in parts:
            own = dict(zip(order, (parts["a"], parts["b"], parts["c"]), strict=True))
        if (day := _day(own)) is not None:
            found[order] = Moment(day, _second(parts))
    return found


def is_date(text: str) -> bool:
    """Tells whether the text is a date, and not a version such as 1.2.10."""
    return bool(readings(text)) and not re.fullmatch(r"(\d\.\d\d?|\d\d\.\d)\.\d\d", text)


def looks_like_a_date(text: str) -> bool:
    """Tells whether the text has a date's shape, even if there is no such day."""
    return re.fullmatch(r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{2,4}", text) is not None


def possible_orders(texts: Iterable[str]) -> list[str]:
    """Gives the orders in which each of these texts is a date, if it is one at all."""
    possible = set(ORDERS)
    for text in texts:
        possible.intersection_update(readings(text) or ORDERS)
    return [order for order in ORDERS if order in possible]


def in_iso(day: int) -> str:
    return date.fromordinal(day).isoformat()


def _day(parts: dict[str, str]) -> int | None:
    year = int(parts["y"])
    if len(parts["y"]) == 2:
        year += 2000 if year <= _LAST_SHORT_YEAR else 1900
    month = _MONTHS.get(parts["name"], 0) if "name" in parts else int(parts["m"])
    try:
        return date(year, month, int(parts["d"])).toordinal() if parts["y"][1:] else None
    except ValueError:
        return None


def _second(parts: dict[str, str]) -> int | None:
    if not parts["hour"]:
        return None
    hour = int(parts["hour"])
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"] == "pm")
    return 3600 * hour + 60 * int(parts["minute"]) + int(parts["second"] or 0)
