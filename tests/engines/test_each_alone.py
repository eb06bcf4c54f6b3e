"""Each engine runs alone on all that it accepts, and is paused at random points."""

import math
import random
from collections import Counter
from functools import cache

import pytest

import ksa
from ksa.analysis.unlimited import narrow_to_useful_copies
from ksa.engines import portfolio
from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.choices import choice_of
from ksa.search import scheduler
from ksa.search.budget import Budget
from ksa.search.engine import Outcome, Run
from ksa.search.state import Search
from tests.reference.assignments import random_assignment
from tests.reference.mixtures import random_mixture
from tests.reference.shapes import any_shape

GUESS = "KNAPSACK without memory"
# The least that each must prove of these cases, and the least pauses that it must go on from.
DUTIES = {
    GUESS: (0, 0),
    "KNAPSACK": (20, 5),
    "MATCHING": (40, 30),
    "MULTIPLE_CHOICE": (50, 3),
    "GROUP_SUBSETS": (70, 3),
    "GREEDY": (70, 0),
    "ONE_INEQUALITY": (150, 10),
    "EXACT_SUM": (20, 5),
    "ASSIGNMENT_SCOUT": (0, 20),
    "ASSIGNMENT": (10, 10),
    "CONFLICTS_SCOUT": (0, 20),
    "CONFLICTS": (15, 0),
    "NEEDS_SCOUT": (0, 20),
    "NEEDS": (5, 0),
    "PAIRS_SCOUT": (0, 20),
    "PAIRS": (10, 0),
    "BOUNDING": (100, 50),
    "EXCHANGES": (0, 100),
    "BRANCH_AND_BOUND": (300, 50),
    "SPLITTING": (70, 20),
    "BIN_COMPLETION": (100, 100),
    "VAN_LOADS": (0, 20),
    "LOADS": (100, 1),
    "VAN_COLUMNS": (30, 0),
    "LONG_NUMBERS": (3, 3),
    "ENUMERATION": (8, 20),
    "CP_SAT": (100, 100),
    "TEMPERING": (40, 200),
}
INCOMPLETE = ("EXCHANGES", "TEMPERING", GUESS, "GREEDY", "SPLITTING", "LONG_NUMBERS")
INCOMPLETE += ("VAN_LOADS",)
INCOMPLETE += ("NEEDS", "NEEDS_SCOUT", "ASSIGNMENT_SCOUT", "CONFLICTS_SCOUT", "PAIRS_SCOUT")


@cache
def cases():
    """Gives each model, its best gain, and a worse choice if there is one."""
    generator, found = random.Random(0), []
    for number in range(700):
        case = (random_mixture if number % 7 == 0 else any_shape)(generator)
        model, choices = ksa.Instance(**case.options).model.lowered(), case.choices()
        gains = [model.gain(case.value(counts)) for counts in choices]
        start = None
        if choices and number % 3 == 0 and not model.knapsacks:
            start = choice_of(model, dict(enumerate(generator.choice(choices))))
        found.append((model, max(gains, default=None), start, case.options))
    for _ in range(40):
        instance, values = random_assignment(generator)
        if len(instance) <= 15:  # which suits every other engine too
            model = instance.model.lowered()
            found.append((model, max(map(model.gain, values.tolist()), default=None), None, values))
    return found


def test_every_engine_has_its_duties():
    assert [getattr(portfolio, name) for name in DUTIES if name != GUESS] == list(portfolio.ENGINES)


@pytest.mark.parametrize("name", DUTIES)
def test_it_is_right_at_every_pause_and_proves_what_it_takes(name, monkeypatch):
    generator, seen, real = random.Random(name), Counter(), Run.advance

    def advance(run):
        seen["steps"] += (was_started := run.steps is not None)
        outcome = real(run)
        seen["pauses"] += was_started and outcome is Outcome.PAUSED
        if search.best is not None:
            verdict = check(model, *search.best)
            assert (verdict.faults, model.gain(verdict.profit)) == ([], search.gain), options
        assert best is None or search.gain <= best <= search.bound, options
        if name in INCOMPLETE and seen["steps"] > 12:
            raise KeyboardInterrupt
        return outcome

    monkeypatch.setattr(Run, "advance", advance)
    monkeypatch.setattr(scheduler, "turn_length", lambda _: generator.choice([1, 1, 9, 90, 5000]))
    monkeypatch.setattr("ksa.engines.one_sum.optimiser.FIRST_WORK", 2)
    monkeypatch.setattr("ksa.engines.one_sum.unsorted.FEW_ITEMS", 0)
    monkeypatch.setattr("ksa.engines.greedy.FEW_TERMS", 0)
    for limit in "conflicts.FEWEST_RIVALS", "conflicts.MANY_RIVALS", "pairs.MANY_PARTNERS":
        monkeypatch.setattr(f"ksa.engines.trees.{limit}", 0)
    monkeypatch.setattr("ksa.engines.trees.needs.FEWEST_NEEDS", 0)
    seconds = 1000 if name == "BOUNDING" else math.inf
    is_slow = name in ("CP_SAT", "TEMPERING", "EXCHANGES")
    for model, best, start, options in cases()[:: 4 if is_slow else 1]:
        budget = Budget(most_bytes=-(10**7)) if name == GUESS else Budget(seconds, workers=1)
        search, seen["steps"] = Search(model, budget), 0
        try:
            narrow_to_useful_copies(probe := Search(model, Budget()))
            search.narrow(probe.model)
            if start:
                search.keep(start)
            scheduler.Scheduler(search, [getattr(portfolio, name.split()[0])]).run()
        except Infeasible:
            assert best is None, options
            continue
        seen["proofs"] += search.is_proven
        seen["choices"] += search.best is not None and search.best is not start
        has_excuse = name in INCOMPLETE or search.note or not seen["steps"]
        assert search.is_proven or has_excuse, options
    least_proofs, least_pauses = DUTIES[name]
    assert seen["choices"] > 2
    assert (seen["proofs"] >= least_proofs, seen["pauses"] >= least_pauses) == (True, True), seen


def test_a_feature_that_no_engine_accepts_is_never_searched(monkeypatch):
    model = ksa.Instance([3, 4], [1, 2], 2).model
    monkeypatch.setitem(vars(model), "features", model.features | {"a new kind of bin"})
    search = Search(model, Budget())
    scheduler.Scheduler(search, portfolio.ENGINES).run()
    assert (search.best, search.engine) == (None, None)
