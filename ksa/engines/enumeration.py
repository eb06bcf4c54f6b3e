"""This engine tries every choice of a small model whose numbers are too long for CP-SAT.

It works in Python's own integers, so it needs no rounding.
"""

import math

import numpy as np

from ksa.engines.cp_sat.engine import is_too_long, whole_program
from ksa.engines.forms.sparse import ONE_GOAL
from ksa.lowering.program import LinearProgram, program_size
from ksa.search.engine import Engine, Run, Steps
from ksa.search.state import Search

MOST_CHOICE_BITS, MOST_TERMS = 24, 20_000
WORK_PER_TERM, TRIAL_WORK = 150, 1 << 34


def _start(search: Search, run: Run) -> Steps | None:
    model, counts = search.model, search.counts
    bits = np.log2(1.0 + counts.most - counts.fewest).sum()
    if bits > MOST_CHOICE_BITS or program_size(model)[2] > MOST_TERMS:
        return None
    run.trial = TRIAL_WORK
    return _steps(search.form(whole_program), search, run) if search.form(is_too_long) else None


class _Rooms:
    """Tracks how far each row is from its limit if every open variable takes its kindest value.

    Row 0 is the gain, which must beat the best choice's.
    """

    def __init__(self, program: LinearProgram) -> None:
        self._ranges = list(zip(program.fewest.tolist(), program.most.tolist(), strict=True))
        self.terms: list[list[tuple[int, int, int]]] = [[] for _ in self._ranges]
        self.rooms: list[int] = []
        self._add(list(range(len(program))), program.gains.tolist(), -1, 0)
        for rows in program.rows:
            for span in rows.spans():
                terms = rows.variables[span].tolist(), rows.weights[span].tolist()
                for sign, limit in (1, rows.most), (-1, rows.least):
                    if limit is not None:
                        self._add(*terms, sign, limit)

    def _add(self, variables: list[int], weights: list[int], sign: int, limit: int) -> None:
        room = sign * limit
        for variable, weight in zip(variables, weights, strict=True):
            kindest = self._ranges[variable][sign * weight < 0]
            self.terms[variable].append((len(self.rooms), sign * weight, kindest))
            room -= sign * weight * kindest
        self.rooms.append(room)

    def values(self, variable: int, least_gain: float) -> range:
        """Gives the values that leave no row short, from the one that gains most."""
        low, high = self._ranges[variable]
        if self.rooms[0] < least_gain:
            return range(0)
        for row, weight, kindest in self.terms[variable][1:]:
            if weight > 0:
                high = min(high, kindest + self.rooms[row] // weight)
            elif weight < 0:
                low = max(low, kindest - self.rooms[row] // -weight)
        loses = self.terms[variable][0][1] > 0
        return range(low, high + 1) if loses else range(high, low - 1, -1)

    def move(self, variable: int, value: int, sign: int) -> None:
        for row, weight, kindest in self.terms[variable]:
            self.rooms[row] -= sign * weight * (value - kindest)


def _steps(program: LinearProgram, search: Search, run: Run) -> Steps:
    rooms, work = _Rooms(program), 0
    values: list[int] = []  # of the variables that are decided
    untried = [iter(rooms.values(0, -math.inf))] if min(rooms.rooms[1:], default=0) >= 0 else []
    while untried:
        variable = len(untried) - 1
        if len(values) > variable:
            rooms.move(variable, values.pop(), -1)
        if (value := next(untried[-1], None)) is None:
            untried.pop()
            continue
        values.append(value)
        rooms.move(variable, value, 1)
        if len(values) < len(program):
            untried.append(iter(rooms.values(variable + 1, search.gain + 1)))
        elif rooms.rooms[0] > search.gain:
            search.keep(program.layout.decode(values))
        if (work := work + WORK_PER_TERM * (4 + 3 * len(rooms.terms[variable]))) >= run.turn:
            yield work
            work = 0
    search.limit_the_rest(-math.inf)


ENUMERATION = Engine("enumeration", ONE_GOAL, _start)
