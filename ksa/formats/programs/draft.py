"""A draft holds what a file has said so far, in the same terms for LP and MPS."""

from dataclasses import dataclass, field

from ksa.errors import InputError
from ksa.formats.programs.numerals import INFINITY
from ksa.formats.text import one_line
from ksa.model.decimals import Number
from ksa.notation.doubts import Doubt

ONLY_LINEAR = "ksa reads only linear rows and one linear objective, so restate the model in those"
CUT_OFF = "so it may be cut off; copy or write it again"


@dataclass(slots=True)
class DraftVariable:
    """Holds what a file has said of a variable. A bound is None until the file states it."""

    line: int
    least: Number | None = None
    most: Number | None = None
    is_whole: bool = False
    is_binary: bool = False

    def bounds(self) -> tuple[Number, Number]:
        least = 0 if self.least is None else self.least
        most = INFINITY if self.most is None else self.most
        return (max(least, 0), min(most, 1)) if self.is_binary else (least, most)


@dataclass(slots=True)
class DraftRow:
    name: str
    line: int
    terms: dict[str, Number] = field(default_factory=dict)
    least: Number = -INFINITY
    most: Number = INFINITY


@dataclass
class Draft:
    where: str
    name: str = ""
    minimizes: bool = True
    constant: Number = 0
    costs: dict[str, Number] = field(default_factory=dict)
    variables: dict[str, DraftVariable] = field(default_factory=dict)
    rows: list[DraftRow] = field(default_factory=list)
    doubts: dict[str, Doubt] = field(default_factory=dict)  # by their cure

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.where}, line {line}: {one_line(message)}")

    def doubt(self, line: int, problem: str, cure: str) -> None:
        """Keeps the first doubt of each kind, since a file may give cause for thousands."""
        self.doubts.setdefault(cure, Doubt(problem, cure, f"line {line}"))

    def variable(self, name: str, line: int) -> DraftVariable:
        if name not in self.variables:
            self.variables[name] = DraftVariable(line)
        return self.variables[name]

    def bound(self, name: str, line: int, least: Number | None, most: Number | None) -> None:
        """Sets the bounds that are not None."""
        variable = self.variable(name, line)
        for old, new in (variable.least, least), (variable.most, most):
            if old is not None and new is not None and old != new and abs(old) != INFINITY:
                problem = f"{shown(name)} has a bound already, and this one replaces it"
                self.doubt(line, problem, "state each bound once")
        if least is not None:
            variable.least = least
        if most is not None:
            variable.most = most


def shown(word: str) -> str:
    """Quotes a word of the file for a message."""
    return repr(word if len(word) <= 60 else word[:57] + "...")
