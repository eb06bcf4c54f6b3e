"""These options state what a user asks beyond one capacity. docs/rules.md describes each option."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ksa.caching import cached
from ksa.errors import InputError
from ksa.rules.language.names import Names
from ksa.rules.language.parsing import Kind, kind_of, parse_goal, parse_rule, parse_target
from ksa.rules.language.parts import Rule, Total
from ksa.rules.language.tokens import rules_in
from ksa.rules.named_columns import NamedColumns, Text

EMPTY_CELLS = ("zero", "skip")
TIE_BREAKS = {"then_maximize": "maximize", "then_minimize": "minimize"}
MOST_TIE_BREAKS = 20


@dataclass(frozen=True, kw_only=True)
class RuleOptions:
    rules: Sequence[str] = ()
    maximize: str | None = None
    minimize: str | None = None
    requires_column: Sequence[str] = ()
    conflicts_column: Sequence[str] = ()
    unlimited: bool = False
    knapsacks: Sequence[Any] = ()
    empty: str | None = None
    pairs: Any = None
    closest: str | None = None
    then: Sequence[tuple[str, str]] = ()  # "maximize" or "minimize", and an amount
    vary: str | None = None  # the amount that a frontier will limit

    def __post_init__(self) -> None:
        rules = rules_in(self.rules) if isinstance(self.rules, str) else listed(self.rules)
        if not all(isinstance(rule, str) for rule in rules):
            raise InputError("a rule is no text; write each as a string, such as 'count <= 3'")
        object.__setattr__(self, "rules", tuple(rules))
        object.__setattr__(self, "knapsacks", tuple(listed(self.knapsacks)))
        for option in "requires_column", "conflicts_column":
            titles = dict.fromkeys(map(str, listed(getattr(self, option))))
            object.__setattr__(self, option, tuple(titles))
        check_flag(self.unlimited, "unlimited")
        if self.empty not in (None, *EMPTY_CELLS):
            raise InputError(f"empty cannot be {self.empty!r}; use 'zero' or 'skip'")
        if self.maximize is not None and self.minimize is not None:
            raise InputError("there are two objectives; give --maximize or --minimize, not both")
        if self.closest is not None:
            object.__setattr__(self, "closest", str(self.closest).strip())
            if self.objective is not None:
                raise InputError(
                    "there are two objectives; beside --closest, "
                    "use --then-maximize or --then-minimize"
                )
            if self.has_pairs:
                raise InputError("--closest measures a plain sum; drop the pairs")
        object.__setattr__(self, "then", _checked_tie_breaks(self.then))

    @cached
    def kinds(self) -> dict[str, Kind]:
        """Gives each rule's kind, by its text."""
        return {text: kind_of(text) for text in dict.fromkeys(map(str.strip, self.rules))}

    @property
    def objective(self) -> str | None:
        given = self.minimize if self.maximize is None else self.maximize
        return None if given is None else str(given).strip()

    @property
    def objective_title(self) -> str | None:
        """Gives the objective as a title. Only `titles` can tell that from a formula."""
        text = self.objective
        return None if text is None or text.casefold() == "count" else text.strip('"')

    @cached
    def has_limits(self) -> bool:
        """Tells whether they limit the choice, so that a capacity is optional."""
        has_rules = any(kind != "bonus" for kind in self.kinds.values())
        others = self.knapsacks, self.requires_column, self.conflicts_column, self.closest
        return has_rules or any(others) or self.vary is not None

    @cached
    def has_pairs(self) -> bool:
        return self.pairs is not None or "bonus" in self.kinds.values()

    @property
    def has_objective(self) -> bool:
        return self.objective is not None or self.closest is not None

    @property
    def has_rules(self) -> bool:
        return any((self.has_limits, self.has_pairs, self.unlimited, self.has_objective, self.then))

    @property
    def link_titles(self) -> list[str]:
        return [*self.requires_column, *self.conflicts_column]

    @cached
    def named(self) -> NamedColumns:
        return NamedColumns(self.texts_with_titles, self.link_titles, self.objective)

    @cached
    def texts_with_titles(self) -> list[Text]:
        """Lists the goals, and then each rule that may name a column."""
        kinds = self.kinds.items()
        rules = (t for t, kind in kinds if kind in ("limit", "fill") or "where" in t.lower())
        return [*self._goal_texts, *(Text(text, parse_rule, None) for text in rules)]

    def goals(self, names: Names) -> list[Rule | Total]:
        return [text.parsed(names) for text in self._goal_texts]

    @cached
    def _goal_texts(self) -> list[Text]:
        texts = [Text(text, parse_goal, f"--then-{way}") for way, text in self.then]
        texts += [Text(self.vary, parse_goal, "--vary")] if self.vary is not None else []
        if self.closest is not None:
            return [Text(self.closest, _sum_with_a_target, "--closest"), *texts]
        flag = "--maximize" if self.minimize is None else "--minimize"
        return texts if self.objective is None else [Text(self.objective, parse_goal, flag), *texts]


def _sum_with_a_target(text: str, names: Names) -> Total:
    return parse_target(text, names)[0]


def from_keywords(options: dict[str, Any]) -> dict[str, Any]:
    """Gathers the keywords of Python that add to one option, in the order of the arguments."""
    gathered: dict[str, Any] = {}
    for key, value in options.items():
        if key in TIE_BREAKS:
            key, value = "then", [(TIE_BREAKS[key], text) for text in listed(value)]
        elif key in ("rule", "rules"):
            key, value = "rules", rules_in(value) if isinstance(value, str) else value
        elif key == "knapsack":
            key = "knapsacks"
        if key in ("then", "rules", "knapsacks"):
            value = [*gathered.get(key, ()), *listed(value)]
        gathered[key] = value
    return gathered


def check_flag(value: Any, name: str) -> None:
    """Refuses a value such as "no", which Python would take for true."""
    if isinstance(value, str) or not (value is None or (np.ndim(value) == 0 and value in (0, 1))):
        raise InputError(f"{name} cannot be {value!r}; use True or False")


def _checked_tie_breaks(given: Iterable[Any]) -> tuple[tuple[str, str], ...]:
    pairs = listed(given)
    if not all(
        isinstance(pair, tuple | list) and len(pair) == 2 and pair[0] in TIE_BREAKS.values()
        for pair in pairs
    ):
        raise InputError("`then` is no list of goals; write each as in ('minimize', 'Cost')")
    if len(pairs) > MOST_TIE_BREAKS:
        raise InputError(f"there are over {MOST_TIE_BREAKS} further goals; drop some")
    return tuple((way, str(text).strip()) for way, text in pairs)


def listed(values: Any) -> list[Any]:
    if values is None:
        return []
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
