"""A draft becomes a program here, if all its variables are whole and bounded."""

import math
import re
from collections.abc import Iterable

from ksa.formats.programs.draft import Draft, DraftRow, shown
from ksa.formats.programs.folding import fold_continuous
from ksa.formats.programs.numerals import (
    INFINITY,
    STANDS_FOR_INFINITY,
    is_nearly_short,
    magnitude,
    normalized,
)
from ksa.formats.programs.program import Program, Row, Variable
from ksa.model.decimals import Number
from ksa.notation.doubts import report

_PYOMO_ROW = re.compile(r"(c_[elu]|r_[lu])_(.+)_")


def finished(draft: Draft) -> Program:
    """Checks a draft and reports its doubts. Call it in the decimal context `EXACT`."""
    for row in draft.rows:
        if not all(row.terms.values()):
            row.terms = {name: weight for name, weight in row.terms.items() if weight}
    fold_continuous(draft)
    variables = [_variable(name, draft) for name in draft.variables]
    index_of = {name: index for index, name in enumerate(draft.variables)}
    rows = []
    for row in _without_pyomo_marks(draft.rows):
        least, most = _limits(row, draft)
        if least is not None or most is not None:
            _doubt_noise([least, most, *row.terms.values()], row.name, row.line, draft)
            indices = [index_of[name] for name in row.terms]
            rows.append(
                Row(row.name, indices, list(map(normalized, row.terms.values())), least, most)
            )
    report(draft.doubts.values(), draft.where)
    return Program(draft.name, variables, rows, draft.minimizes, normalized(draft.constant))


def _variable(name: str, draft: Draft) -> Variable:
    variable = draft.variables[name]
    least, most = variable.bounds()
    if not variable.is_whole:
        fault = "is continuous, and ksa takes only whole ones; declare it integer or binary"
    elif magnitude(least) >= STANDS_FOR_INFINITY:
        fault = "has no finite lower bound; give it one in the bounds section"
    elif magnitude(most) >= STANDS_FOR_INFINITY:
        fault = "has no finite upper bound; give it one in the bounds section"
    elif most < 0 and variable.least is None:  # some solvers then keep 0 as the lower bound
        fault = "has a negative upper bound and no lower one; give it one in the bounds section"
    else:
        stated = [bound for bound in (variable.least, variable.most) if bound is not None]
        _doubt_noise(stated, name, variable.line, draft)
        if variable.is_binary and any(not 0 <= bound <= 1 for bound in stated):
            problem = f"{shown(name)} is binary, so its bound outside 0 to 1 is ignored"
            draft.doubt(variable.line, problem, "to use that bound, declare it integer")
        return Variable(
            name, math.ceil(least), math.floor(most), normalized(draft.costs.get(name, 0))
        )
    raise draft.error(variable.line, f"the variable {shown(name)} {fault}")


def _limits(row: DraftRow, draft: Draft) -> tuple[Number | None, Number | None]:
    """Gives a row's least and most, with None where it has no such limit.

    A limit such as 1e30 counts as none, unless the row's sum is large enough to reach it.
    """
    least, most = row.least, row.most
    if least == INFINITY or most == -INFINITY:
        raise draft.error(row.line, f"row {shown(row.name)} must reach infinity; correct its limit")
    if any(STANDS_FOR_INFINITY <= limit < INFINITY for limit in (-least, most)):
        amounts = (
            magnitude(weight) * max(map(magnitude, draft.variables[name].bounds()))
            for name, weight in row.terms.items()
        )
        reach = max(STANDS_FOR_INFINITY, sum(amounts))
        least = -INFINITY if least <= -reach else least
        most = INFINITY if most >= reach else most
    return None if least == -INFINITY else normalized(
        least
    ), None if most == INFINITY else normalized(most)


def _doubt_noise(numbers: Iterable[Number | None], name: str, line: int, draft: Draft) -> None:
    """Warns of a last digit that other solvers' tolerances would hide, and that may cut here."""
    for number in filter(is_nearly_short, numbers):
        problem = f"{shown(name)} has the number {number}, which ksa takes with all its digits"
        draft.doubt(line, problem, "if the last are a rounding error, round it")


def _without_pyomo_marks(rows: list[DraftRow]) -> list[DraftRow]:
    """Restores names: Pyomo writes `c_u_load_` for load, and a range as an `r_l_` and `r_u_`."""
    kept: list[DraftRow] = []
    for row in rows:
        match = _PYOMO_ROW.fullmatch(row.name)
        if match:
            row.name = match[2]
        is_upper_half = match and match[1] == "r_u" and kept
        if is_upper_half and (kept[-1].name, kept[-1].terms) == (row.name, row.terms):
            kept[-1].least = max(kept[-1].least, row.least)
            kept[-1].most = min(kept[-1].most, row.most)
        else:
            kept.append(row)
    return kept
