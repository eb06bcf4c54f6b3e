"""This module searches a changed copy of a model, and tells in one way how that has ended."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from ksa.analysis.fewest_copies import tidy_up
from ksa.analysis.searching import search_exactly
from ksa.analysis.unlimited import EndlessGain
from ksa.engines.forms.useful_copies import NoLimit
from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.choices import Choice, lowered_choice, restored_choice
from ksa.model.model import Model
from ksa.search.budget import Budget
from ksa.search.state import Search

Finding = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
SETTLED: tuple[Finding, ...] = "optimal", "infeasible", "unbounded"


class Outcome(NamedTuple):
    status: Finding
    choice: Choice | None = None
    bound: int | None = None  # on the gain
    note: str | None = None  # why there can be no proof


def search_variant(
    model: Model,
    budget: Budget,
    start: Choice | None = None,
    show: Callable[[], None] | None = None,
) -> Outcome:
    """Searches a model that need not be lowered. A `start` that breaks a rule is left aside."""
    lowered = model.lowered()
    search = Search(lowered, budget, None, show and (lambda _: show()))
    if start is not None and not check(model, *start).faults:
        search.start = search.hint = lowered_choice(model, start)
    try:
        search_exactly(search)
        tidy_up(search, lowered)
        bound = None if search.model.is_unlimited and search.best is None else search.bound
    except Infeasible:
        return Outcome("infeasible")
    except NoLimit as error:
        return Outcome("unbounded" if isinstance(error, EndlessGain) else "unknown")
    if bound is not None:
        bound = model.gain(lowered.value(bound))
    if search.best is None:
        return Outcome("unknown", None, bound, search.note)
    choice = checked(model, restored_choice(model, search.best))
    return Outcome("optimal" if search.is_proven else "feasible", choice, bound, search.note)


def checked(model: Model, choice: Choice) -> Choice:
    if fault := check(model, *choice).fault:
        raise AssertionError(f"ksa's answer to a question failed its own check, since {fault}")
    return choice
