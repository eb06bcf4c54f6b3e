"""`ksa.explain` finds the best choice, and what it would cost to decide each thing otherwise."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from operator import attrgetter
from threading import Event
from typing import Any, NamedTuple

from ksa.analysis.questions.alternatives import Alternative
from ksa.analysis.questions.explanation import Explainer
from ksa.analysis.questions.variants import SETTLED, Finding, Outcome
from ksa.arguments import checked_choosing, whole_number
from ksa.calls.checked_results import checked_result
from ksa.calls.solve import Start, budget_of, exact_result, exact_search
from ksa.errors import KsaWarning
from ksa.flags import in_callers_words
from ksa.instance import Instance, wording_in
from ksa.model.choices import lowered_choice, restored_choice
from ksa.model.decimals import Number
from ksa.model.model import Model
from ksa.reading.in_memory import LEFT_OUT
from ksa.result import Result, result_of
from ksa.rules.building import SKIPPED
from ksa.rules.empty_cells import rules_that_hide_blanks
from ksa.rules.language.parsing import in_rule
from ksa.rules.options import listed
from ksa.search.budget import Budget
from ksa.search.counts import CountsForm
from ksa.search.state import Progress, Watcher

HIDES_BLANKS = "bars a row that lacks a number, so its cost cannot be told; fill that cell in"
FIRST_SHARE = 1 / 2  # of a time limit, for the choice itself


class Otherwise(NamedTuple):
    """Tells of the best choice that has an item which is left out, or lacks one that is chosen."""

    item: int
    rules: tuple[str, ...]  # that together forbid it
    profit: Number | None
    status: Finding
    bound: Number | None
    then: tuple[Number, ...] | None
    added: tuple[int, ...]
    dropped: tuple[int, ...]
    copies: tuple[int, ...] | None  # that are added or dropped, in the order of those two


class Without(NamedTuple):
    """Tells of the best choice without one rule."""

    rule: str
    profit: Number | None
    status: Finding
    bound: Number | None
    then: tuple[Number, ...] | None
    added: tuple[int, ...]
    dropped: tuple[int, ...]
    copies: tuple[int, ...] | None


@dataclass(frozen=True, kw_only=True)
class Explanation(Result):
    otherwise: tuple[Otherwise, ...] = field(repr=False)
    without: tuple[Without, ...] = field(repr=False)

    @property
    def shortfall(self) -> str | None:
        """Says how many of the figures lack a proof, or gives None if none does."""
        figures = [*map(attrgetter("status"), (*self.otherwise, *self.without))]
        if not (unproven := len(figures) - sum(map(figures.count, SETTLED))):
            return None
        cure = "give it more time, or ask about one item with --item"
        if self.stop == "finished":  # then time is not what it lacks
            cure = self.note or "round the numbers, or limit the copies"
        return f"{unproven:,} of {len(figures):,} figures are not proven; {cure}"


def explain(
    instance: Instance,
    time_limit: float | None = None,
    *,
    item: str | int | Iterable[str | int] | None = None,
    memory_limit: float | None = None,
    workers: int | None = None,
    start: Start = None,
    stop: Event | None = None,
) -> Explanation:
    """Gives the Result of `solve`, with two more fields.

    `otherwise` has, for each item, the best choice that has it if it is left out, and lacks it if
    it is chosen. `without` has, for each rule and capacity, the best choice without it. `item` asks
    only about one item or several, by name or by position.

    At a limit or at Ctrl-C it warns, and returns what it has. Each figure has its own `status`.
    """
    budget = budget_of(time_limit, memory_limit, workers, stop)
    found = explanation_of(instance, item, budget, start)
    if found.shortfall:
        warnings.warn(found.shortfall, KsaWarning, stacklevel=2)
    return found


def explanation_of(
    instance: Instance,
    item: Any,
    budget: Budget,
    start: Start = None,
    watcher: Watcher | None = None,
) -> Explanation:
    model, named = checked_choosing(instance).model, _positions(instance, item)
    search = exact_search(
        instance, budget.part(FIRST_SHARE * budget.seconds_left), start, None, watcher
    )
    if search.best is None and not budget.is_spent():
        search = exact_search(instance, budget.part(), start, None, watcher)
    result = exact_result(instance, search)
    assert search.best is not None
    base = Outcome(result.status, restored_choice(model, search.best), model.gain(result.bound))

    def show(settled: int, questions: int) -> None:
        if watcher:
            words = f"{settled:,} of {questions:,} questions"
            watcher(Progress(settled / questions, result.profit, result.bound, words))

    budget.leave_time_for_result(model)
    rules = () if named else _rules_in_order(instance)
    unknowable = rules_that_hide_blanks(model, instance.source.table)
    known = [words for words in rules if words not in unknowable]
    explainer = Explainer(model, base, named or range(len(model)), known, budget, show)
    explainer.run()
    if explainer.base is not base.choice or not search.is_proven:
        result = _later_result(instance, explainer, result, budget)
    figures = _figures_of(model)
    otherwise = tuple(_entries_for_items(model, explainer.items))
    without = tuple(
        Without(in_callers_words(words), *figures(explainer.rules.get(words, Alternative())))
        for words in rules
    )
    is_proven = explainer.is_complete
    notes = [result.note or (None if is_proven else explainer.note)]
    notes += [f"{words!r} {HIDES_BLANKS}" for words in rules if words in unknowable]
    own = {
        "stop": budget.stop_of_parts(is_proven, explainer.note or result.note),
        "seconds": budget.seconds,
        "note": "; ".join(filter(None, notes)) or None,
        "otherwise": otherwise,
        "without": without,
    }
    return result_of(vars(result) | own, Explanation)


def _positions(instance: Instance, given: Any) -> list[int]:
    positions = []
    for one in listed(given):
        if isinstance(one, str):
            with in_rule(one, "--item"):
                positions.append(wording_in(instance).lookup.items.item(one.strip()))
        else:
            positions.append(whole_number(one, "an item's position", 0, len(instance) - 1))
    return list(dict.fromkeys(positions))


def _rules_in_order(instance: Instance) -> list[str]:
    """Names the capacities, the user's rules as they were given, and then those of options."""
    model, wording = instance.model, instance.source.wording
    given = {text: at for at, text in enumerate(wording.rules if wording else ())}
    capacities = sum(rule.rule is None for rule in model.rules)
    words = [own for own in model.rule_words if own not in (SKIPPED, LEFT_OUT)]
    rest = sorted(words[capacities:], key=lambda own: given.get(own, len(given)))
    return [*words[:capacities], *rest]


