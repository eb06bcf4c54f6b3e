"""This module gives a model to CP-SAT as anyone would, with the default settings."""

import time
from typing import Any, NamedTuple

from ksa.model.model import Model

ENDLESS = 2**60


class Outcome(NamedTuple):
    seconds: float  # without building the model
    gains: list[int]  # of the choices that it has proven


class PlainModel:
    """Holds a model of 0/1 items, as a plain CP-SAT model.

    A `fill` rule is given as ksa's counts, which suit CP-SAT far better than a variable for each
    item and slot.
    """

    def __init__(self, model: Model) -> None:
        from ortools.sat.python import cp_model

        self._library, self._plain = cp_model, cp_model.CpModel()
        plain, total = self._plain, cp_model.LinearExpr.weighted_sum
        rooms = model.capacities or [None]
        placed = [[plain.new_bool_var("") for _ in range(len(model))] for _ in rooms]
        self._taken: list[Any] = placed[0]
        if model.knapsacks:
            for row, room in zip(placed, rooms, strict=True):
                plain.add(total(row, model.knapsacks.weights.scaled.tolist()) <= room)
            for places in zip(*placed, strict=True):
                plain.add_at_most_one(places)
            self._taken = list(map(sum, zip(*placed, strict=True)))
        self.items: list[int] = []  # of the last choice that was proven
        self._add_rules(model)
        gain = total([flag for row in placed for flag in row], model.gains.tolist() * len(rooms))
        if model.target is not None:
            distance = plain.new_int_var(0, int(abs(model.gains).sum()) + abs(model.target), "")
            plain.add_abs_equality(distance, gain + model.target)
            gain = -distance
        plain.maximize(gain)

    def _add_rules(self, model: Model) -> None:
        plain, taken, total = self._plain, self._taken, self._library.LinearExpr.weighted_sum
        for part in (part for one in model.constraints for part in one.parts()):
            used = total([taken[at] for at in part.positions.tolist()], part.column.scaled.tolist())
            least, most = part.scaled_range()
            ends = -ENDLESS if least is None else least, ENDLESS if most is None else most
            plain.add_linear_constraint(used, *ends)
        lows, highs = model.ranges()
        for item in (lows == highs).nonzero()[0].tolist():
            plain.add(taken[item] == int(lows[item]))
        for kind, items, others in model.links:
            for item, other in zip(items.tolist(), others.tolist(), strict=True):
                second = taken[other] if kind == "requires" else ~taken[other]
                plain.add_implication(taken[item], second)

    def best_within(self, threads: int, seconds: float) -> int:
        """Gives the best gain that it finds in this time, proven or not."""
        solver = self._library.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = threads, seconds
        solver.solve(self._plain)
        return int(solver.objective_value)

    def solve(self, threads: int, seconds: float, size: int = 1, differ: int = 0) -> Outcome:
        """Finds up to `size` best choices, and gives the seconds and their gains.

        After each choice it adds a constraint that bars it.
        """
        spent, gains = 0.0, []
        while spent < seconds:
            solver = self._library.CpSolver()
            solver.parameters.num_workers = threads
            solver.parameters.max_time_in_seconds = seconds - spent
            started = time.perf_counter()
            status = solver.solve(self._plain)
            spent += time.perf_counter() - started
            if status != self._library.OPTIMAL:
                break
            gains.append(round(solver.objective_value))
            self.items = [at for at, flag in enumerate(self._taken) if solver.value(flag)]
            if len(gains) == size:
                break
            are_in = [(flag, solver.value(flag)) for flag in self._taken]
            if differ:
                self._plain.add(sum(flag for flag, is_in in are_in if not is_in) >= differ)
            else:
                self._plain.add_bool_or([~flag if is_in else flag for flag, is_in in are_in])
        return Outcome(spent, gains)
