"""This module describes one run of a campaign, and the key that tells it from every other."""

import hashlib
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ksa.instance import Instance
from ksa.model.bins.rules import BinRule, EachBin
from ksa.model.decimals import Column, Number, in_full
from ksa.model.rules.distinct import Distinct
from ksa.result import to_json

REFERENCE = "reference"  # the exact solver's run that gaps are measured against
UNSUPPORTED = "unsupported"  # the failure of a solver that cannot take an instance's shape


class UserCode(NamedTuple):
    module: str
    function: str
    folder: str  # where its imports are looked for first
    path: str
    source: bytes | None  # a lone file travels to a cluster's workers; a package must be there


@dataclass(frozen=True)
class Solver:
    """Describes one solver of a campaign.

    `settings` hold everything that could change a result, the solver's version included.
    """

    name: str
    kind: str
    settings: Mapping[str, Any]
    code: UserCode | None = field(default=None, repr=False)
    keeps_time: bool = True  # else it is stopped at the limit, and that is no hang

    @property
    def on_gpu(self) -> bool:
        return self.settings.get("device") == "gpu"

    @cached_property
    def fingerprint(self) -> str:
        return _digest([self.name, self.kind, to_json(dict(sorted(self.settings.items())))])


class Answer(NamedTuple):
    """Holds what a solver said. Nothing in it is believed yet."""

    items: Iterable[Any]  # as `choice_of` takes them
    seconds: float
    claims_optimal: bool = False
    bound: Number | None = None
    details: Mapping[str, Any] = {}


# Given an instance, a seed and a time limit, it builds what is not to be timed and gives the run.
Prepare = Callable[[Instance, int, Any], Callable[[], Answer]]


class NoAnswer(Exception):
    """Says that a solver gave no choice, as when it cannot hold the numbers or ran out of time."""

    def __init__(self, message: str, kind: str = "no answer") -> None:
        super().__init__(message)
        self.kind = kind


class Failure(NamedTuple):
    kind: str  # docs/bench.md lists them
    message: str
    seconds: float


class Outcome(NamedTuple):
    answer: Answer | Failure
    machine: Mapping[str, Any]
    versions: Mapping[str, str]


class Job(NamedTuple):
    instance: Instance
    instance_hash: str
    solver: Solver
    seed: int

    @property
    def key(self) -> str:
        parts = self.instance.name, self.instance_hash, self.solver.fingerprint, str(self.seed)
        return _digest(parts)


@lru_cache(maxsize=4)
def packed(instance: Instance) -> bytes:
    """Pickles an instance's model and names for another process.

    Whatever else its file held, such as the optimum, stays behind.
    """
    return pickle.dumps(Instance.of(instance.model, instance.name, instance.names))


def instance_hash(instance: Instance) -> str:
    """Hashes an instance's numbers alone, so that the hash is the same in every file format."""

    def canonical(number: Number) -> str:
        text = in_full(number)
        return text.rstrip("0").rstrip(".") if "." in text else text

    def line(numbers: Iterable[Number]) -> str:
        return " ".join(map(canonical, numbers))

    model = instance.model
    first = model.capacity
    parts = [line(model.objective), line(model.available().tolist())]
    if first:
        parts = [parts[0], line(first.column), parts[1], canonical(first.limit)]
    for other in model.constraints[first is not None :]:
        items = [] if other.items is None else other.items.tolist()
        parts += [line(items), line(other.column), other.sense, canonical(other.limit)]
        parts += [line(other.starts.tolist())] * (other.groups is not None)
    for kind, _, *sides in model.conditions:
        parts += [kind, *(line(side.tolist()) for side in sides if side is not None)]
    for one in model.distinct:
        terms = one.positions, one.starts, one.values
        parts += ["distinct", *(line(own.tolist()) for own in terms), one.sense, str(one.limit)]
    if model.knapsacks:
        parts += ["knapsacks", line(model.knapsacks.weights), line(model.knapsacks.capacities)]
    if model.pairs:
        first_items, second_items, amounts = model.pairs
        parts += ["pairs", line(first_items.tolist()), line(second_items.tolist())]
        parts += [line(Column(amounts, model.objective.places))]
    if model.fewest is not None:
        parts += ["fewest", line(model.fewest.tolist())]
    if model.constant:
        parts += ["constant", canonical(model.objective.number(model.constant))]
    if model.target is not None:
        parts += ["closest", canonical(model.objective.number(model.target))]
    for goal in model.then:
        parts += ["then", line(goal.column), str(goal.minimizes)]
    if bins := model.bins:
        parts += [
            "bins",
            *map(line, bins.sizes),
            bins.aim,
            line([bins.into or 0, bins.kerf, bins.trim]),
        ]
        parts += [f"{line([*k.capacities, k.cost])} {k.quantity} {k.material}" for k in bins.kinds]
        parts += [line(bins.materials.of_items.tolist())] if bins.materials else []
    for rule in model.bin_rules:
        parts += [type(rule).__name__, *map(line, _numbers_in(rule))]
    return _digest(parts + ["minimize"] * model.minimizes)


def _numbers_in(rule: BinRule) -> Iterator[Iterable[Number]]:
    if not isinstance(rule, EachBin):
        yield from (side.tolist() for side in rule[1:] if isinstance(side, np.ndarray))
        return
    limit = rule.limit
    yield from (own.tolist() for own in (limit.positions, limit.starts))
    yield map(ord, type(limit).__name__ + limit.sense)
    yield [limit.limit, *(limit.values.tolist() if isinstance(limit, Distinct) else ())]
    columns = (getattr(limit, field.name) for field in fields(limit))
    yield from (column for column in columns if isinstance(column, Column))


def _digest(parts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(parts).encode(errors="replace")).hexdigest()[:20]
