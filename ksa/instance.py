"""An instance is a model as users hold it, with names and with what its file held."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ksa.caching import cached
from ksa.model.arithmetic import added, repeated
from ksa.model.bins.stock import Bins
from ksa.model.decimals import Column, Number, in_full
from ksa.model.from_lists import check_length, model_of
from ksa.model.model import Knapsacks, Model
from ksa.model.rules.sums import Constraint
from ksa.notation.doubts import collected_doubts
from ksa.notation.sizes.style import Notation
from ksa.table import Table

if TYPE_CHECKING:
    from ksa.rules.wording import Wording


@dataclass(frozen=True)
class Source:
    """Holds what a file had beside the problem itself. It is never used to solve."""

    table: Table | None = None
    path: Path | None = None
    stated_optimum: Number | None = None
    note: str | None = None  # for whoever reads the answer
    is_a_program: bool = False  # in LP or MPS, whose equations are no payments to match
    notations: Mapping[str, Notation] = field(default_factory=dict)  # of sizes, by title
    wording: "Wording | None" = None  # where there are rules or goals

    def notation(self, title: str) -> Notation:
        return self.notations.get(title, Notation())


class Instance:
    """Holds items with profits and weights, and the limits on a choice of them.

    Numbers may be ints, floats or Decimals, in lists, NumPy arrays or pandas columns; the float 0.1
    means 0.1. `names` label the items, and `quantities` give the copies there are of each.

    For several constraints, `weights` has a row for each, and `capacity` a number for each. `rules`
    refer to `columns`, a mapping of lists or a pandas table, which may also stand alone. The
    further options are those of `load`, such as `bin`, `bins` or `into` to place every item, and
    docs/python.md lists them.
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
        **options: Any,
    ) -> None:
        if columns is None and not options and not hasattr(profits, "iloc"):
            self._hold(model_of(profits, weights, capacity, quantities, name), name, names)
            return
        from ksa.reading.given import Given, read_given

        given = Given(profits, weights, capacity, names, quantities, columns, name)
        with collected_doubts() as doubts:
            model, names, self._weights, note, wording = read_given(given, options)
        self._hold(model, name, names)
        self.source = Source(note=note, notations=wording.lookup.notations, wording=wording)
        self.doubts = tuple(doubts)

    @classmethod
    def of(cls, model: Model, name: str, names: Iterable[Any] | None = None) -> "Instance":
        instance = cls.__new__(cls)
        instance._hold(model, name, names)
        return instance

    def _hold(self, model: Model, name: str, names: Iterable[Any] | None) -> None:
        self.model, self.name = model, name
        self._names = None if names is None else tuple(map(str, names))
        if self._names is not None:
            check_length(len(self._names), "names", len(model))

    def __len__(self) -> int:
        return len(self.model)

    def __repr__(self) -> str:
        limits = "bins" if self.model.bins else "several limits"
        if self.model.is_textbook:
            limits = f"capacity {in_full(self.capacity)}"
        return f"<Instance {self.name}: {len(self)} items, {limits}>"

    @cached
    def profits(self) -> tuple[Number, ...]:
        return self.model.objective.numbers()

    @property
    def weights(self) -> tuple[Number, ...]:
        """Gives the weights under the capacity or in the knapsacks, or else the first rule's."""
        model = self.model
        if model.bins:
            return model.bins.sizes[0].numbers()
        if model.knapsacks and model.capacity is None:
            return model.knapsacks.weights.numbers()
        if model.constraints:
            return self.constraints[0].coefficients
        return (0,) * len(self) if self._weights is None else self._weights.numbers()

    @property
    def capacity(self) -> Number:
        """Gives the limit on `weights`. For knapsacks it is their sum, and for bins the largest."""
        model = self.model
        if model.bins:
            return max((kind.capacities[0] for kind in model.bins.kinds), default=0)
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

    @property
    def bins(self) -> Bins | None:
        """Gives the items' `sizes`, and the `kinds` of bin or the groups to split them `into`."""
        return self.model.bins


def with_model(instance: Instance, model: Model) -> Instance:
    """Gives the same items and the same file under other limits."""
    changed = Instance.of(model, instance.name, instance.names)
    changed.source, changed.doubts = instance.source, instance.doubts
    return changed


def wording_in(instance: Instance) -> "Wording":
    """Gives how the question was put. One without rules gets a lookup of its columns only now."""
    if instance.source.wording is not None:
        return instance.source.wording
    from ksa.rules.building import lookup_for
    from ksa.rules.wording import Wording

    model = instance.model
    table = instance.source.table or Table((), (), range(len(model)), "position")
    return Wording(lookup_for(model, table, instance.names, instance.name))
