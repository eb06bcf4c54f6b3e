"""This reads the MPS format, free or fixed."""

from collections.abc import Callable
from decimal import localcontext

from ksa.errors import InputError
from ksa.formats.programs.draft import ONLY_LINEAR, Draft, DraftRow, shown
from ksa.formats.programs.finishing import finished
from ksa.formats.programs.mps.lines import Section, fixed_fields, sections_of
from ksa.formats.programs.numerals import (
    EXACT,
    INFINITY,
    far_end,
    magnitude,
    read_infinity,
    read_number,
)
from ksa.formats.programs.program import Program
from ksa.model.decimals import Number

_MINIMIZES = {
    **dict.fromkeys(("MIN", "MINIMIZE", "MINIMISE"), True),
    **dict.fromkeys(("MAX", "MAXIMIZE", "MAXIMISE"), False),
}
_BOUNDS_WITH_VALUE = {"LO", "LI", "UP", "UI", "FX"}
_BOUNDS_WITHOUT = {
    "FR": (-INFINITY, INFINITY),
    "MI": (-INFINITY, None),
    "PL": (None, INFINITY),
    "BV": (None, None),
}


def read_mps(text: str, where: str) -> Program:
    """Gives the program in an MPS file, or raises InputError."""
    sections = sections_of(text, Draft(where))
    failures = []
    with localcontext(EXACT):
        # The two formats differ only where a name has a space, and then the free one fails.
        for split in str.split, fixed_fields:
            reader = _Reader(where)
            try:
                reader.read(sections, split)
            except InputError as error:
                failures.append((reader.line, error))
            else:
                return finished(reader.completed())
    raise max(failures, key=lambda failure: failure[0])[1]


