"""These functions check what callers pass to the solvers."""

import math
import operator
from threading import Event
from typing import Any

from ksa.errors import InputError
from ksa.instance import Instance
from ksa.model.choices import Choice, choice_of
from ksa.model.model import Model
from ksa.result import items_of

MOST_WORKERS = 4096


def checked_instance(instance: Any) -> Instance:
    if not isinstance(instance, Instance):
        raise InputError("that is not an Instance; make one with ksa.load or ksa.Instance")
    return instance


def checked_choosing(instance: Any) -> Instance:
    """Refuses a model of bins, for a question that is about which items are chosen."""
    if (own := checked_instance(instance)).model.bins:
        raise InputError(
            f"{own.name} places every item, and leaves no choice; use ksa pack or ksa split"
        )
    return own


def whole_number(value: Any, what: str, least: int, most: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        number = least - 1
    if not least <= number <= most:
        raise InputError(f"{what} cannot be {value}; use a whole number from {least} to {most:,}")
    return number


def positive_number(value: Any, what: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 < number < math.inf:
        raise InputError(f"{what} cannot be {value}; use a finite number above 0")
    return number


def seconds_of(time_limit: Any) -> float:
    return math.inf if time_limit is None else positive_number(time_limit, "the time limit")


def checked_event(stop: Any) -> Event | None:
    if stop is not None and not callable(getattr(stop, "is_set", None)):
        raise InputError(f"stop cannot be {stop!r}; give a threading.Event, and set it to stop")
    event: Event | None = stop
    return event


def start_choice(model: Model, start: Any) -> Choice:
    try:
        return choice_of(model, items_of(start))
    except InputError as error:
        raise InputError(f"in the start, {error}") from None
