"""This module says what every type of rule must be able to do."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol

from ksa.model.decimals import Number, in_full
from ksa.model.sizes import Counts

if TYPE_CHECKING:
    from ksa.model.model import Model
    from ksa.model.rules.conditions import Condition
    from ksa.model.rules.sums import Constraint

Sense = Literal["<=", ">=", "="]


class Use(NamedTuple):
    """Tells how much of one limit a choice takes."""

    name: str
    used: Number
    sense: Sense
    limit: Number

    def __str__(self) -> str:
        return self.words(in_full)

    def words(self, show: Callable[[Number], str]) -> str:
        relation = {"<=": "of", ">=": "of at least", "=": "of exactly"}[self.sense]
        return f"{show(self.used)} {relation} {show(self.limit)}"


# A use for each group, or None where a group has nothing to measure; and what is wrong, if any.
Judgement = tuple[Sequence[Use | None], str | None]


class Rule(Protocol):
    """Says what every type of rule offers.

    A rule holds the user's own numbers, and nothing that is derived from a limit.
    """

    @property
    def rule(self) -> str | None:
        """Gives the text that the user wrote, or None for a capacity."""

    def judge(self, counts: Counts, is_binary: bool) -> Judgement:
        """Judges a choice by the rule's meaning. `is_binary` promises counts of 0 or 1."""

    def lowered(self, model: "Model") -> Sequence["Constraint | Condition"]:
        """Gives sums and conditions that allow the same choices of this model."""


def breach(rule: Rule, holds: bool) -> str | None:
    """Gives the fault of a choice, for a rule that has no more to say than that it is broken."""
    return None if holds else f"it breaks {rule.rule!r}"
