"""This reply draws what each budget gives, with the budgets at which the slider can stop."""

from contextlib import suppress
from typing import Any

from ksa.analysis.questions.spending import TooVast
from ksa.calls.frontier import Frontier, frontier_of
from ksa.calls.solve import budget_of
from ksa.errors import InputError, KsaError, Unfinished
from ksa.instance import Instance
from ksa.model.decimals import Number, in_full
from ksa.notation.sizes.style import exact_number
from ksa.views.frontier import FrontierView
from ksa.views.html.charts import round_step, stairs_of
from ksa.web.budgets import as_a_limit
from ksa.web.desk import Desk
from ksa.web.fragments import fragment
from ksa.web.jobs import Job, Line
from ksa.web.question import Question

SECONDS_FOR_ALL, SECONDS_FOR_STEPS, STEPS, MOST_STOPS = 1.5, 8, 40, 250
WORKERS = 1  # so that a drag has a core to itself


def reply(question: Question, sent: Any, desk: Desk, job: Job) -> Line:
    column = question.budget_column
    instance = (
        question.without_its_budget().instance(vary=column) if column else question.instance()
    )
    try:
        frontier = _frontier(instance, job)
    except KsaError as error:
        return {"html": fragment("no_frontier", str(error))}
    if job.stop.is_set():
        return {}
    job.keep(desk, "frontier", (question.without_its_budget(), frontier))
    view = FrontierView(frontier, _reach(frontier, question))
    chart = stairs_of(view, marks_today=False)
    step = round_step(chart.x.high - chart.x.low, MOST_STOPS, chart.x.places)
    least = view.point(0).spend  # below which there is no choice
    stops = (max(stop, least) for stop in chart.x.every(step))
    ends = chart.x.low, chart.x.high, chart.y.low, chart.y.high
    return {
        "html": fragment("frontier", view, chart),
        "stops": [
            [str(stop), as_a_limit(stop, view.show_spend, frontier.varied.weights)]
            for stop in stops
        ],
        "ends": [in_full(exact_number(end)) for end in ends],
    }


def _reach(frontier: Frontier, question: Question) -> Number | None:
    """Gives the budget up to which to draw: the page's, unless it lies far beyond all choices."""
    with suppress(InputError):
        if (
            budget := frontier.varied.scaled_budget(question.values.get("capacity"), "")
        ) is not None:
            return frontier.varied.column.number(min(budget, 2 * abs(frontier.stairs.spends[-1])))
    return None


def _frontier(instance: Instance, job: Job) -> Frontier:
    """Finds the whole frontier if that is quick, and else the choices for some even budgets."""
    with suppress(TooVast, Unfinished):
        budget = budget_of(SECONDS_FOR_ALL, None, WORKERS, job.stop)
        if (whole := frontier_of(instance, None, (None, None), None, budget)).is_complete:
            return whole
    budget = budget_of(SECONDS_FOR_STEPS, None, WORKERS, job.stop)
    return frontier_of(instance, None, (None, None), STEPS, budget)
