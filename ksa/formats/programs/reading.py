"""An LP or MPS file becomes an instance here. Its variables are the items."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ksa.errors import Infeasible, InputError
from ksa.formats.programs.draft import shown
from ksa.formats.programs.lp.reader import read_lp
from ksa.formats.programs.mps.reader import read_mps
from ksa.formats.programs.program import Row, Variable
from ksa.instance import Instance, Source
from ksa.model.decimals import Column, Number, column_of, integers, number_of
from ksa.model.model import Model
from ksa.model.rules.protocol import Sense
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import MOST_COPIES, check_size
from ksa.reading.options import ReadOptions


def read_program(kind: str, text: str, where: str, options: ReadOptions) -> Instance:
    program = (read_lp if kind == "lp" else read_mps)(text, where)
    variables = program.variables
    check_size(size := len(variables), where)
    fewest, most = np.array([_bounds(one, where) for one in variables], np.int64).reshape(-1, 2).T
    costs = column_of(
        [*(one.cost for one in variables), program.constant], f"{where}, the objective"
    )
    model = Model(
        Column(integers(costs.scaled[:-1]), costs.places),
        _with_capacity(_constraints(program.rows, size, where), where, options),
        copies=None if ((most == 1) & (fewest >= 0)).all() else most.copy(),
        minimizes=program.minimizes,
        fewest=fewest.copy() if fewest.any() else None,
        constant=int(costs.scaled[-1]),
    )
    instance = Instance.of(model, "", [one.name for one in variables])
    instance.source = Source(is_a_program=True)
    return instance


def _bounds(variable: Variable, where: str) -> tuple[int, int]:
    name, least, most, _ = variable
    assert least is not None
    assert most is not None
    if least > most:
        message = f"{where}: no whole number lies within the bounds of {shown(name)}; widen them"
        raise Infeasible(message, [name])
    if max(most, 0) - min(least, 0) > MOST_COPIES:
        raise InputError(f"{where}: the bounds of {shown(name)} span over 10^15; narrow them")
    return least, most


def _constraints(rows: list[Row], size: int, where: str) -> tuple[Constraint, ...]:
    """Makes each row a rule under its own name, or all of them capacities if they look like it."""
    constraints = []
    for row in rows:
        column = column_of(list(row.weights), f"{where}, row {shown(row.name)}")
        items = np.array(row.variables, dtype=np.int64)
        for sense, limit in _limits(row):
            constraints.append(Constraint(row.name, column, sense, limit, size, items, row.name))
    if not all(one.sense == "<=" and 2 * len(one.column) > size for one in constraints):
        return tuple(constraints)
    return tuple(
        replace(one, column=one.full_column(), items=None, rule=None) for one in constraints
    )


def _limits(row: Row) -> Iterator[tuple[Sense, Number]]:
    if row.least is not None:
        yield "=" if row.least == row.most else ">=", row.least
    if row.most is not None and row.least != row.most:
        yield "<=", row.most


def _with_capacity(
    constraints: tuple[Constraint, ...], where: str, options: ReadOptions
) -> tuple[Constraint, ...]:
    if options.capacity is None:
        return constraints
    if len(constraints) != 1 or constraints[0].sense != "<=":
        raise InputError(f"{where} has no single capacity; drop --capacity, and edit the row")
    return (replace(constraints[0], limit=number_of(options.capacity, "the capacity")),)
