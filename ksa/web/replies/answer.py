"""This reply solves a question. A long search first sends the best that it has found."""

from contextlib import suppress
from typing import Any

from ksa.calls.solve import budget_of, exact_search, only_result
from ksa.errors import Unfinished
from ksa.instance import Instance
from ksa.model.rules.protocol import Use
from ksa.result import Result, relative_gap
from ksa.search.state import Progress
from ksa.views.answer import AnswerView
from ksa.views.html.charts import scatter_of
from ksa.views.html.drawing import Drawing
from ksa.views.numbers import Styles, in_percent
from ksa.views.plan import aim_writer
from ksa.web.desk import Answered, Desk
from ksa.web.fragments import fragment
from ksa.web.jobs import Job, Line
from ksa.web.question import Question
from ksa.web.replies.comparison import as_kept, compared
from ksa.web.replies.rows import ItemRows

FIRST_SECONDS = 0.5


def reply(question: Question, sent: Any, desk: Desk, job: Job) -> Line:
    instance, first = question.instance(), None

    def shown(result: Result) -> Line:
        desk.answered = Answered(question, instance, result)
        return _shown(question, instance, result, sent)

    with suppress(Unfinished):
        budget = budget_of(FIRST_SECONDS, None, None, job.stop)
        first = only_result(instance, exact_search(instance, budget))
    if first is not None and first.stop == "interrupted":  # by a newer question
        return {}
    if first is not None and first.stop != "time limit" and first.match != "not checked":
        return shown(first)
    if first is not None:
        job.send(shown(first))
    styles = Styles(instance)
    show = aim_writer(instance) if instance.model.bins else styles.writer(styles.goal)

    def watch(progress: Progress) -> None:
        if job.is_due():
            words = "No answer that keeps every rule has been found yet."
            if progress.profit is not None:
                gap = in_percent(relative_gap(progress.profit, progress.bound))
                words = f"The best so far is {show(progress.profit)}, and its gap is {gap}: "
                words += f"none can be better than {show(progress.bound)}."
            job.send({"progress": words})

    budget = budget_of(None, None, None, job.stop)
    return shown(only_result(instance, exact_search(instance, budget, first, None, watch)))


def _shown(question: Question, instance: Instance, result: Result, sent: Any) -> Line:
    html = {"doubts": fragment("doubts", instance.doubts, question.tab)}
    line: Line = {"html": html, "command": question.command(), "status": result.status}
    if instance.model.bins:
        plan = Drawing(instance, result)
        html |= {"verdict": fragment("plan_verdict", plan), "plan": fragment("plan", plan)}
        return line
    view = AnswerView(instance, result)
    html |= {
        "verdict": fragment("verdict", view),
        "limits": fragment("limits", view),
        "kept": fragment("kept", compared(view, sent.get("kept"))),
        "items": fragment("items", ItemRows(view, question, str(sent.get("find", "")))),
        "scatter": fragment("scatter", scatter_of(view)),
    }
    return line | {"choice": as_kept(view), "point": _point(view, question)}


def _point(view: AnswerView, question: Question) -> dict[str, str] | None:
    """Gives the budget, the spend and the value, for the marks on the frontier."""
    if (use := budget_in(view, question)) is None:
        return None
    numbers = {"budget": use.limit, "spend": use.used, "value": view.result.profit}
    words = view.styles.writer(use.name)(use.limit)
    return {key: str(number) for key, number in numbers.items()} | {"words": words}


def budget_in(view: AnswerView, question: Question) -> Use | None:
    """Finds the limit that the page's budget has become, which is the model's first."""
    has_one = "capacity" in question.values or view.instance.model.capacity is not None
    first = next(view.limits(), None) if has_one else None
    return first and first.use
