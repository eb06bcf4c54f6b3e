"""This module searches a part of a question, and tells the whole search all that it finds."""

from collections.abc import Callable

from ksa.analysis.goal_models import Part, standing
from ksa.analysis.unlimited import has_many_copies
from ksa.errors import Infeasible
from ksa.model.checker import check
from ksa.model.choices import Choice
from ksa.result import Improvement
from ksa.search.state import Search

SearchOneGoal = Callable[[Search], object]


def searched(search: Search, part: Part, run: SearchOneGoal, share: float = 1) -> Search | None:
    """Searches a part for a share of the time that is left. None means that it has no choice."""

    def tell(step: Improvement) -> None:
        search.report(part.gain(part.model.gain(step.profit)), step.moves)

    def if_it_fits(choice: Choice | None) -> Choice | None:
        choice = choice and part.encode(choice)
        return choice if choice and not check(part.model, *choice).faults else None

    budget, whole = search.budget.part(share * search.budget.seconds_left), search.model
    own = Search(part.model, budget, tell, lambda _: search.report())
    own.hint, own.start = search.hint and part.encode(search.hint), if_it_fits(search.start)
    try:
        if not has_many_copies(part.model) and (best := if_it_fits(search.best)):
            own.keep(best)
        run(own)
    except Infeasible:
        return None
    if own.best is not None:
        key = standing(whole, (best := part.decode(own.best)).counts)
        if search.best is None or key > standing(whole, search.best.counts):
            search.best, search.gain, search.engine = best, key[0], own.engine
            search.report(key[0])
    search.engine, search.note = search.engine or own.engine, own.note or search.note
    search.threads = max(search.threads, own.threads)
    return own
