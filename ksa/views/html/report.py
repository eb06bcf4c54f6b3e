"""This module writes a report as one HTML file, which has no script and needs no network."""

from collections.abc import Sequence

from ksa.instance import Instance
from ksa.result import Result
from ksa.views.answer import AnswerView
from ksa.views.explanation import ExplanationView
from ksa.views.frontier import FrontierView
from ksa.views.html.drawing import Drawing
from ksa.views.html.rendering import environment
from ksa.views.numbers import Styles

MOST_ROWS, MOST_NAMES, STEPS_BESIDE_AN_ANSWER = 2000, 12, 15


def report_of(
    instance: Instance,
    results: Sequence[Result],
    command: str,
    frontier: FrontierView | None = None,
    explanation: ExplanationView | None = None,
) -> str:
    """Reports on the results. A frontier without results reports on its choice for today."""
    plan, answers = None, []
    if instance.model.bins:
        plan = Drawing(instance, results[0])
    elif frontier is not None and not results:
        answers = [frontier.answer()]
    else:
        styles = Styles(instance)
        answers = [AnswerView(instance, result, styles) for result in results]
    template = environment().get_template("report.html")
    return template.render(
        instance=instance,
        answers=answers,
        plan=plan,
        frontier=frontier,
        explanation=explanation,
        command=command,
        most_rows=max(MOST_ROWS // max(len(answers), 1), 20),
        most_steps=STEPS_BESIDE_AN_ANSWER if results else MOST_ROWS,
        most_names=MOST_NAMES,
    )
