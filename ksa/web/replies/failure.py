"""This reply tells why a question has no answer, and which of its rules are to blame."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ksa.errors import Infeasible, InputError
from ksa.web.fragments import fragment
from ksa.web.jobs import Job, Line
from ksa.web.question import Question


def failure_of(error: Exception, question: Question | None, job: Job) -> Line:
    message = str(error) or "the machine ran out of memory; free some, or use a smaller file"
    tab, faults = question.tab if question else "", {}
    if question and isinstance(error, Infeasible):
        faults = {rule: _clash(rule, error.rules) for rule in question.rules if rule in error.rules}
    elif question:
        faults = dict(_faulty_rules(message, question, job))
    return {
        "failure": fragment("failure", message, tab),
        "blamed": {rule: fragment("message", words, tab) for rule, words in faults.items()},
    }


def _clash(rule: str, rules: Sequence[str]) -> str:
    others = " and ".join(f"'{own}'" for own in rules if own != rule)
    return "no choice keeps this rule" + f" together with {others}" * bool(others)


def _faulty_rules(message: str, question: Question, job: Job) -> Iterator[tuple[str, str]]:
    """Yields each rule with its fault. A reader stops at the first, so it reads on without that."""
    while not job.stop.is_set():
        openings = {rule: f"in the rule {rule[:100]!r}, " for rule in question.rules}
        rule = next((own for own in openings if message.startswith(openings[own])), None)
        if rule is None:
            return
        yield rule, message.removeprefix(openings[rule])
        question = replace(question, rules=tuple(own for own in question.rules if own != rule))
        try:
            question.instance()
        except InputError as error:
            message = str(error)
        else:
            return
