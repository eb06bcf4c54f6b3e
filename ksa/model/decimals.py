"""The user's decimals become scaled integers here, once, and come back here."""

import re
import struct
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from operator import countOf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError

Number = int | Decimal
Integers = NDArray[Any]  # int64, or Python ints where 64 bits might not hold a sum
Place = Callable[[int], str]  # says where a column's i-th value stands, for an error

MOST_DIGITS = 100
MOST_EXPONENT = 400  # every float lies within this
SAFE_SUM = 2**62

_NUMBER = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")


def integers(values: Sequence[int] | Integers) -> Integers:
    """Gives an int64 array if no sum of the values can overflow it, and else Python ints."""
    try:
        narrow = np.asarray(values, dtype=np.int64)
    except OverflowError:
        return np.asarray(values, dtype=object)
    return narrow if np.abs(narrow, dtype=float).sum() < SAFE_SUM else narrow.astype(object)


def products(first: Integers, second: Integers) -> Integers:
    """Multiplies element by element, without overflow."""
    if _have_short_products(first, second):
        return np.asarray(first * second)
    return integers(first.astype(object) * second.astype(object))


def total(values: Integers, counts: Integers, is_binary: bool = False) -> int:
    """Sums values times counts. Where those are 0 or 1, that cannot overflow."""
    if is_binary or _have_short_products(values, counts):
        return int(values.dot(counts))
    return int(values.astype(object).dot(counts.astype(object)))


def _have_short_products(first: Integers, second: Integers) -> bool:
    if first.dtype == object or second.dtype == object:
        return False
    if len(first) > 1000 and len(first) * _largest(first) * _largest(second) < SAFE_SUM:
        return True  # the quicker test, where there are many
    sizes = np.multiply(first, second, dtype=float)
    return bool(np.add.reduce(np.abs(sizes, out=sizes), axis=None) < SAFE_SUM)


def _largest(values: Integers) -> int:
    return max(int(values.max()), -int(values.min()))


@dataclass(frozen=True, eq=False)
class Column:
    """Holds the numbers `scaled / 10**places`."""

    scaled: Integers
    places: int = 0

    def __len__(self) -> int:
        return len(self.scaled)

    def __iter__(self) -> Iterator[Number]:
        return iter(self.numbers())

    def __getitem__(self, index: int) -> Number:
        return self.number(self.scaled[index])

    def number(self, scaled: int) -> Number:
        return Decimal(f"{int(scaled)}e-{self.places}") if self.places else int(scaled)

    def numbers(self) -> tuple[Number, ...]:
        values = self.scaled.tolist()
        return tuple(map(self.number, values) if self.places else values)

    def ceiling(self, number: Number) -> int:
        """Gives the smallest scaled integer that is not below `number`."""
        numerator, denominator = number.as_integer_ratio()
        return -int(-numerator * 10**self.places // denominator)

    def floor(self, number: Number) -> int:
        """Gives the largest scaled integer that does not exceed `number`."""
        numerator, denominator = number.as_integer_ratio()
        return int(numerator * 10**self.places // denominator)


def parse(text: str) -> tuple[int, int]:
    """Gives a decimal's digits and exponent. It checks the limits before any big arithmetic."""
    match = _NUMBER.fullmatch(text)
    if not match:
        shown = repr(text if len(text) <= 30 else text[:27] + "...") if text else "an empty cell"
        raise ValueError(f"{shown} is not a finite number; put a number there or delete the item")
    sign, whole, fraction, power = match.groups("")
    digits = (whole + fraction).lstrip("0")
    if len(digits) > MOST_DIGITS:
        raise ValueError(f"a number has more than {MOST_DIGITS} digits; round it")
    if len(power) > 9 or abs(exponent := int(power or 0) - len(fraction)) > MOST_EXPONENT:
        raise ValueError(f"an exponent lies beyond +-{MOST_EXPONENT}; use another unit")
    return int(sign + (digits or "0")), exponent


def parse_column(cells: Sequence[str], place: Place) -> Column:
    joined = "".join(cells)
    if joined.isascii() and joined.isdigit() and all(0 < len(cell) < 19 for cell in cells):
        return Column(integers(list(map(int, cells))))
    parsed = []
    for index, cell in enumerate(cells):
        try:
            parsed.append(parse(cell))
        except ValueError as error:
            raise InputError(f"{place(index)}: {error}") from None
    places = max(0, -min((exponent for _, exponent in parsed), default=0))
    return Column(integers([digits * 10 ** (power + places) for digits, power in parsed]), places)


def column_of(values: Iterable[Any], what: str) -> Column:
    """Reads a list, array or pandas column. A float means the decimal that it prints as."""
    if isinstance(values, Column):
        return values
    if isinstance(values, (list, tuple)) and (column := _whole_numbers(values)) is not None:
        return column
    unordered = isinstance(values, str | bytes | dict | set | frozenset)
    if unordered or not isinstance(values, Iterable) or getattr(values, "ndim", 1) != 1:
        raise InputError(f"{what} must be a flat sequence with one number an item")
    if hasattr(values, "dtype") and not hasattr(values, "recordmask"):  # a mask would be lost
        values = np.array(values)
        if values.dtype.kind == "i":
            return Column(integers(values))
        if values.dtype == np.float64 and (column := _short_decimals(values)):
            return column
    return parse_column(list(map(text_of, values)), lambda index: f"{what}[{index}]")


def number_of(value: Any, what: str) -> Number:
    if type(value) is int and abs(value) < SAFE_SUM:
        return value
    return parse_column([text_of(value)], lambda _: what).numbers()[0]


def text_of(value: Any) -> str:
    if isinstance(value, int) and value.bit_length() > 4 * MOST_DIGITS:
        return "9" * (MOST_DIGITS + 1)  # refused for its length, without the cost of printing it
    text = str(value).strip()
    return text.removesuffix(".0") if isinstance(value, float | np.floating) else text


def in_full(number: Number) -> str:
    """Writes a number with all its digits, and no exponent."""
    return str(number) if isinstance(number, int) else format(number, "f")


def _whole_numbers(values: Sequence[Any]) -> Column | None:
    if not values or countOf(map(type, values), int) < len(values):
        return None
    try:  # the quickest conversion, and no sum of 32-bit numbers can overflow
        packed = struct.pack(f"={len(values)}i", *values)
    except struct.error:
        is_short = max(map(abs, values)) < SAFE_SUM
        return Column(integers(values)) if is_short else None
    return Column(np.frombuffer(packed, np.int32).astype(np.int64))


def _short_decimals(floats: NDArray[np.float64]) -> Column | None:
    """Reads floats as the short decimals that they print as, or gives None if one is too long.

    A decimal of at most 15 digits that rounds to a float is the one that the float prints as.
    """
    for places in range(10):
        if not (np.abs(floats) < 10.0 ** (15 - places)).all():
            break
        scaled = np.rint(floats * 10.0**places)
        if (scaled / 10.0**places == floats).all():
            return Column(integers(scaled.astype(np.int64)), places)
    return None
