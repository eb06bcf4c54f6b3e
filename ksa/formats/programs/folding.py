"""Writers state constants and ranges through continuous variables. These are taken out here."""

from collections import defaultdict

from ksa.formats.programs.draft import Draft, DraftRow, shown
from ksa.formats.programs.numerals import INFINITY, far_end
from ksa.model.decimals import Number

_RANGE_PREFIX = "Rg"  # Gurobi's and CPLEX's


def fold_continuous(draft: Draft) -> None:
    """Removes each continuous variable that is a constant or a slack. The optimum stays."""
    continuous = {name for name, variable in draft.variables.items() if not variable.is_whole}
    if not continuous:
        return
    draft.rows = [row for row in draft.rows if not _fix_by(row, draft)]
    rows_of: dict[str, list[DraftRow]] = defaultdict(list)
    for row in draft.rows:
        for name in row.terms.keys() & continuous:
            rows_of[name].append(row)
    for name in [name for name in draft.variables if name in continuous]:
        least, most = draft.variables[name].bounds()
        rows = rows_of[name]
        if least == most and abs(least) != INFINITY:
            _fold_constant(name, least, rows, draft)
        elif least < most and len(rows) == 1 and not draft.costs.get(name):
            _fold_slack(name, rows[0], draft)


def _fix_by(row: DraftRow, draft: Draft) -> bool:
    """Turns a row such as PuLP's `__dummy = 0` into bounds, and tells whether it was one."""
    if len(row.terms) != 1 or row.least != row.most or abs(row.least) == INFINITY:
        return False
    ((name, weight),) = row.terms.items()
    variable = draft.variables[name]
    least, most = variable.bounds()
    if variable.is_whole or weight != 1 or not least <= row.least <= most:
        return False
    variable.least = variable.most = row.least
    return True


def _fold_constant(name: str, value: Number, rows: list[DraftRow], draft: Draft) -> None:
    del draft.variables[name]
    draft.constant += draft.costs.get(name, 0) * value
    for row in rows:
        amount = row.terms.pop(name) * value
        row.least -= amount
        row.most -= amount


def _fold_slack(name: str, row: DraftRow, draft: Draft) -> None:
    side = row.least
    if side != row.most or abs(side) == INFINITY:
        return
    variable = draft.variables.pop(name)
    weight = row.terms.pop(name)
    row.least, row.most = sorted(far_end(side, -weight * bound) for bound in variable.bounds())
    if variable.least is None and variable.most is None and not name.startswith(_RANGE_PREFIX):
        problem = f"{shown(name)} is declared nowhere, so it is a slack of row {shown(row.name)}"
        draft.doubt(variable.line, problem, "if it is misspelt, correct it")
