"""This reply tells how a file is read, what its fields might hold, and which rules might suit."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from ksa.errors import InputError
from ksa.views.reading import ReadingView, readings_of
from ksa.web.desk import Desk
from ksa.web.fields import READING
from ksa.web.fragments import fragment
from ksa.web.jobs import Job, Line
from ksa.web.question import Question
from ksa.web.replies.suggestions import Suggestions


def reply(question: Question, sent: Any, desk: Desk, job: Job) -> Line:
    view = _view(question)
    suggestions = Suggestions(view, question.tab)
    return {
        "html": fragment("reading", view, "capacity" not in question.values),
        "columns": suggestions.titles,
        "amounts": suggestions.amounts,
        "guesses": suggestions.first_values(question.budget_column),
        "rules": list(suggestions.rules()),
        "words": list(suggestions.words()),
    }


def _view(question: Question) -> ReadingView:
    """Reads the file for the question or, while that is at fault, with only its reading options."""
    with suppress(InputError):
        return readings_of(question.file.open, question.options())[0]
    names = {field.name for field in READING}
    values = {name: text for name, text in question.values.items() if name in names}
    bare = replace(question, tab="choose", stock=None, values=values, rules=())
    return readings_of(bare.file.open, bare.options())[0]
