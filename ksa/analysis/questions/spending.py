"""These types state what a frontier varies, and what is found for it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ksa.errors import InputError
from ksa.model.decimals import Column
from ksa.model.model import Model
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import Counts, Loads

MOST_CHOICES = 250_000


class TooVast(InputError):
    def __init__(self) -> None:
        super().__init__(
            f"the frontier is too vast to list: it seems to have over {MOST_CHOICES:,} choices; "
            "take evenly spaced budgets with --steps 100, or narrow it with --from and --to"
        )


class Spending(NamedTuple):
    """Holds a model without its upper limit on an amount, and the budgets that are asked for.

    Budgets and spends are scaled as the column is.
    """

    model: Model
    name: str
    column: Column
    lowest: int | None = None
    highest: int | None = None
    steps: int | None = None

    def within(self, budget: int | None) -> Model:
        if budget is None:
            return self.model
        limit = Constraint(
            self.name, self.column, "<=", self.column.number(budget), len(self.column)
        )
        return replace(self.model, rules=(limit, *self.model.rules))


def evenly_spaced(lowest: int, highest: int, count: int) -> list[int]:
    """Gives so many budgets, less those that coincide. A single one is the highest."""
    if count == 1 or highest <= lowest:
        return [max(lowest, highest)]
    return sorted({lowest + (highest - lowest) * at // (count - 1) for at in range(count)})


class Stairs(NamedTuple):
    """Holds efficient choices, cheapest first."""

    spends: list[int]
    gains: list[int]
    bounds: list[int]
    are_proven: list[bool]
    counts: Callable[[int, int], Counts]  # a row for each choice from one place up to another
    loads: Callable[[int], Loads | None]  # with several knapsacks
    is_complete: bool
    engine: str
    note: str | None = None  # why there can be no proof
    flags: Callable[[int, int], NDArray[np.uint8]] | None = None  # as `counts`, if all are 0 or 1
