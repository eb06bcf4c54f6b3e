"""A desk holds what one tab of one page shows, so that a download is of that and nothing else."""

from dataclasses import dataclass
from typing import NamedTuple

from ksa.calls.explain import Explanation
from ksa.calls.frontier import Frontier
from ksa.errors import InputError
from ksa.instance import Instance
from ksa.result import Result
from ksa.web.question import Question


class Answered(NamedTuple):
    question: Question
    instance: Instance
    result: Result


@dataclass
class Desk:
    answered: Answered | None = None
    frontier: tuple[Question, Frontier] | None = None
    explanation: tuple[Result, Explanation] | None = None

    def answer_to(self, question: Question) -> Answered:
        if (answered := self.answered) is None or answered.question != question:
            raise InputError("this question has no answer yet; wait for it, and try again")
        return answered

    def explanation_for(self, result: Result) -> Explanation | None:
        """Gives the explanation that it holds, unless that is of an earlier answer."""
        if self.explanation is None or self.explanation[0] is not result:
            return None
        return self.explanation[1]
