"""This module orders checked answers by their profit, and then by each further goal."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from ksa.model.decimals import Number, in_full, total
from ksa.model.model import Model
from ksa.model.sizes import Counts


class Standing(NamedTuple):
    """Holds what a choice reaches on each goal. The profit comes first."""

    values: tuple[Number, ...]
    minimizes: tuple[bool, ...]

    @property
    def profit(self) -> Number:
        return self.values[0]

    @property
    def gains(self) -> tuple[Fraction, ...]:
        """Gives the values with the signs that make more better."""
        goals = zip(map(Fraction, self.values), self.minimizes, strict=True)
        return tuple(-value if minimizes else value for value, minimizes in goals)

    def beats(self, other: "Standing") -> bool:
        """Compares the goals that both state, since an older record has only its profit."""
        for own, theirs, minimizes in zip(self.values, other.values, self.minimizes, strict=False):
            if own != theirs:
                return own < theirs if minimizes else own > theirs
        return False

    def __str__(self) -> str:
        return ", then ".join(map(in_full, self.values))


def standing_of(record: Mapping[str, Any]) -> Standing:
    objectives = record.get("objective"), *record.get("then_objectives", ())
    values = record["profit"], *record.get("then", ())
    return Standing(values, tuple(objective == "minimize" for objective in objectives))


def further_goals(model: Model, counts: Counts) -> dict[str, Any]:
    """Gives a record's keys for the model's further goals, if it has any."""
    if not model.then:
        return {}
    return {
        "then": [goal.column.number(total(goal.column.scaled, counts)) for goal in model.then],
        "then_objectives": ["minimize" if goal.minimizes else "maximize" for goal in model.then],
    }
