"""A knapsack instance as users hold it: the model, with names and what its file held."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

from ksa.errors import InputError
from ksa.model.decimals import Column, Number, column_of, in_full, number_of
from ksa.model.linear import Constraint, Knapsacks, Model, check_rows, check_size, whole_counts
from ksa.notation.doubts import Doubt, report
from ksa.table import Table, name_column, table_of

_NO_LIMITS = "empty", "pairs", "then", "then_maximize", "then_minimize"


@dataclass(frozen=True)
class Source:
    """What a file held beside the problem itself. It is never used to solve."""

    table: Table | None = None
    path: Path | None = None
    stated_optimum: Number | None = None
    note: str | None = None  # for whoever reads the answer


class Instance:
    """Items with profits and weights, and a capacity.

    Numbers may be ints, floats or Decimals, in lists, NumPy arrays or pandas columns; the float 0.1
    means 0.1. `names` label the items, and `quantities` give the copies there are of each.

    For several constraints, `weights` has a row for each, and `capacity` a number for each. `rules`
    refer to `columns`, a mapping of lists or a pandas table. docs/rules.md describes them, and the
    further options: `maximize`, `minimize`, `requires_column`, `conflicts_column`, `unlimited`,
    `knapsacks`, `empty`, `pairs`, `closest`, `then_maximize` and `then_minimize`.
    """

    model: Model
    source = Source()
    _names: tuple[str, ...] | None

    def __init__(
        self,
        profits: Iterable[Any] | None = None,
        weights: Iterable[Any] | None = None,
        capacity: Any = None,
        *,
        name: str = "instance",
        names: Iterable[Any] | None = None,
        quantities: Iterable[Any] | None = None,
        columns: Any = None,
        **rules: Any,
    ) -> None:
        table = None if columns is None else table_of(columns)
        if profits is None and table and any(map(rules.get, ("maximize", "minimize", "closest"))):
            profits = Column(np.zeros(len(table.lines), dtype=np.int64))
        if names is None and table and rules:
            names = name_column(table, rules.get("requires_column"), rules.get("conflicts_column"))
        objective, copies = _column(profits, "profits"), None
        check_size(size := len(objective), name)
        if table and table.header:
            _check_length(len(table.lines), "values in each of the columns", size)
        if quantities is not None:
            column = _column(quantities, "quantities", size)
            copies = whole_counts(column, lambda index: f"quantities[{index}]")

        if table:
            _doubt_other_orders(
                columns, profits=profits, weights=weights, names=names, quantities=quantities
            )
        if weights is None and capacity is not None:
            raise InputError("a capacity needs weights; give them, or a rule such as 'Cost <= 500'")

        known = {"profit": objective}
        if capacity is not None or not _stand_in_for_a_capacity(rules, weights):
            capacities = _capacities(weights, capacity, size)
        else:
            capacities = ()
            if weights is not None and not _has_rows(weights):
                known["weight"] = _column(weights, "weights", size)
            elif weights is not None:
                raise InputError(
                    "several rows of weights need a capacity each; give them, or one row"
                )
        self._hold(Model(objective, capacities, copies), name, names)
        if rules:
            from ksa.rules.building import with_rules
            from ksa.rules.empty_cells import without_empty_cells
            from ksa.rules.lookup import Lookup
            from ksa.rules.options import RuleOptions, with_tie_breaks

            known |= {one.name: one.column for one in capacities}
            table = table if table and table.header else Table((), (), range(size), "item")
            options, lookup_in = (
                RuleOptions(**with_tie_breaks(rules)),
                partial(Lookup, known=known, names=self._names, where=name),
            )
            table = without_empty_cells(table, (), options, partial(lookup_in, is_quiet=True))
            self.model = with_rules(self.model, lookup_in(table), options, known.get("weight"))

    @classmethod
    def of(cls, model: Model, name: str, names: Iterable[Any] | None = None) -> "Instance":
        instance = cls.__new__(cls)
        instance._hold(model, name, names)
        return instance

    def _hold(self, model: Model, name: str, names: Iterable[Any] | None) -> None:
        self.model, self.name = model, name
        self._names = None if names is None else tuple(map(str, names))
        if self._names is not None:
            _check_length(len(self._names), "names", len(model))

    def __len__(self) -> int:
        return len(self.model)

    def __repr__(self) -> str:
        limits = (
            f"capacity {in_full(self.capacity)}" if self.model.is_textbook else "several limits"
        )
        return f"<Instance {self.name}: {len(self)} items, {limits}>"

    @cached_property
    def profits(self) -> tuple[Number, ...]:
        return self.model.objective.numbers()

    @property
    def weights(self) -> tuple[Number, ...]:
        return self.constraints[0].coefficients if self.constraints else (0,) * len(self)

    @property
    def capacity(self) -> Number:
        return self.model.constraints[0].limit if self.model.constraints else 0

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        """Each has a `name`, `coefficients`, a `sense` and a `limit`."""
        return tuple(part for one in self.model.constraints for part in one.parts())

    @property
    def names(self) -> tuple[str, ...] | None:
        return self._names

    @cached_property
    def quantities(self) -> tuple[int, ...] | None:
        return None if self.model.copies is None else tuple(self.model.copies.tolist())

    @property
    def objective(self) -> str:
        return "minimize" if self.model.minimizes else "maximize"

    @property
    def target(self) -> Number | None:
        """With `closest`, the objective is the distance of the profits' sum from this."""
        model = self.model
        return None if model.target is None else model.objective.number(model.target)

    @cached_property
    def then(self) -> tuple[tuple[str, tuple[Number, ...]], ...]:
        """Each further goal: "maximize" or "minimize", and each item's amount."""
        goals = self.model.then
        return tuple(("minimize" if g.minimizes else "maximize", g.column.numbers()) for g in goals)

    @cached_property
    def pairs(self) -> tuple[tuple[int, int, Number], ...]:
        """Each is two positions, and what they add together."""
        if (pairs := self.model.pairs) is None:
            return ()
        amounts = Column(pairs.amounts, self.model.objective.places)
        return tuple(zip(pairs.first.tolist(), pairs.second.tolist(), amounts, strict=True))

    @cached_property
    def conditions(self) -> dict[str, tuple[Any, ...]]:
        """Positions under "include" and "exclude", and pairs under "requires" and "excludes"."""
        found: dict[str, list[Any]] = {"include": [], "exclude": [], "requires": [], "excludes": []}
        for kind, _, items, others in self.model.conditions:
            own = items.tolist()
            found[kind] += own if others is None else zip(own, others.tolist(), strict=True)
        return {kind: tuple(entries) for kind, entries in found.items()}

    @property
    def knapsacks(self) -> Knapsacks | None:
        """With several, the items' `weights`, and their `capacities`."""
        return self.model.knapsacks


