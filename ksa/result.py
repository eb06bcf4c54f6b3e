"""A result is what a solver returns. This module also writes it as JSON."""

import json
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar, overload

import numpy as np

from ksa.errors import InputError
from ksa.model.bins.listing import Bin, Certificate, ManyCopies
from ksa.model.decimals import Number, in_full
from ksa.model.rules.protocol import Use
from ksa.model.rules.ratios import Measure
from ksa.model.rules.slots import Slot
from ksa.model.sizes import Counts

SCHEMA = 1

Status = Literal["optimal", "feasible"]
Stop = Literal["finished", "time limit", "memory limit", "interrupted"]
Match = Literal["the only one", "one of several", "not checked"]
Kind = TypeVar("Kind", bound="Result")


class Improvement(NamedTuple):
    """Tells of a new best profit, and the work that had been done when it was seen."""

    seconds: float
    moves: int
    profit: Number


class Load(NamedTuple):
    """Tells what one of several knapsacks holds."""

    capacity: Number
    weight: Number
    items: tuple[int, ...]
    counts: tuple[int, ...] | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """Holds a choice that was checked in exact arithmetic. docs/python.md describes each field."""

    instance: str
    method: str
    device: str
    device_name: str
    seed: int | None = None
    profit: Number
    weight: Number | None
    capacity: Number | None
    items: tuple[int, ...] = field(repr=False)
    names: tuple[str, ...] | None = field(default=None, repr=False)
    counts: tuple[int, ...] | None = field(default=None, repr=False)
    bound: Number
    status: Status
    stop: Stop
    chains: int | None = None
    moves: int = 0
    seconds: float
    compile_seconds: float = 0.0
    improvements: tuple[Improvement, ...] = field(default=(), repr=False)
    note: str | None = None
    columns: Mapping[str, str] | None = field(default=None, repr=False, hash=False)
    sheet: str | None = field(default=None, repr=False)
    constraints: tuple[Use, ...] = field(default=(), repr=False)
    objective: Literal["maximize", "minimize"] = field(default="maximize", repr=False)
    knapsacks: tuple[Load, ...] | None = field(default=None, repr=False)
    rank: int | None = field(default=None, repr=False)
    engine: str | None = field(default=None, repr=False)
    pair_profit: Number | None = field(default=None, repr=False)
    then: tuple[Number, ...] | None = field(default=None, repr=False)
    reached: Number | None = field(default=None, repr=False)
    slots: tuple[Slot, ...] | None = field(default=None, repr=False)
    match: Match | None = field(default=None, repr=False)
    bins: tuple[Bin, ...] | None = field(default=None, repr=False)
    certificate: Certificate | None = field(default=None, repr=False)

    @property
    def gap(self) -> float:
        """Tells how far the profit may lie from the optimum, as a share of the bound."""
        return relative_gap(self.profit, self.bound)

    def to_json(self) -> str:
        """Writes one line, with every digit of each number."""
        return to_json(as_record(self))


@overload
def result_of(values: dict[str, Any]) -> Result: ...
@overload
def result_of(values: dict[str, Any], kind: type[Kind]) -> Kind: ...
def result_of(values: dict[str, Any], kind: type[Result] = Result) -> Result:
    """Builds a Result without the cost of frozen fields, which is a tenth of a small call."""
    result = object.__new__(kind)
    vars(result).update(_DEFAULTS)
    vars(result).update(values)
    return result


_DEFAULTS = {entry.name: entry.default for entry in fields(Result) if entry.default is not MISSING}


def exact_gap(profit: Number | Fraction, target: Number) -> Fraction:
    """Gives the distance between a profit and a target, divided by the larger of their sizes.

    That makes it a share, whatever their signs.
    """
    low, high = Fraction(profit), Fraction(target)
    return abs(high - low) / (max(abs(high), abs(low)) or 1)


def relative_gap(profit: Number | Fraction, target: Number) -> float:
    return float(exact_gap(profit, target))


def counts_in(result: Result, size: int) -> Counts:
    counts = np.zeros(size, dtype=np.int64)
    counts[list(result.items)] = result.counts or 1
    return counts


def items_of(choice: Any) -> Any:
    """Turns a Result into what `choice_of` takes, and leaves anything else as it is."""
    if not isinstance(choice, Result | Load):
        return choice
    if isinstance(choice, Result) and choice.bins is not None:
        return choice.bins
    if isinstance(choice, Result) and choice.knapsacks:
        return list(map(items_of, choice.knapsacks))
    return dict(zip(choice.items, choice.counts, strict=True)) if choice.counts else choice.items


def as_record(result: Result) -> dict[str, Any]:
    values = {entry.name: getattr(result, entry.name) for entry in fields(result)}
    values["constraints"] = [
        use._asdict() | ({"kind": use.kind} if isinstance(use, Measure) else {})
        for use in result.constraints
    ]
    values["slots"] = result.slots and [slot._asdict() for slot in result.slots]
    values["knapsacks"] = result.knapsacks and [load._asdict() for load in result.knapsacks]
    values["bins"] = result.bins and [one._asdict() for one in result.bins]
    values["certificate"] = result.certificate and result.certificate._asdict()
    for key in values.keys() & {"otherwise", "without"}:  # an explanation has these
        values[key] = [entry._asdict() for entry in values[key]]
    return {"schema": SCHEMA, **values, "gap": result.gap}


def to_json(value: Any) -> str:
    """Works as json.dumps does, except that a Decimal becomes a number with its exact digits."""
    if isinstance(value, Decimal):
        return in_full(value)
    if isinstance(value, ManyCopies):
        raise InputError(
            "the bins hold too many copies to list each in JSON; "
            "write the plan with --output, which counts them"
        )
    if isinstance(value, Mapping):
        pairs = (f"{json.dumps(key)}: {to_json(entry)}" for key, entry in value.items())
        return "{" + ", ".join(pairs) + "}"
    try:
        return json.dumps(value)
    except TypeError:
        if not isinstance(value, list | tuple):
            raise
        return "[" + ", ".join(map(to_json, value)) + "]"
