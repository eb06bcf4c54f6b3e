"""This module writes a linear program into CP-SAT's own model."""

from collections.abc import Callable, Sequence
from typing import Any

from ksa.lowering.program import LinearProgram

ENDLESS = 2**62


class Translation:
    """Fills a CpModelProto from a program whose sums fit 62 bits. The variables stay the same."""

    has_clauses = False

    def __init__(self, program: LinearProgram, proto: Any, poll: Callable[[], None]) -> None:
        self._proto, self._gains = proto, program.gains.tolist()
        self._most: list[int] = program.most.tolist()
        for number, domain in enumerate(zip(program.fewest.tolist(), self._most, strict=True)):
            if number % 1024 == 0:
                poll()
            proto.variables.add().domain.extend(domain)
        for rows in program.rows:
            least = -ENDLESS if rows.least is None else rows.least
            most = ENDLESS if rows.most is None else rows.most
            variables, weights = rows.variables.tolist(), rows.weights.tolist()
            for span in rows.spans():
                poll()
                self._add_row(variables[span], weights[span], least, most)
        (earners,) = program.gains.nonzero()
        proto.objective.vars.extend(earners.tolist())
        proto.objective.coeffs.extend((-program.gains[earners]).tolist())

    def limit_gain(self, most: int) -> None:
        """Adds a bound from elsewhere, which lets it stop as soon as it gets there."""
        self._add_row(range(len(self._gains)), self._gains, -ENDLESS, most)

    def hint(self, values: list[int]) -> None:
        self._proto.solution_hint.vars.extend(range(len(values)))
        self._proto.solution_hint.values.extend(values)

    def _add_row(self, variables: Sequence[int], weights: list[int], least: int, most: int) -> None:
        constraint = self._proto.constraints.add()
        if sign := self._clause_sign(variables, weights, least, most):
            literals = (v if w == sign else ~v for v, w in zip(variables, weights, strict=True))
            constraint.bool_or.literals.extend(list(literals))
            self.has_clauses = True
        else:
            constraint.linear.vars.extend(variables)
            constraint.linear.coeffs.extend(weights)
            constraint.linear.domain.extend((least, most))

    def _clause_sign(
        self, variables: Sequence[int], weights: list[int], least: int, most: int
    ) -> int:
        """Gives 1 if the row bars only its lowest sum, -1 if only its highest, and else 0."""
        ups, downs = weights.count(1), weights.count(-1)
        if ups + downs < len(weights) or any(self._most[one] > 1 for one in variables):
            return 0
        return {(1 - downs, ups): 1, (-downs, ups - 1): -1}.get(
            (max(least, -downs), min(most, ups)), 0
        )
