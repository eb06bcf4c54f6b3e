"""A program is a linear model over whole variables, as an LP or MPS file states it."""

from collections.abc import Sequence
from typing import NamedTuple

from ksa.model.decimals import Number


class Variable(NamedTuple):
    """Describes a variable with whole values. None means no bound, which a reader never gives."""

    name: str
    least: int | None
    most: int | None
    cost: Number


class Row(NamedTuple):
    """Holds the limits on a weighted sum. It lists a variable by its index, and at most once."""

    name: str
    variables: Sequence[int]
    weights: Sequence[Number]
    least: Number | None
    most: Number | None


class Program(NamedTuple):
    """Holds a linear model, whose objective is the constant plus each variable times its cost."""

    name: str
    variables: list[Variable]
    rows: list[Row]
    minimizes: bool
    constant: Number
    notes: Sequence[str] = ()  # written as comments
