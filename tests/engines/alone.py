"""This helper holds one engine, run alone, to brute force."""

from collections import Counter

from ksa.errors import Infeasible
from ksa.search.budget import Budget
from ksa.search.scheduler import Scheduler
from ksa.search.state import Search


def outcomes_alone(engine, cases):
    """Takes instances with the values of all their choices, and counts the proofs and refusals."""
    outcomes = Counter()
    for seed, (instance, values) in enumerate(cases):
        search = Search(model := instance.model.lowered(), Budget())
        try:
            Scheduler(search, [engine]).run()
        except Infeasible:
            assert not len(values), seed
            outcomes["refused"] += 1
            continue
        if search.engine:
            best = values.min() if model.minimizes else values.max()
            assert (model.value(search.gain), search.is_proven) == (best, True), seed
            outcomes["proven"] += 1
    return outcomes
