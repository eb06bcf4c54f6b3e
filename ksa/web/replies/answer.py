"""This reply solves a question. A long search first sends the best that it has found."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ksa.calls.solve import budget_of, exact_search, only_result
from ksa.errors import InputError, Unfinished
from ksa.instance import Instance, with_model, wording_in
from ksa.model.rules.protocol import Use
from ksa.model.rules.sums import Constraint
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
from ksa.web.replies.rows import MOST_ROWS, ItemRows, Row

FIRST_SECONDS = 0.5


def reply(question: Question, sent: Any, desk: Desk, job: Job) -> Line:
    draft = _draft(question, desk) if sent.get("isDraft") else None
    instance, first = _instance(question) if draft is None else draft, None

    def shown(result: Result) -> Line:
        job.keep(desk, "answered", Answered(question, instance, result))
        return {} if job.is_dropped else _shown(question, instance, result, sent)

    with suppress(Unfinished):
        budget = budget_of(FIRST_SECONDS, None, None, job.stop)
        first = only_result(instance, exact_search(instance, budget))
    if job.is_dropped or draft is not None:
        return {} if first is None else shown(first)
    is_cut_short = first is None or first.stop == "time limit" or first.match == "not checked"
    if first is not None and not is_cut_short:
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


def _draft(question: Question, desk: Desk) -> Instance | None:
    """Gives the last instance with this budget, if nothing else differs, without reading the file.

    That makes a drag quick. Its doubts are the old ones, so the page asks in full when it rests.
    """
    last, budget = desk.answered, question.values.get("capacity")
    if last is None or last.question.without_its_budget() != question.without_its_budget():
        return None
    model, table = last.instance.model, last.instance.source.table
    if budget is None or model.capacity is None or table is None or "weight" not in table.roles:
        return None
    lookup = wording_in(last.instance).lookup.quiet()
    limit = lookup.limit(budget, lookup.weights_at(table.roles["weight"]), "the capacity")
    rules = replace(model.capacity, limit=limit), *model.rules[1:]
    return with_model(last.instance, replace(model, rules=rules))


def _instance(question: Question) -> Instance:
    try:
        return question.instance()
    except InputError:
        if (column := question.budget_column) is None or "capacity" in question.values:
            raise
    wording_in(question.instance(vary=column)).lookup.weights(column)  # it may lack more than that
    raise InputError("there is no budget yet; type one under --capacity, or pick one on the curve")


def _shown(question: Question, instance: Instance, result: Result, sent: Any) -> Line:
    html = {"doubts": fragment("doubts", instance.doubts, question.tab)}
    line: Line = {"html": html, "command": question.command(), "status": result.status}
    if instance.model.bins:
        plan = Drawing(instance, result)
        html |= {"verdict": fragment("plan_verdict", plan), "plan": fragment("plan", plan)}
        return line
    view = AnswerView(instance, result)
    budget = budget_in(view, question)
    html |= {
        "verdict": fragment("verdict", view, budget),
        "limits": fragment("limits", view),
        "kept": fragment("kept", compared(view, sent.get("kept"))),
        "scatter": fragment("scatter", scatter_of(view)),
    }
    rows = ItemRows(view, question, str(sent.get("find", "")))
    line["frame"] = fragment("items", rows)
    line["rows"] = [*map(_row_html, rows), fragment("totals_row", rows.totals())]
    return line | {
        "choice": as_kept(view),
        "point": None if budget is None else _point(view, budget),
    }


@lru_cache(maxsize=4 * MOST_ROWS)
def _row_html(row: Row) -> str:
    return fragment("item_row", row)


def _point(view: AnswerView, use: Use) -> dict[str, str]:
    """Gives the budget, the spend and the value, for the marks on the frontier."""
    numbers = {"budget": use.limit, "spend": use.used, "value": view.result.profit}
    words = view.styles.writer(use.name)(use.limit)
    return {key: str(number) for key, number in numbers.items()} | {"words": words}


def budget_in(view: AnswerView, question: Question) -> Use | None:
    """Finds the limit on the budget's column that counts, which a rule may have tightened."""
    capacity = view.instance.model.capacity
    if (name := question.budget_column or (capacity.name if capacity else None)) is None:
        return None
    rules = (own for own in view.instance.model.rules if isinstance(own, Constraint))
    title = view.styles.title
    caps = [
        own
        for own in rules
        if own.sense == "<=" and not own.groups and title(own.name) == title(name)
    ]
    if not caps:
        return None
    (use,), _ = min(caps, key=lambda own: own.limit).judge(view.counts, False)
    return use
