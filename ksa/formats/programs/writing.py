"""A model becomes the text of an LP or MPS file here, under the user's names."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ksa.formats.programs.lp.writer import lp_text
from ksa.formats.programs.mps.writer import mps_text
from ksa.formats.programs.program import Program, Row, Variable
from ksa.lowering.program import Layout, LinearProgram, Rows, lower
from ksa.model.decimals import Column, total
from ksa.model.model import Model
from ksa.model.rules.conditions import Condition
from ksa.model.rules.sums import Constraint
from ksa.model.sizes import MOST_COPIES
from ksa.notation.doubts import Doubt, report

DOUBLE_BITS = 53
MOST_PLACES = 4  # a row with more is written in whole numbers, beyond any solver's tolerance


def program_text(kind: str, model: Model, name: str, names: Sequence[str], notes: list[str]) -> str:
    """Writes the model, and warns of whatever the file cannot say. `notes` become comments."""
    program, number = lower(model), model.objective.number
    costs = Column(-program.gains if model.minimizes else program.gains, model.objective.places)
    most = [None if model.is_unlimited and n >= MOST_COPIES else n for n in program.most.tolist()]
    labels = _variable_names(program.layout, names)
    variables = list(map(Variable, labels, program.fewest.tolist(), most, costs))
    rows = [row for block in program.rows for row in _named_rows(block)]
    whole = Program(name, variables, rows, model.minimizes, number(model.constant))
    if model.target is not None:
        whole = _with_the_distance(whole, model)
        notes = [*notes, "The variable `distance` counts units of the target's last decimal place."]
    doubts = list(_doubts(model, program))
    report(doubts, name)
    notes = [*notes, *(f"Note: {doubt.problem}." for doubt in doubts)]
    return (lp_text if kind == "lp" else mps_text)(whole._replace(notes=notes))


def _variable_names(layout: Layout, names: Sequence[str]) -> list[str]:
    placed = (f"{name} in {n}" for n in range(1, layout.knapsacks + 1) for name in names)
    flags = (f"{names[item]} chosen" for item in layout.flagged.tolist())
    pairs = zip(layout.pairs.first.tolist(), layout.pairs.second.tolist(), strict=True)
    return [*names, *placed, *flags, *(f"{names[a]} with {names[b]}" for a, b in pairs)]


def _named_rows(rows: Rows) -> Iterator[Row]:
    origin = rows.origin
    if isinstance(origin, Constraint):
        names = origin.names
    else:
        stem = origin.rule if isinstance(origin, Condition) else origin
        names = (
            [stem] if len(rows.starts) == 1 else [f"{stem} {n}" for n in range(len(rows.starts))]
        )
    column = Column(rows.weights, rows.places if rows.places <= MOST_PLACES else 0)
    least, most = (None if end is None else column.number(end) for end in (rows.least, rows.most))
    for name, span in zip(names, rows.spans(), strict=True):
        (used,) = rows.weights[span].nonzero()
        weights = Column(rows.weights[span][used], column.places).numbers()
        yield Row(name, rows.variables[span][used].tolist(), weights, least, most)


def _with_the_distance(whole: Program, model: Model) -> Program:
    """Minimises one more variable, which is at least the distance on either side of the target."""
    assert model.target is not None
    scaled, at = model.objective.scaled, len(whole.variables)
    fewest, most = model.ranges()
    farthest = abs(model.target) + total(abs(scaled), np.maximum(abs(most), abs(fewest)))
    is_bounded = farthest < MOST_COPIES  # as it is not where an unlimited item counts
    distance = Variable("distance", 0, farthest if is_bounded else None, model.objective.number(1))
    items = scaled.nonzero()[0].tolist()
    weights = scaled[items].tolist()
    rows = [
        Row("above the target", [*items, at], [*weights, -1], None, model.target),
        Row("below the target", [*items, at], [*weights, 1], model.target, None),
    ]
    variables = [*(one._replace(cost=0) for one in whole.variables), distance]
    return whole._replace(variables=variables, rows=[*whole.rows, *rows])


def _doubts(model: Model, program: LinearProgram) -> Iterator[Doubt]:
    if model.then:
        names = ", ".join(repr(goal.name) for goal in model.then)
        problem = f"the file has only the first goal, and not the further ones ({names})"
        yield Doubt(problem, "to break its ties, fix the optimum with a row and solve again")
    if model.is_unlimited:  # of whose stand-in the file has nothing
        program = replace(program, most=np.where(program.most < MOST_COPIES, program.most, 1))
    if max(program.largest_sum(), abs(model.constant), abs(model.target or 0)) >> DOUBLE_BITS:
        problem = "doubles cannot hold these numbers or their sums, though the file has every digit"
        yield Doubt(problem, "another solver may find another optimum, so round them first")
