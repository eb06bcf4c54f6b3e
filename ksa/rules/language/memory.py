"""A rule is parsed once, and again only under names that could make it mean something else."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar

from ksa.errors import InputError
from ksa.rules.language.names import Names, Scope

Part = TypeVar("Part")
Answers = dict[tuple[Scope, str, bool], bool]

_MOST_READINGS = 4  # of one text


class _Noting(Names):
    """Passes the parser's questions on to other names, and notes the answers."""

    def __init__(self, names: Names) -> None:
        self._names, self.answers = names, Answers()

    def knows(self, scope: Scope, key: str, as_a_start: bool = False) -> bool:
        if (question := (scope, key, as_a_start)) not in self.answers:
            self.answers[question] = self._names.knows(*question)
        return self.answers[question]


@lru_cache(maxsize=256)
def _readings(parse: object, text: str) -> list[tuple[Answers, Any]]:
    return []


def remembered(parse: Callable[[str, Names], Part]) -> Callable[[str, Names], Part]:
    """Reuses an earlier result or error if these names give the answers that it was parsed with."""

    @wraps(parse)
    def parse_once(text: str, names: Names) -> Part:
        readings = _readings(parse, text)
        outcome: Part | str
        for answers, outcome in readings[:]:  # noqa: B007
            if all(names.knows(*question) == answer for question, answer in answers.items()):
                break
        else:
            try:
                outcome = parse(text, noting := _Noting(names))
            except InputError as error:
                outcome = str(error)
            readings[:] = [(noting.answers, outcome), *readings[: _MOST_READINGS - 1]]
        if isinstance(outcome, str):
            raise InputError(outcome)
        return outcome

    return parse_once
