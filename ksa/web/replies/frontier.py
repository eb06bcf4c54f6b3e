"""This reply draws what each budget gives, with the budgets at which the slider can stop."""

from contextlib import suppress
from typing import Any

from ksa.analysis.questions.spending import TooVast
from ksa.calls.frontier import Frontier, frontier_of
from ksa.calls.solve import budget_of
from ksa.errors import Unfinished
from ksa.instance import Instance
from ksa.model.decimals import in_full
from ksa.notation.sizes.style import exact_number
from ksa.views.frontier import FrontierView
from ksa.views.html.charts import round_step, stairs_of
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
    frontier = _frontier(instance, job)
    if job.stop.is_set():
        return {}
    desk.frontier = question.without_its_budget(), frontier
    view = FrontierView(frontier)
    chart = stairs_of(view, marks_today=False)
    step = round_step(chart.x.high - chart.x.low, MOST_STOPS, chart.x.places)
    ends = chart.x.low, chart.x.high, chart.y.low, chart.y.high
    return {
        "html": fragment("frontier", view, chart),
        "stops": [[str(stop), view.show_spend(stop)] for stop in chart.x.every(step)],
        "ends": [in_full(exact_number(end)) for end in ends],
    }


def _frontier(instance: Instance, job: Job) -> Frontier:
    """Finds the whole frontier if that is quick, and else the choices for some even budgets."""
    with suppress(TooVast, Unfinished):
        budget = budget_of(SECONDS_FOR_ALL, None, WORKERS, job.stop)
        if (whole := frontier_of(instance, None, (None, None), None, budget)).is_complete:
            return whole
    budget = budget_of(SECONDS_FOR_STEPS, None, WORKERS, job.stop)
    return frontier_of(instance, None, (None, None), STEPS, budget)
