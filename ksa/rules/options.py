"""What a user asks beyond one capacity. docs/rules.md describes each option."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ksa.errors import InputError
from ksa.rules.syntax import Bonus, Rule, Sum, parse_rule, rules_in, titles_in

EMPTY_CELLS = ("zero", "skip")


@dataclass(frozen=True, kw_only=True)
class RuleOptions:
    rules: Sequence[str] = ()
    maximize: str | None = None
    minimize: str | None = None
    requires_column: str | None = None
    conflicts_column: str | None = None
    unlimited: bool = False
    knapsacks: Sequence[Any] = ()
    empty: str | None = None
    pairs: Any = None

    def __post_init__(self) -> None:
        rules = rules_in(self.rules) if isinstance(self.rules, str) else _listed(self.rules)
        if not all(isinstance(rule, str) for rule in rules):
            raise InputError("a rule is no text; write each as a string, such as 'count <= 3'")
        object.__setattr__(self, "rules", tuple(rules))
        object.__setattr__(self, "knapsacks", tuple(_listed(self.knapsacks)))
        if self.empty not in (None, *EMPTY_CELLS):
            raise InputError(f"empty cannot be {self.empty!r}; use 'zero' or 'skip'")
        if self.maximize is not None and self.minimize is not None:
            raise InputError("there are two objectives; give --maximize or --minimize, not both")

    @cached_property
    def parsed_rules(self) -> list[Rule]:
        return [parse_rule(rule) for rule in dict.fromkeys(self.rules)]

    @property
    def objective(self) -> str | None:
        given = self.minimize if self.maximize is None else self.maximize
        return None if given is None else str(given).strip()

    @property
    def counts_items(self) -> bool:
        return (self.objective or "").casefold() == "count"

    @property
    def objective_title(self) -> str | None:
        return None if self.counts_items or self.objective is None else self.objective.strip('"')

    @property
    def has_limits(self) -> bool:
        """So that a capacity is optional."""
        has_rules = any(not isinstance(rule, Bonus) for rule in self.parsed_rules)
        return bool(has_rules or self.knapsacks or self.requires_column or self.conflicts_column)

    @property
    def has_pairs(self) -> bool:
        return self.pairs is not None or any(isinstance(rule, Bonus) for rule in self.parsed_rules)

    @property
    def has_rules(self) -> bool:
        return self.has_limits or self.has_pairs or self.unlimited or self.objective is not None

    @cached_property
    def summed_titles(self) -> list[str]:
        return [rule.title for rule in self.parsed_rules if isinstance(rule, Sum) and rule.title]

    @cached_property
    def ruled_titles(self) -> frozenset[str]:
        """Of all the columns that are named here, in lower case."""
        titles = [title for rule in self.parsed_rules for title in titles_in(rule)]
        others = self.objective_title, self.requires_column, self.conflicts_column
        return frozenset(str(title).casefold() for title in (*titles, *others) if title)


def _listed(values: Any) -> list[Any]:
    if values is None:
        return []
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