class _Reader:
    def __init__(self, where: str) -> None:
        self.draft = Draft(where)
        self.line = 0
        self.rows: dict[str, DraftRow] = {}
        self.kinds: dict[str, str] = {}
        self.values: dict[str, dict[str, Number]] = {"RHS": {}, "RANGES": {}}
        self.set_names: dict[str, str] = {}
        self.numbers: dict[str, Number] = {}
        self.objective = self.column = ""
        self.has_sense = self.is_among_integers = False

    def read(self, sections: list[Section], split: Callable[[str], list[str]]) -> None:
        for title, start, lines in sections:
            for self.line, content in lines:
                if title == "COLUMNS":
                    self._read_column(split(content))
                elif title == "ROWS":
                    self._read_row(split(content))
                elif title == "BOUNDS":
                    self._read_bound(split(content))
                elif title in self.values:
                    self._read_values(title, split(content))
                elif title == "NAME" and self.line > start:
                    raise self._error("this line belongs to no table; put it under its section")
                else:
                    self._read_setting(title, content.strip())

    def completed(self) -> Draft:
        draft = self.draft
        if self.objective and self.kinds.get(self.objective) != "N":
            raise draft.error(1, f"OBJNAME's {shown(self.objective)} is no N row; correct it")
        for name, row in self.rows.items():
            side = self.values["RHS"].get(name, 0)
            if name == self.objective:
                draft.costs, draft.constant = row.terms, -side
            elif self.kinds[name] == "N":
                problem = f"{shown(self.objective)} is the objective, and {shown(name)} is ignored"
                draft.doubt(row.line, problem, "to choose another N row, put it first")
            else:
                _set_limits(row, self.kinds[name], side, self.values["RANGES"].get(name))
                draft.rows.append(row)
        for name, variable in draft.variables.items():
            is_bare = variable.least is None and variable.most is None and not variable.is_binary
            if variable.is_whole and is_bare:
                variable.is_binary = True
                problem = f"integer columns without a bound, such as {shown(name)}, are read as 0/1"
                draft.doubt(variable.line, problem, "if they may be larger, give each an UP bound")
        return draft

    def _read_setting(self, title: str, value: str) -> None:
        if title == "NAME":
            self.draft.name = value.removesuffix(" FREE").strip()  # COIN-OR's mark of the format
        elif title == "OBJNAME":
            self.objective = value
        else:
            minimizes = _MINIMIZES.get(value.upper())
            if minimizes is None or (self.has_sense and minimizes != self.draft.minimizes):
                raise self._error("the objective's sense is unclear; state MAX or MIN, once")
            self.draft.minimizes, self.has_sense = minimizes, True

    def _read_row(self, fields: list[str]) -> None:
        kind = fields[0].upper() if fields else ""
        if kind == "N" and len(fields) == 6:  # with a priority, a weight and two tolerances
            raise self._error(f"{shown(fields[1])} is one of several objectives; {ONLY_LINEAR}")
        if len(fields) != 2 or kind not in ("N", "L", "G", "E"):
            raise self._error("a line of ROWS needs N, L, G or E, and a name; correct it")
        name = fields[1]
        if name in self.rows:
            raise self._error(f"two rows are named {shown(name)}; rename one")
        self.rows[name], self.kinds[name] = DraftRow(name, self.line), kind
        if kind == "N" and not self.objective:
            self.objective = name

    def _read_column(self, fields: list[str]) -> None:
        if len(fields) == 3 and fields[1] == "'MARKER'":
            if fields[2] not in ("'INTORG'", "'INTEND'"):
                raise self._error(f"the marker {shown(fields[2])} is not supported; {ONLY_LINEAR}")
            self.is_among_integers, self.column = fields[2] == "'INTORG'", ""
            return
        if len(fields) > 3 and fields[3].startswith("$") and fields[3] not in self.rows:
            del fields[3:]  # a comment
        if len(fields) not in (3, 5):
            raise self._error("a line of COLUMNS needs a column, a row and a number; correct it")
        name = fields[0]
        if name != self.column:
            if name in self.draft.variables:
                raise self._error(f"the column {shown(name)} begins again; join or rename the two")
            self.draft.variable(name, self.line).is_whole = self.is_among_integers
            self.column = name
        for at in range(1, len(fields), 2):
            terms = self._row(fields[at]).terms
            if name in terms:  # solvers add the two, keep one, or stop
                raise self._error(f"{shown(name)} is in row {shown(fields[at])} twice; keep one")
            terms[name] = self._number(fields[at + 1])

    def _read_values(self, title: str, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise self._error(f"a line of {title} needs a set, a row and a number; correct it")
        self._check_set(title, fields.pop(0) if len(fields) % 2 else "")
        for name, text in zip(fields[::2], fields[1::2], strict=True):
            self._row(name)
            if name in self.values[title]:
                raise self._error(f"row {shown(name)} is in {title} twice; keep one")
            read = self._number if self.kinds[name] == "N" else self._limit
            self.values[title][name] = read(text)

    def _read_bound(self, fields: list[str]) -> None:
        kind = fields.pop(0).upper() if fields else ""
        if kind in ("SC", "SI") and len(fields) > 1:
            name = fields[1] if fields[1] in self.draft.variables else fields[0]
            raise self._error(f"the variable {shown(name)} is semi-continuous; {ONLY_LINEAR}")
        if kind in _BOUNDS_WITH_VALUE and len(fields) in (2, 3):
            value = self._limit(fields.pop())
            least = None if kind in ("UP", "UI") else value
            most = None if kind in ("LO", "LI") else value
        elif kind in _BOUNDS_WITHOUT and len(fields) in (1, 2, 3):
            columns = self.draft.variables
            if len(fields) == 3 or (fields[0] in columns and fields[-1] not in columns):
                self._limit(fields.pop())  # some writers add a value, which means nothing
            least, most = _BOUNDS_WITHOUT[kind]
        else:
            raise self._error("a line of BOUNDS needs a type such as UP, and a column; correct it")
        name = fields.pop()
        if name not in self.draft.variables:
            raise self._error(f"COLUMNS has no {shown(name)}; correct the name")
        self._check_set("BOUNDS", "".join(fields))
        self.draft.bound(name, self.line, least, most)
        self.draft.variables[name].is_whole |= kind in ("LI", "UI", "BV")
        self.draft.variables[name].is_binary |= kind == "BV"

    def _check_set(self, title: str, name: str) -> None:
        """Refuses a second set, since some solvers would take the first and others all."""
        if name and self.set_names.setdefault(title, name) != name:
            raise self._error(f"{title} has a second set, {shown(name)}; keep one")

    def _row(self, name: str) -> DraftRow:
        if name not in self.rows:
            raise self._error(f"ROWS has no {shown(name)}; correct the name")
        return self.rows[name]

    def _limit(self, text: str) -> Number:
        if read_infinity(text.lstrip("+-")):
            return -INFINITY if text.startswith("-") else INFINITY
        return self._number(text)

    def _number(self, text: str) -> Number:
        if text not in self.numbers:
            try:  # Fortran writes 1D3 for 1E3
                self.numbers[text] = read_number(text.upper().replace("D", "E"))
            except ValueError as error:
                fault = f"{shown(text)} is not a finite number; correct it"
                raise self._error(fault if "finite" in str(error) else str(error)) from None
        return self.numbers[text]

    def _error(self, message: str) -> InputError:
        return self.draft.error(self.line, message)


def _set_limits(row: DraftRow, kind: str, side: Number, width: Number | None) -> None:
    if kind != "L":
        row.least = side
    if kind != "G":
        row.most = side
    if width is None:
        return
    if kind == "G" or (kind == "E" and width > 0):
        row.most = far_end(side, magnitude(width))
    else:
        row.least = far_end(side, -magnitude(width))
