"""These functions write the answer that the page shows as a workbook, a report or a command."""

from collections.abc import Callable
from dataclasses import replace

from ksa.flags import speaking_in_flags
from ksa.instance import with_model
from ksa.views.answer import AnswerView
from ksa.views.explanation import ExplanationView
from ksa.views.frontier import FrontierView
from ksa.views.html.report import report_of
from ksa.views.sheets.chosen import chosen_xlsx
from ksa.views.sheets.plan import plan_xlsx
from ksa.views.sheets.questions import explanation_sheets
from ksa.web.desk import Desk
from ksa.web.question import Question
from ksa.web.replies.answer import budget_in


@speaking_in_flags()
def workbook(question: Question, desk: Desk) -> bytes:
    _, instance, result = desk.answer_to(question)
    if instance.model.bins:
        return plan_xlsx(instance, result)
    explanation = _explanation(question, desk, None)
    return chosen_xlsx(instance, [result], explanation_sheets(explanation) if explanation else {})


@speaking_in_flags()
def report(question: Question, desk: Desk) -> bytes:
    _, instance, result = desk.answer_to(question)
    commands, frontier = [question.command()], None
    if desk.frontier is not None and desk.frontier[0] == question.without_its_budget():
        use, found = budget_in(AnswerView(instance, result), question), desk.frontier[1]
        frontier = FrontierView(found, use and use.limit)
        steps = ["--steps", str(found.spending.steps)] if found.spending.steps else []
        commands.append(question.command("frontier", "--vary", found.varied.name, *steps))
    if explanation := _explanation(question, desk, 4):
        commands.append(question.command("explain"))
    html = report_of(instance, [result], "\n".join(commands), frontier, explanation)
    return html.encode(errors="backslashreplace")


def command(question: Question, desk: Desk) -> bytes:
    return f"{desk.answer_to(question).question.command()}\n".encode(errors="backslashreplace")


def with_a_guessed_budget(question: Question, desk: Desk) -> Desk:
    """Gives the desk with one more doubt, so that a reader of the download learns of the guess."""
    answered = desk.answer_to(question)
    instance = with_model(answered.instance, answered.instance.model)
    budget = f"{question.values.get('capacity')} for {question.budget_column}"
    instance.doubts = f"the budget of {budget} is only ksa's guess; set your own", *instance.doubts
    return replace(desk, answered=answered._replace(instance=instance))


def _explanation(question: Question, desk: Desk, most_names: int | None) -> ExplanationView | None:
    _, instance, result = desk.answer_to(question)
    found = desk.explanation_for(result)
    return None if found is None else ExplanationView(instance, found, most_names)


WRITERS: dict[str, Callable[[Question, Desk], bytes]] = {
    "workbook": workbook,
    "report": report,
    "command": command,
}
