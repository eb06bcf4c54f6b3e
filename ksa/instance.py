"""An instance is a model as users hold it, with names and with what its file held."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ksa.caching import cached
from ksa.errors import InputError
from ksa.model.arithmetic import added, repeated
from ksa.model.decimals import Column, Number, column_of, in_full, number_of
from ksa.model.model import Knapsacks, Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import check_rows, check_size, whole_counts
from ksa.notation.doubts import collected_doubts, report
from ksa.table import Table, name_column, table_of

if TYPE_CHECKING:
    from ksa.rules.lookup import Lookup


@dataclass(frozen=True)
class Source:
    """Holds what a file had beside the problem itself. It is never used to solve."""

    table: Table | None = None
    path: Path | None = None
    stated_optimum: Number | None = None
    note: str | None = None  # for whoever reads the answer


class Instance:
    """Holds items with profits and weights, and the limits on a choice of them.

    Numbers may be ints, floats or Decimals, in lists, NumPy arrays or pandas columns; the float 0.1
    means 0.1. `names` label the items, and `quantities` give the copies there are of each.

    For several constraints, `weights` has a row for each, and `capacity` a number for each. `rules`
    refer to `columns`, a mapping of lists or a pandas table. docs/rules.md describes them, and the
    further options: `maximize`, `minimize`, `requires_column`, `conflicts_column`, `unlimited`,
    `knapsacks`, `empty`, `pairs`, `closest`, `then_maximize` and `then_minimize`.
    """

    model: Model
    source = Source()
    doubts: tuple[str, ...] = ()  # the guesses that were made in reading it
    _weights: Column | None = None  # that were given without a capacity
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
        if columns is None and not rules and not hasattr(profits, "iloc"):
            self._hold(_model_of(profits, weights, capacity, quantities, name), name, names)
            return
        with collected_doubts() as doubts:
            self._hold_a_table(profits, weights, capacity, name, names, quantities, columns, rules)
        self.doubts = tuple(doubts)

    def _hold_a_table(
        self,
        profits: Any,
        weights: Any,
        capacity: Any,
        name: str,
        names: Any,
        quantities: Any,
        columns: Any,
        keywords: dict[str, Any],
    ) -> None:
        from ksa.frames import other_orders, totals_among_the_items
        from ksa.rules.building import attached, lookup_for
        from ksa.rules.empty_cells import without_empty_cells
        from ksa.rules.options import RuleOptions, from_keywords

        options = RuleOptions(**from_keywords(keywords))
        table = None if columns is None else table_of(columns)
        if profits is None and table and options.has_objective:
            profits = Column(np.zeros(len(table.lines), dtype=np.int64))
        if names is None and table and keywords:
            names = name_column(table, options.requires_column, options.conflicts_column)
        asks_more = options.has_limits or options.has_objective or options.unlimited
        is_optional = asks_more or (options.has_pairs and weights is None)
        model = _model_of(profits, weights, capacity, quantities, name, is_optional)
        self._hold(model, name, names)
        if table and table.header:
            _check_length(len(table.lines), "values in each of the columns", len(model))
            given = {"profits": profits, "weights": weights, "names": names}
            report(other_orders(columns, **given, quantities=quantities))
        else:
            table = Table((), (), range(len(model)), "item")
        if weights is not None and not model.rules:
            self._weights = _column(weights, "weights", len(model))

        def lookup_in(table: Table) -> "Lookup":
            return lookup_for(model, table, self._names, name, self._weights)

        table = without_empty_cells(table, (), options, lambda table: lookup_in(table).quiet())
        self.model = attached(model, lookup_in(table), options, keeps_capacity=True)
        if columns is not None or hasattr(profits, "iloc"):
            frame = columns if hasattr(columns, "iloc") else profits
            report(totals_among_the_items(self.model, table, self._names, frame))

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

    @cached
    def profits(self) -> tuple[Number, ...]:
        return self.model.objective.numbers()

    @property
    def weights(self) -> tuple[Number, ...]:
        """Gives the weights under the capacity or in the knapsacks, or else the first rule's."""
        model = self.model
        if model.knapsacks and model.capacity is None:
            return model.knapsacks.weights.numbers()
        if model.constraints:
            return self.constraints[0].coefficients
        return (0,) * len(self) if self._weights is None else self._weights.numbers()

    @property
    def capacity(self) -> Number:
        """Gives the limit on `weights`. For several knapsacks it is their sum."""
        model = self.model
        if model.knapsacks and model.capacity is None:
            return added([repeated(capacity, 1) for capacity in model.capacities])[0]
        return model.constraints[0].limit if model.constraints else 0

    @cached
    def constraints(self) -> tuple[Constraint, ...]:
        """Gives the linear constraints, with `name`, `coefficients`, `sense` and `limit`."""
        return tuple(part for one in self.model.constraints for part in one.parts())

    @property
    def names(self) -> tuple[str, ...] | None:
        return self._names

    @cached
    def quantities(self) -> tuple[int, ...] | None:
        return None if self.model.copies is None else tuple(self.model.copies.tolist())

    @property
    def objective(self) -> str:
        return "minimize" if self.model.minimizes else "maximize"

    @property
    def target(self) -> Number | None:
        """Gives the sum that `closest` aims at, or None.

        The objective is then the distance of the profits' sum from it.
        """
        model = self.model
        return None if model.target is None else model.objective.number(model.target)

    @cached
    def then(self) -> tuple[tuple[str, tuple[Number, ...]], ...]:
        """Gives each further goal as "maximize" or "minimize", and each item's amount."""
        goals = self.model.then
        return tuple(("minimize" if g.minimizes else "maximize", g.column.numbers()) for g in goals)

    @cached
    def pairs(self) -> tuple[tuple[int, int, Number], ...]:
        """Gives each pair as two positions, and what they add together."""
        if (pairs := self.model.pairs) is None:
            return ()
        amounts = Column(pairs.amounts, self.model.objective.places)
        return tuple(zip(pairs.first.tolist(), pairs.second.tolist(), amounts, strict=True))

    @cached
    def conditions(self) -> dict[str, tuple[Any, ...]]:
        """Gives positions under "include" and "exclude", and pairs under the other two kinds."""
        found: dict[str, list[Any]] = {"include": [], "exclude": [], "requires": [], "excludes": []}
        for kind, _, items, others in self.model.conditions:
            own = items.tolist()
            found[kind] += own if others is None else zip(own, others.tolist(), strict=True)
        return {kind: tuple(entries) for kind, entries in found.items()}

    @property
    def knapsacks(self) -> Knapsacks | None:
        """Gives the items' `weights` and the `capacities`, if there are several knapsacks."""
        return self.model.knapsacks


def _model_of(
    profits: Any, weights: Any, capacity: Any, quantities: Any, name: str, is_optional: bool = False
) -> Model:
    """Builds the model without any rules. `is_optional` says that it may lack a capacity."""
    objective, copies = _column(profits, "profits"), None
    check_size(size := len(objective), name)
    if quantities is not None:
        column = _column(quantities, "quantities", size)
        copies = whole_counts(column, lambda index: f"quantities[{index}]")
    if capacity is not None:
        if weights is None:
            raise InputError("a capacity needs weights; give them, or a rule such as 'Cost <= 500'")
        return Model(objective, _capacities(weights, capacity, size), copies)
    if not is_optional:
        raise InputError("nothing limits the choice; give a capacity, or a rule")
    if _has_rows(weights):
        raise InputError("several rows of weights need a capacity each; give them, or one row")
    return Model(objective, (), copies)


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
