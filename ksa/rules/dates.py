"""This module lets conditions compare dates, and lets a goal ask for the oldest or the newest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, Integers
from ksa.model.sizes import Mask, Positions
from ksa.notation.dates import Moment, in_iso, possible_orders, readings
from ksa.notation.doubts import Doubt
from ksa.notation.spelling import is_placeholder
from ksa.rules.language.parts import (
    Amount,
    Comparison,
    Day,
    Operation,
    Restricted,
    Title,
    has_conditions,
    titles_in,
)
from ksa.rules.lookup import Lookup
from ksa.table import Blank

_SECONDS_A_DAY = 86_400
_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Dates(NamedTuple):
    days: Integers
    seconds: Integers | None  # of the day, if any cell tells the time
    is_there: Mask
    order: str | None  # if the cells depend on one
    doubt: Doubt | None


def dates_in(given: str, lookup: Lookup) -> Dates:
    dates = lookup.once(("dates", lookup.index(given)), lambda: _read(given, lookup))
    if dates.doubt:
        lookup.doubt(dates.doubt)
    return dates


def days_in(given: str, lookup: Lookup, rows: Positions | None) -> Column:
    dates, rows = dates_in(given, lookup), np.arange(lookup.size) if rows is None else rows
    if len(empty := rows[~dates.is_there[rows] & lookup.is_used(given)[rows]]):
        raise InputError(
            f"{lookup.place(int(empty[0]))}: {lookup.title(given)!r} has no date; "
            "fill it in, or exclude the row"
        )
    return Column(dates.days[rows])


def dates_added(amount: Amount | Day, lookup: Lookup) -> int:
    """Counts the dates that an amount adds, less those that it takes away."""
    if isinstance(amount, Title):
        return lookup.is_dated(amount.text)
    if isinstance(amount, Restricted):
        return dates_added(amount.amount, lookup)
    if not isinstance(amount, Operation):
        return isinstance(amount, Day)
    counts = [dates_added(part, lookup) for part in amount.parts]
    if amount.operator == "*" and any(counts):
        raise InputError("a date cannot be multiplied; use a difference, as in (Paid - Issued)")
    return -counts[0] if amount.operator == "-" else sum(counts)


def from_the_first_day(amount: Amount, days: Column, lookup: Lookup) -> Column:
    """Makes a goal of dates, by counting the days after the earliest of them."""
    title, *others = filter(lookup.is_dated, titles_in(amount))
    sign = dates_added(amount, lookup)
    if others or sign not in (1, -1) or has_conditions(amount):
        raise InputError("this adds up dates; use one date alone, or a difference of two")
    dates = dates_in(title, lookup)
    first = int(dates.days[dates.is_there].min())
    note = f"each date in {lookup.title(title)!r} counts as the days after {in_iso(first)}"
    lookup.notes.append(note)
    return Column(days.scaled - sign * first * 10**days.places, days.places)


def compares_dates(where: Comparison, lookup: Lookup) -> bool:
    """Tells whether a comparison involves dates, and refuses one of a date with a number."""
    if dates_added(where.amount, lookup) == dates_added(where.other, lookup):
        return any(map(lookup.is_dated, titles_in(where)))
    if isinstance(where.other, Day):
        titles = " or ".join(repr(lookup.title(title)) for title in titles_in(where.amount))
        raise InputError(
            f"{where.other.text} is a date, but {titles or 'the other side'} holds none; "
            "write the cells as in 2031-04-30, or compare with a number"
        )
    raise InputError("a date is compared with a number; write the date as in 2031-04-30")


def rows_with_dates(where: Comparison, lookup: Lookup, rows: Positions) -> Positions:
    for title in filter(lookup.is_dated, titles_in(where)):
        is_there = dates_in(title, lookup).is_there[rows]
        problem = f"no date in {lookup.title(title)!r}, so a comparison with it does not hold"
        lookup.report(Doubt(problem, "fill it in if it should"), rows[~is_there].tolist())
        rows = rows[is_there]
    return rows


def lead_of_one_date(where: Comparison, lookup: Lookup, rows: Positions) -> Integers | None:
    """Gives how far each row's date lies after the other, or None if that takes a formula.

    The time of day counts only if both sides have one, so all of a day is `<=` that day.
    """
    if not isinstance(where.amount, Title) or not isinstance(where.other, Title | Day):
        if isinstance(where.other, Day):
            raise InputError("only a column can be compared with a date; move the date instead")
        return None
    own = dates_in(where.amount.text, lookup)
    days: Integers | int
    seconds: Integers | int | None
    if isinstance(where.other, Day):
        days, seconds = _moment(where.other.text, own.order, lookup)
    else:
        days, seconds = dates_in(where.other.text, lookup)[:2]
    lead = own.days - days
    if own.seconds is not None and seconds is not None:
        lead = lead * _SECONDS_A_DAY + own.seconds - seconds
    return np.asarray(lead[rows])


def _moment(text: str, order_of_cells: str | None, lookup: Lookup) -> Moment:
    found = _usual(readings(text))
    if not found:
        raise InputError(f"there is no day {text}; write it as in 2031-04-30")
    if len(set(found.values())) == 1:
        return next(iter(found.values()))
    if lookup.table.date_order in found:
        return found[lookup.table.date_order]
    if order_of_cells not in found:
        either = " or ".join(in_iso(moment.day) for moment in found.values())
        raise InputError(f"the day and the month of {text} could be swapped; write {either}")
    meant = in_iso(found[order_of_cells].day)
    problem = f"{text} is read {_NAMES[order_of_cells]}, as the cells are"
    lookup.doubt(Doubt(problem, f"write {meant} to be sure"))
    return found[order_of_cells]


def _usual(found: dict[str, Moment]) -> dict[str, Moment]:
    """Drops the reading with a short year first, unless it is the only one."""
    return {order: moment for order, moment in found.items() if order != "ymd"} or found


def _read(given: str, lookup: Lookup) -> Dates:
    cells, title = lookup.texts(given), lookup.title(given)
    texts = [text for text in dict.fromkeys(cells) if not isinstance(text, Blank)]
    found = {text: readings(text) for text in texts}
    texts = [text for text in texts if found[text] or (text and not is_placeholder(text))]
    order, doubt = _order(title, texts, found, lookup)
    for text in (text for text in texts if (order or "dmy") not in found[text]):
        raise InputError(
            f"{lookup.place(cells.index(text))}: {text[:30]!r} is no date like the others in "
            f"{title!r}; write it as in 2031-04-30"
        )
    moments = {text: found[text][order or "dmy"] for text in texts}
    own = [moments.get(cell, Moment(0, None)) for cell in cells]
    days = np.array([moment.day for moment in own], dtype=np.int64)
    has_times = any(moment.second is not None for moment in moments.values())
    seconds = np.array([moment.second or 0 for moment in own], np.int64) if has_times else None
    return Dates(days, seconds, days > 0, order, doubt)


def _order(
    title: str, texts: Sequence[str], found: dict[str, dict[str, Moment]], lookup: Lookup
) -> tuple[str | None, Doubt | None]:
    """Gives the order of a column's days, months and years, from all that the table shows of it."""
    depends = [
        text for text in texts if 0 < len(found[text]) < 3 or len({*found[text].values()}) > 1
    ]
    if not depends or lookup.table.date_order:
        return lookup.table.date_order if depends else None, None
    possible = possible_orders(depends)
    if not possible:
        raise InputError(f"{title!r} has both the day and the month first; write all as 2031-04-30")
    orders = [order for order in possible if order != "ymd"] or possible
    if len(orders) > 1:
        others = (
            cell for cells in lookup.table.columns for cell in cells[:1000] if cell[:1].isdigit()
        )
        shown = possible_orders(others)
        orders = [order for order in orders if order in shown] or orders
    unsure = next((t for t in depends if len({found[t][order] for order in orders}) > 1), None)
    if unsure and "." not in unsure[:3]:
        raise InputError(
            f"the day and the month in {title!r} could be swapped, as in {unsure}; "
            "say which comes first with --dates dmy or --dates mdy"
        )
    if unsure or ("ymd" in possible and orders[0] != "ymd" and "-" in depends[0][:3]):
        example = unsure or depends[0]
        problem = f"{example} in {title!r} is read as {in_iso(found[example][orders[0]].day)}"
        return orders[0], Doubt(problem, f"confirm or change that with --dates {orders[0]}")
    return orders[0], None
