"""These types state the bins that the items must go into, or the groups that they must form."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ksa.model.decimals import Column, Number
from ksa.model.sizes import Positions

MOST_PIECES, MOST_GROUPS, MOST_KINDS = 10**12, 10**6, 10_000

Aim = Literal["count", "cost", "size", "largest", "smallest", "spread"]
BALANCES: tuple[Aim, ...] = "largest", "smallest", "spread"


class BinKind(NamedTuple):
    name: str | None
    capacities: tuple[Number, ...]  # one for each limit
    quantity: int | None = None  # None for any number
    cost: Number = 1  # what each bin adds to the aim
    material: int | None = None  # the only one that it takes


class Materials(NamedTuple):
    """Keeps the items with different values in one column in different bins."""

    title: str
    labels: Sequence[str]
    of_items: Positions


@dataclass(frozen=True, eq=False)
class Bins:
    """Holds the items' sizes, and either the kinds of bin or a number of groups.

    The kerf, the trim and the offcuts to keep are measured in the first limit.
    """

    titles: tuple[str, ...]  # of the limits
    sizes: tuple[Column, ...]
    kinds: tuple[BinKind, ...] = ()
    into: int | None = None
    aim: Aim = "count"
    kerf: Number = 0
    trim: Number = 0
    keep: Number | None = None
    materials: Materials | None = None
