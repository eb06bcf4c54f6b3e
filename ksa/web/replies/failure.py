"""This reply tells why a question has no answer, and which of its rules are to blame."""

from ksa.errors import Infeasible
from ksa.web.fragments import fragment
from ksa.web.jobs import Line
from ksa.web.question import Question


def failure_of(error: Exception, question: Question | None) -> Line:
    message = str(error) or "the machine ran out of memory; free some, or use a smaller file"
    rules, blamed, in_place = question.rules if question else (), [], ""
    if isinstance(error, Infeasible):
        blamed = [rule for rule in rules if rule in error.rules]
        in_place = "no choice keeps this rule together with the others that are marked"
        in_place = in_place if error.rules[1:] else "no choice keeps this rule"
    for rule in rules:
        if message.startswith(opening := f"in the rule {rule[:100]!r}, "):
            blamed, in_place = [rule], message.removeprefix(opening)
    tab = question.tab if question else ""
    return {
        "failure": fragment("failure", message, tab),
        "blamed": dict.fromkeys(blamed, fragment("message", in_place, tab)),
    }
