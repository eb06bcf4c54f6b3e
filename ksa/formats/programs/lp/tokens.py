"""A section of an LP file is split into names, numbers and marks here."""

import re
from collections.abc import Set

from ksa.errors import InputError
from ksa.formats.programs.draft import Draft, shown
from ksa.formats.programs.lp.sections import Section
from ksa.formats.programs.numerals import read_number
from ksa.model.decimals import Number

END = ""  # the token after the last
SIGNS = {"+": 1, "-": -1}
COMPARISONS = {
    **dict.fromkeys(("<=", "=<", "<"), "<="),
    **dict.fromkeys((">=", "=>", ">"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}
MARKS = {*SIGNS, *COMPARISONS, ":", "->", "*", "^", "[", "]", END}
NUMBER = re.compile(r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")

_TOKEN = re.compile(rf"{NUMBER.pattern}|->|[<>]=?|=[<>=]?|[-+:*^\[\]]|[^-+<>=:*^]+")
_LABEL = re.compile(r"[^<>=]+:")


class Tokens:
    """Holds a section's tokens and a position among them.

    Writers pass on names such as `2x` and `New-York`, so a word among `names` is never split.
    """

    def __init__(self, section: Section, names: Set[str], draft: Draft) -> None:
        self.draft = draft
        self.texts: list[str] = []
        self.lines: list[int] = []
        self.numbers: dict[str, Number] = {}
        self.at = 0
        parts_of: dict[str, list[str]] = {}
        line = section.line
        for line, content in section.lines:
            for word in content.split():
                if word in names:
                    self.texts.append(word)
                    continue
                if word not in parts_of:
                    parts_of[word] = self._split(word, line)
                self.texts += parts_of[word]
            self.lines += [line] * (len(self.texts) - len(self.lines))
        self.texts += [END] * 3  # so that looking ahead needs no check
        self.lines += [line] * 3

    @property
    def line(self) -> int:
        return self.lines[self.at]

    def peek(self, ahead: int = 0) -> str:
        return self.texts[self.at + ahead]

    def take(self) -> str:
        self.at += 1
        return self.texts[self.at - 1]

    def is_name(self, token: str) -> bool:
        return token not in MARKS and token not in self.numbers

    def expected(self, what: str, place: str) -> InputError:
        found = shown(self.peek()) if self.peek() else "nothing more"
        return self.draft.error(self.line, f"{place} has {found} where {what} belongs; correct it")

    def _split(self, word: str, line: int) -> list[str]:
        if _LABEL.fullmatch(word):
            return [word[:-1], ":"]
        parts: list[str] = _TOKEN.findall(word)
        for part in filter(NUMBER.fullmatch, parts):
            try:
                self.numbers[part] = read_number(part)
            except ValueError as error:
                raise self.draft.error(line, str(error)) from None
        return parts
