"""A program is restated here with only what all solvers read alike, in both formats."""

import textwrap
from typing import NamedTuple

from ksa.formats.programs.names import safe_name, safe_names
from ksa.formats.programs.program import Program, Row, Variable
from ksa.formats.text import one_line
from ksa.model.decimals import Number

OBJECTIVE = "obj"
_LONGEST_ORIGINAL = 120  # at four bytes a character, this is within every reader's line


class Portable(NamedTuple):
    """Holds a program in the terms that all solvers read alike.

    Each row has terms, and is an equation or has one limit. No variable's bounds cross.
    """

    name: str
    comments: list[str]
    variables: list[Variable]
    whole_count: int  # a variable after these is continuous, and fixed at 1
    rows: list[Row]


def portable(program: Program) -> Portable:
    variables = list(program.variables)
    rows = [side for row in program.rows for side in _sides(row)]
    for index, (name, least, most, _) in enumerate(program.variables):
        if least is not None and most is not None and least > most:  # GLPK stops at such bounds
            variables[index] = variables[index]._replace(most=least)
            rows.append(Row(f"{name}_most", [index], [1], None, most))
    # GLPK reads no constant in LP and gives it the other sign in MPS. It needs a row, too.
    if program.constant or not rows or not variables:
        rows.append(Row("constant_is_1", [len(variables)], [1], 1, 1))
        variables.append(Variable("constant", 1, 1, program.constant))
    rows = [row if len(row.variables) else row._replace(variables=[0], weights=[0]) for row in rows]

    names = safe_names([variable.name for variable in variables], "x")
    row_names = safe_names([row.name for row in rows], "row")
    comments = [line for note in program.notes for line in textwrap.wrap(one_line(note), 76)]
    for name, variable in zip(names, program.variables, strict=False):
        if name != variable.name:
            comments.append(f'{name} is "{_shortened(variable.name)}"')
    return Portable(
        safe_name(program.name) or "model",
        comments,
        [variable._replace(name=name) for variable, name in zip(variables, names, strict=True)],
        len(program.variables),
        [row._replace(name=name) for row, name in zip(rows, row_names, strict=True)],
    )


def comparison_of(row: Row) -> tuple[str, Number]:
    """Gives <=, >= or =, and the right side, of a portable row."""
    if row.least is not None:
        return ">=" if row.most is None else "=", row.least
    assert row.most is not None
    return "<=", row.most


def _sides(row: Row) -> list[Row]:
    """Splits a range: LP has no common form for one, and MPS readers add its width in floats."""
    if row.least is None and row.most is None:
        return []
    if row.least is None or row.most is None or row.least == row.most:
        return [row]
    return [
        row._replace(name=f"{row.name}_least", most=None),
        row._replace(name=f"{row.name}_most", least=None),
    ]


def _shortened(name: str) -> str:
    return one_line(name[:_LONGEST_ORIGINAL]) + "..." * (len(name) > _LONGEST_ORIGINAL)
