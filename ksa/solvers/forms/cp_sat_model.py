"""Any model, in the integers that CP-SAT holds exactly."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ksa.errors import Infeasible, InputError
from ksa.model.checker import Loads
from ksa.model.decimals import Integers, products
from ksa.model.linear import Constraint, Counts, Knapsacks, Positions
from ksa.solvers.forms.counts import CLASH, CountsForm
from ksa.solvers.forms.knapsack import in_lowest_terms

SUM_BITS = 60
OBJECTIVE_BITS = 52  # CP-SAT tells its bounds as floats
MOST_VARIABLES = 5_000_000


class GeneralModel:
    """Fills a CpModelProto. Variable i is the copies of item i.

    A row that is too long is rounded so that whatever fits it also fits the user's; `is_exact` is
    then false. Gains that are too long are rounded up, in steps of `gain_unit`.
    """

    def __init__(self, form: CountsForm, proto: Any) -> None:
        self._proto, self._form, self._size = proto, form, len(form.model)
        self._flags: dict[int, int] = {}
        self.is_exact = True
        if sum(form.most.tolist()) * (1 + len((form.model.knapsacks or ((), ()))[1])) >> SUM_BITS:
            raise InputError("there are too many copies for CP-SAT; lower the quantities")
        self._add_variables(form.fewest, form.most)
        if form.model.knapsacks is not None:
            self._add_knapsacks(form.model.knapsacks)
        for constraint in form.model.constraints:
            self._add_constraint(constraint)
        for kind, items, others in form.model.pairs():
            for first, second in zip(items.tolist(), others.tolist(), strict=True):
                second = self._flag(second)
                literals = [~self._flag(first), second if kind == "requires" else ~second]
                proto.constraints.add().bool_or.literals.extend(literals)

        gains, self.gain_unit = in_lowest_terms(form.gains * (form.most > 0))
        shift = self._excess_bits(gains, form.most, OBJECTIVE_BITS)
        self.gain_unit <<= shift
        self.has_exact_gains = not shift
        self._gains = (-(-gains >> shift)).astype(np.int64)
        proto.objective.vars.extend(range(self._size))
        proto.objective.coeffs.extend((-self._gains).tolist())

    def limit_gain(self, most: int) -> None:
        """A bound from elsewhere lets it stop as soon as it gets there."""
        if self.has_exact_gains:
            self._add_row(
                np.arange(self._size), self._gains, self._form.most, None, most // self.gain_unit
            )

    def hint(self, counts: Counts, loads: Loads | None) -> None:
        values = [*counts.tolist(), *(() if loads is None else loads.ravel().tolist())]
        values += [int(counts[item] > 0) for item in self._flags]
        self._proto.solution_hint.vars.extend(range(len(values)))
        self._proto.solution_hint.values.extend(values)

    def choice(self, solution: Sequence[int]) -> tuple[Counts, Loads | None]:
        values, knapsacks = np.array(list(solution), dtype=np.int64), self._form.model.knapsacks
        if knapsacks is None:
            return values[: self._size], None
        rows = values[: self._size * (1 + len(knapsacks.capacities))]
        counts, *loads = rows.reshape(1 + len(knapsacks.capacities), self._size)
        return counts, np.stack(loads)

    def _add_variables(self, fewest: Counts, most: Counts) -> None:
        add = self._proto.variables.add
        for domain in zip(fewest.tolist(), most.tolist(), strict=True):
            add().domain.extend(domain)

    def _flag(self, item: int) -> int:
        """A Boolean for whether the item is chosen at all."""
        if self._form.most[item] <= 1:
            return item
        if item not in self._flags:
            self._flags[item] = flag = len(self._proto.variables)
            self._proto.variables.add().domain.extend([0, 1])
            for literal, domain in (flag, [1, int(self._form.most[item])]), (~flag, [0, 0]):
                self._add_linear([item], [1], domain).enforcement_literal.append(literal)
        return self._flags[item]

    def _add_knapsacks(self, knapsacks: Knapsacks) -> None:
        weights, capacities = knapsacks
        most, size, count = self._form.most, self._size, len(capacities)
        if size * count > MOST_VARIABLES:
            raise InputError(
                f"items x knapsacks exceed {MOST_VARIABLES:,} here; use fewer of either"
            )
        limits = [weights.floor(capacity) for capacity in capacities]
        for number, limit in enumerate(limits, start=1):
            self._add_variables(np.zeros_like(most), most)
            self._add_row(number * size + np.arange(size), weights.scaled, most, None, limit)
        for item in range(size):
            self._add_linear(range(item, size * (count + 1), size), [-1] + [1] * count, [0, 0])
        if not self._excess_bits(weights.scaled, most, SUM_BITS):  # implied, but it helps
            self._add_row(np.arange(size), weights.scaled, most, None, sum(limits))

    def _add_constraint(self, constraint: Constraint) -> None:
        items, weights = constraint.positions, constraint.column.scaled
        most, (low, high) = self._form.most[items], constraint.scaled_range()
        if low is not None and high is not None and low > high:
            raise Infeasible(CLASH)
        spans = [slice(*ends) for ends in pairwise([*constraint.starts.tolist(), len(items)])]
        reach = int(products(abs(weights), np.maximum(most, 1)).sum())
        if reach >> SUM_BITS or max(abs(low or 0), abs(high or 0)) > reach:
            for span in spans:
                self._add_row(items[span], weights[span], most[span], low, high)
            return
        domain = [-reach if low is None else low, reach if high is None else high]
        variables, coefficients = items.tolist(), weights.tolist()  # the quick way, for many groups
        for span in spans:
            self._add_linear(variables[span], coefficients[span], domain)

    def _add_row(
        self,
        variables: Positions,
        weights: Integers,
        most: Counts,
        low: int | None,
        high: int | None,
    ) -> None:
        weights, unit = in_lowest_terms(weights * (most > 0))
        reach = int(products(abs(weights), most).sum())
        low = -reach if low is None else max(-(-low // unit), -reach)
        high = reach if high is None else min(high // unit, reach)
        if low > high:
            raise Infeasible(CLASH)
        if (low, high) == (-reach, reach):
            return
        if shift := self._excess_bits(weights, most, SUM_BITS):
            if low > -reach and high < reach:
                raise InputError(
                    "an exact sum has more than 18 digits, too many for CP-SAT; round it"
                )
            if high == reach:
                weights, high = -weights, -low
            weights, low, high = -(-weights >> shift), -(1 << SUM_BITS), high >> shift
            self.is_exact = False
        self._add_linear(variables.tolist(), weights.tolist(), [low, high])

    def _add_linear(
        self, variables: Sequence[int], weights: Sequence[int], domain: Sequence[int]
    ) -> Any:
        constraint = self._proto.constraints.add()
        constraint.linear.vars.extend(variables)
        constraint.linear.coeffs.extend(weights)
        constraint.linear.domain.extend(domain)
        return constraint

    @staticmethod
    def _excess_bits(values: Integers, most: Counts, bits: int) -> int:
        length = int(products(abs(values), most).sum()).bit_length()
        return 0 if length <= bits else length - bits + 1
