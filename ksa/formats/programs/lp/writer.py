"""This writes a program in CPLEX's LP format."""

from collections.abc import Iterable, Iterator

from ksa.formats.programs.numerals import written
from ksa.formats.programs.portable import OBJECTIVE, comparison_of, portable
from ksa.formats.programs.program import Program, Variable
from ksa.model.decimals import Number

_WIDTH = 79


def lp_text(program: Program) -> str:
    name, comments, variables, whole_count, rows = portable(program)
    lines = [f"\\ {comment}" for comment in (f"Problem name: {name}", *comments)]
    lines.append("Minimize" if program.minimizes else "Maximize")
    # Costs of 0 are written too, so that every reader has all the variables, in their order.
    costs = [_term(variable.cost, variable) for variable in variables]
    lines += _wrapped([f"{OBJECTIVE}:", *costs])
    lines.append("Subject To")
    for row in rows:
        terms = map(_term, row.weights, (variables[index] for index in row.variables))
        comparison, side = comparison_of(row)
        lines += _wrapped([f"{row.name}:", *terms, f"{comparison} {written(side)}"])
    whole = variables[:whole_count]
    sections = {
        "Bounds": [_bounds(variable) for variable in variables if not _is_binary(variable)],
        "Binaries": list(_wrapped(each.name for each in whole if _is_binary(each))),
        "Generals": list(_wrapped(each.name for each in whole if not _is_binary(each))),
    }
    for title, content in sections.items():
        if content:
            lines += [title, *content]
    return "\n".join([*lines, "End", ""])


def _is_binary(variable: Variable) -> bool:
    return (variable.least, variable.most) == (0, 1)


def _term(weight: Number, variable: Variable) -> str:
    size = written(weight).removeprefix("-")
    sign = "-" if weight < 0 else "+"
    return f"{sign} {variable.name}" if size == "1" else f"{sign} {size} {variable.name}"


def _bounds(variable: Variable) -> str:
    name, least, most, _ = variable
    if most is None:
        return f" {name} free" if least is None else f" {name} >= {written(least)}"
    if least == most:
        return f" {name} = {written(most)}"
    return f" {'-inf' if least is None else written(least)} <= {name} <= {written(most)}"


def _wrapped(parts: Iterable[str]) -> Iterator[str]:
    line = ""
    for part in parts:
        if line and len(line) + len(part) >= _WIDTH:
            yield line
            line = "  "
        line += " " + part
    if line:
        yield line
