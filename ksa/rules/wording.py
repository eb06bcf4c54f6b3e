"""A wording keeps how a question was put, for showing its answer and for asking more."""

from typing import NamedTuple

from ksa.rules.language.parsing import parse_target
from ksa.rules.lookup import Lookup
from ksa.rules.options import RuleOptions


class Wording(NamedTuple):
    lookup: Lookup
    goal: str | None = None  # the amount that was named, if any
    rules: tuple[str, ...] = ()
    vary: str | None = None
    named: frozenset[int] = frozenset()  # the table's columns that the goals and the rules use
    summed: frozenset[int] = frozenset()  # and those among them that are added up


def wording_of(lookup: Lookup, options: RuleOptions) -> Wording:
    goal = options.objective
    if options.closest is not None:
        goal = parse_target(options.closest, lookup)[0].name
    named = options.named.under(lookup.table.header)
    rules = tuple(options.kinds)
    return Wording(lookup, goal, rules, options.vary, named.every, frozenset(named.summed))
