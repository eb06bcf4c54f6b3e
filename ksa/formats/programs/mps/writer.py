"""This writes a program in free MPS format, lined up as the fixed one where its words fit."""

from ksa.formats.programs.numerals import written
from ksa.formats.programs.portable import OBJECTIVE, comparison_of, portable
from ksa.formats.programs.program import Program, Variable
from ksa.model.decimals import Number

_ROW_KINDS = {"<=": "L", ">=": "G", "=": "E"}
_ABOUT_THE_SENSE = "* CBC ignores OBJSENSE, and GLPK refuses it: give them the LP format."
_MARKER = "    MARKER    'MARKER'                 '{}'"


def mps_text(program: Program) -> str:
    name, comments, variables, whole_count, rows = portable(program)
    lines = [f"* {comment}" for comment in comments]
    lines.append(f"NAME          {name} FREE")  # without the mark, CBC guesses line by line
    if not program.minimizes:
        lines += [_ABOUT_THE_SENSE, "OBJSENSE", "    MAX"]
    lines += ["ROWS", f" N  {OBJECTIVE}"]
    columns = [[_card("", variable.name, OBJECTIVE, variable.cost)] for variable in variables]
    sides = []
    for row in rows:
        comparison, side = comparison_of(row)
        lines.append(f" {_ROW_KINDS[comparison]}  {row.name}")
        sides.append(_card("", "RHS", row.name, side))
        for index, weight in zip(row.variables, row.weights, strict=True):
            columns[index].append(_card("", variables[index].name, row.name, weight))
    lines += ["COLUMNS", _MARKER.format("INTORG")]
    lines += [card for column in columns[:whole_count] for card in column]
    lines.append(_MARKER.format("INTEND"))
    lines += [card for column in columns[whole_count:] for card in column]
    lines += ["RHS", *sides, "BOUNDS"]
    lines += [card for variable in variables for card in _bounds(variable)]
    return "\n".join([*lines, "ENDATA", ""])


def _bounds(variable: Variable) -> list[str]:
    """States both bounds, since readers differ on what an integer column has without them."""
    name, least, most, _ = variable
    if least == most:
        return [_card("FR" if least is None else "FX", "BND", name, least)]
    return [
        _card("MI" if least is None else "LO", "BND", name, least),
        _card("PL" if most is None else "UP", "BND", name, most),
    ]


def _card(kind: str, first: str, second: str, value: Number | None) -> str:
    return f" {kind:2} {first:8}  {second:8}  {'' if value is None else written(value)}".rstrip()