def _stand_in_for_a_capacity(rules: dict[str, Any], weights: Any) -> bool:
    given = (value for key, value in rules.items() if key not in _NO_LIMITS)
    has_only_pairs = weights is None and rules.get("pairs") is not None
    return has_only_pairs or any(np.size(value) and value is not None for value in given)


def _doubt_other_orders(table: Any, **given: Any) -> None:
    """pandas would align them by their index, but here only positions count."""
    for what, values in given.items() if hasattr(table, "iloc") else ():
        index = values.index if hasattr(values, "iloc") else table.index
        if not index.equals(table.index) and set(index) == set(table.index):
            problem = f"the {what} are taken by position, but their index has another order"
            report([Doubt(problem, "take them from the same table as the columns")])


def _capacities(weights: Any, capacity: Any, size: int) -> tuple[Constraint, ...]:
    if not _has_rows(weights):
        if not _is_list(capacity):
            limit = number_of(capacity, "capacity")
            return (Constraint("weight", _column(weights, "weights", size), "<=", limit, size),)
        rows = {"weights": weights}
    else:
        check_rows(len(weights), "weights")
        rows = {f"weights[{index}]": row for index, row in enumerate(weights)}
    if _is_list(capacity):
        limits = [number_of(value, f"capacity[{index}]") for index, value in enumerate(capacity)]
    else:
        limits = [number_of(capacity, "capacity")]
    if len(limits) != len(rows):
        raise InputError(
            f"there are {len(rows)} row(s) of weights but {len(limits)} capacities; "
            "give one capacity for each row, and in each row one weight an item"
        )
    names = ["weight"] if len(rows) == 1 else [f"weight {n + 1}" for n in range(len(rows))]
    return tuple(
        Constraint(name, _column(row, what, size), "<=", limit, size)
        for name, (what, row), limit in zip(names, rows.items(), limits, strict=True)
    )


def _has_rows(weights: Any) -> bool:
    return _is_list(weights) and len(weights) > 0 and _is_list(next(iter(weights)))


def _is_list(value: Any) -> bool:
    if type(value) in (list, int):  # the usual cases, without the slow general test
        return type(value) is list
    if hasattr(value, "ndim"):
        return value.ndim >= 1 and not hasattr(value, "columns")  # a DataFrame yields its titles
    return isinstance(value, Sequence | Column) and not isinstance(value, str | bytes)


def _column(values: Any, what: str, size: int | None = None) -> Column:
    if _is_list(values):
        check_size(len(values), what)
    column = column_of(values, what)
    if size is not None:
        _check_length(len(column), what, size)
    return column


def _check_length(length: int, what: str, size: int) -> None:
    if length != size:
        raise InputError(f"there are {size} profits but {length} {what}; give one an item")
