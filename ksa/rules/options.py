"""These options state what a user asks beyond one capacity. docs/rules.md describes each option."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ksa.caching import cached
from ksa.errors import InputError
from ksa.rules.language.names import AnyValues, Names
from ksa.rules.language.parsing import Kind, kind_of, parse_goal, parse_rule, parse_target
from ksa.rules.language.parts import Rule, Title, Total, summed_in, titles_in
from ksa.rules.language.tokens import rules_in

EMPTY_CELLS = ("zero", "skip")
TIE_BREAKS = {"then_maximize": "maximize", "then_minimize": "minimize"}
MOST_TIE_BREAKS = 20


class Titles(NamedTuple):
    """Holds the titles of the columns that the options name, in lower case."""

    named: frozenset[str]
    summed: list[str]
    has_own_objective: bool  # which is no one column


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
    closest: str | None = None
    then: Sequence[tuple[str, str]] = ()  # "maximize" or "minimize", and an amount

    def __post_init__(self) -> None:
        rules = rules_in(self.rules) if isinstance(self.rules, str) else _listed(self.rules)
        if not all(isinstance(rule, str) for rule in rules):
            raise InputError("a rule is no text; write each as a string, such as 'count <= 3'")
        object.__setattr__(self, "rules", tuple(rules))
        object.__setattr__(self, "knapsacks", tuple(_listed(self.knapsacks)))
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
        return has_rules or any(others)

    @cached
    def has_pairs(self) -> bool:
        return self.pairs is not None or "bonus" in self.kinds.values()

    @property
    def has_objective(self) -> bool:
        return self.objective is not None or self.closest is not None

    @property
    def has_rules(self) -> bool:
        return any((self.has_limits, self.has_pairs, self.unlimited, self.has_objective, self.then))

    def are_all_in(self, row: Sequence[str]) -> bool:
        """Tells whether they name columns and this row has each. Most rows fail at once."""
        cells = {cell.casefold() for cell in row}
        parts = self.parts_with_titles(Names(row))
        if not all(title.casefold() in cells for part in parts for title in titles_in(part)):
            return False
        return bool(named := self.titles(row).named) and named <= cells

    def titles(self, header: Sequence[str]) -> Titles:
        """Finds the titles that they name under this header, since one may look like a formula."""
        if (header := tuple(header)) not in self._titles:
            parts = list(self.parts_with_titles(Names(header)))
            named = *titles_in(tuple(parts)), self.requires_column, self.conflicts_column
            is_a_column = False
            if self.objective is not None and parts:
                match parts[0]:
                    case Total(self.objective, Title(), None):
                        is_a_column = True
            totals = (total for part in parts[is_a_column:] for total in summed_in(part))
            self._titles[header] = Titles(
                frozenset(str(title).casefold() for title in named if title),
                [title.casefold() for total in totals for title in titles_in(total.amount)],
                self.has_objective and not is_a_column,
            )
        return self._titles[header]

    def parts_with_titles(self, names: Names) -> Iterator[Rule | Total]:
        """Parses the objective, and then all else that may name a column, as far as it can."""
        if self.objective is not None:
            yield from _parsed(parse_goal, self.objective, names)
        for text in self._rules_with_titles:
            yield from _parsed(parse_rule, text, names)
        for _, text in self.then:
            yield from _parsed(parse_goal, text, names)
        if self.closest is not None:
            yield from _parsed(lambda *given: parse_target(*given)[0], self.closest, names)

    @cached
    def _rules_with_titles(self) -> list[str]:
        kinds = self.kinds.items()
        return [
            text for text, kind in kinds if kind in ("limit", "fill") or "where" in text.lower()
        ]

    @cached
    def _titles(self) -> dict[tuple[str, ...], Titles]:
        return {}


def from_keywords(options: dict[str, Any]) -> dict[str, Any]:
    """Gathers the keywords of Python that add to one option, in the order of the arguments."""
    gathered: dict[str, Any] = {}
    for key, value in options.items():
        if key in TIE_BREAKS:
            key, value = "then", [(TIE_BREAKS[key], text) for text in _listed(value)]
        elif key in ("rule", "rules"):
            key, value = "rules", rules_in(value) if isinstance(value, str) else value
        elif key == "knapsack":
            key = "knapsacks"
        if key in ("then", "rules", "knapsacks"):
            value = [*gathered.get(key, ()), *_listed(value)]
        gathered[key] = value
    return gathered


def check_flag(value: Any, name: str) -> None:
    """Refuses a value such as "no", which Python would take for true."""
    if isinstance(value, str) or not (value is None or (np.ndim(value) == 0 and value in (0, 1))):
        raise InputError(f"{name} cannot be {value!r}; use True or False")


def _checked_tie_breaks(given: Iterable[Any]) -> tuple[tuple[str, str], ...]:
    pairs = _listed(given)
    if not all(
        isinstance(pair, tuple | list) and len(pair) == 2 and pair[0] in TIE_BREAKS.values()
        for pair in pairs
    ):
        raise InputError("`then` is no list of goals; write each as in ('minimize', 'Cost')")
    if len(pairs) > MOST_TIE_BREAKS:
        raise InputError(f"there are over {MOST_TIE_BREAKS} further goals; drop some")
    return tuple((way, str(text).strip()) for way, text in pairs)


def _parsed(
    parse: Callable[[str, Names], Rule | Total], text: str, names: Names
) -> list[Rule | Total]:
    """Parses a text into a list of one part, or of none if it is not valid.

    Without the cells a value may be taken for two, so it tries twice.
    """
    for own in names, AnyValues(names):
        with suppress(InputError):
            return [parse(text, own)]
    return []


def _listed(values: Any) -> list[Any]:
    if values is None:
        return []
    return (
        list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    )
