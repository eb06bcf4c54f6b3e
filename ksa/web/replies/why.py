"""This reply tells why each item in the page's table is in or out, and what each rule costs."""

from typing import Any

from ksa.calls.explain import explanation_of
from ksa.calls.solve import budget_of
from ksa.views.explanation import ExplanationView
from ksa.web.desk import Desk
from ksa.web.fragments import fragment
from ksa.web.jobs import Job, Line
from ksa.web.question import Question
from ksa.web.replies.rows import ItemRows

SECONDS, WORKERS = 10, 1


def reply(question: Question, sent: Any, desk: Desk, job: Job) -> Line:
    _, instance, result = desk.answer_to(question)
    if (found := desk.explanation_for(result)) is None:
        found = explanation_of(instance, None, budget_of(SECONDS, None, WORKERS, job.stop), result)
    if job.stop.is_set() or (found.items, found.counts) != (result.items, result.counts):
        return {}  # its figures would be about another choice than the one that is shown
    job.keep(desk, "explanation", (result, found))
    view = ExplanationView(instance, found)
    shown = ItemRows(view.answer, question, str(sent.get("find", ""))).shown
    entries = {entry.item: entry for entry in found.otherwise}
    return {
        "items": {item: view.outcome(entries[item])[1:] for item in shown if item in entries},
        "html": fragment("rule_costs", view.rules(len(question.rules) + 10)),
    }