def _later_result(
    instance: Instance, explainer: Explainer, first: Result, budget: Budget
) -> Result:
    model, bound = instance.model, explainer.bound
    if bound is None:
        bound = 0 if model.target is not None else CountsForm(model).bound
    details = {key: getattr(first, key) for key in ("method", "engine", "device", "device_name")}
    details |= {"stop": budget.stop, "status": "optimal" if explainer.is_proven else "feasible"}
    choice = lowered_choice(model, explainer.base)
    return checked_result(instance, choice, model.value(bound), budget, details)


def _entries_for_items(model: Model, found: dict[int, Alternative]) -> Iterator[Otherwise]:
    figures, value, new = _figures_of(model), model.valuer(), tuple.__new__
    is_plain = model.copies is None and not model.then
    for item, own in found.items():
        if is_plain and own.status == "optimal" and own.key:  # as most are, so it must be quick
            profit = value(own.key[0])
            yield new(Otherwise, (item, (), profit, "optimal", profit, None, *own.swap))
        else:
            yield Otherwise(item, tuple(map(in_callers_words, own.rules)), *figures(own))


def _figures_of(model: Model) -> Callable[[Alternative], tuple[Any, ...]]:
    """Gives what makes the fields that an item's entry and a rule's have in common."""
    value, no_copies = model.valuer(), None if model.copies is None else ()

    def figures(own: Alternative) -> tuple[Any, ...]:
        key, (added, dropped, copies), then = own.key, own.swap, None
        bound = profit = None if key is None else value(key[0])
        if own.status != "optimal":
            bound = value(own.bound) if own.is_open and own.bound is not None else None
        if model.then and key is not None:
            pairs = zip(model.then, key[1:], strict=True)
            then = tuple(goal.column.number(-n if goal.minimizes else n) for goal, n in pairs)
        return profit, own.status, bound, then, added, dropped, copies or no_copies

    return figures
