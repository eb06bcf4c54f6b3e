"""A sparse form as CP-SAT's model, and the way back."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ksa.engines.forms.sparse import SUM_BITS, SparseForm
from ksa.model.choices import Choice


def variables_needed(form: SparseForm) -> int:
    return len(form) * (1 + len(form.capacities))


def terms_needed(form: SparseForm) -> int:
    links = len(form.needs) + len(form.rivals) + 3 * len(form.pairs.first)
    return 3 * variables_needed(form) - 2 * len(form) + len(form.items) + 2 * links


def choice_of_solution(form: SparseForm, solution: Iterable[int]) -> Choice:
    values, size = np.array(list(solution), dtype=np.int64), len(form)
    if not len(form.capacities):
        return Choice(values[:size])
    placed = values[size : variables_needed(form)]
    (at,) = placed.nonzero()
    return Choice(values[:size].copy(), np.stack([*divmod(at, max(size, 1)), placed[at]], axis=1))


class CpSatModel:
    """Fills a CpModelProto. Variable i is the copies of item i; each knapsack's copies follow."""

    def __init__(self, form: SparseForm, proto: Any, poll: Callable[[], None]) -> None:
        self._proto, self._form, self._poll = proto, form, poll
        self._most: list[int] = form.most.tolist()
        self._flags: dict[int, int] = {}
        self._add_variables(form.fewest.tolist())
        self._add_knapsacks()
        spans = pairwise(form.starts.tolist())
        for (start, end), domain in zip(spans, form.ranges.tolist(), strict=True):
            self._add_linear(
                form.items[start:end].tolist(), form.weights[start:end].tolist(), domain
            )
        for pairs, is_needed in (form.needs, True), (form.rivals, False):
            for item, other in zip(*pairs.T.tolist(), strict=True):
                second = self._flag(other)
                literals = [~self._flag(item), second if is_needed else ~second]
                proto.constraints.add().bool_or.literals.extend(literals)
        self._earners, self._gains = [*range(len(form)), *self._add_pairs()], form.gains.tolist()
        self._gains += form.pairs.amounts.tolist()
        proto.objective.vars.extend(self._earners)
        proto.objective.coeffs.extend([-gain for gain in self._gains])

    def limit_gain(self, most: int) -> None:
        """A bound from elsewhere lets it stop as soon as it gets there."""
        form = self._form
        if form.has_exact_gains:
            domain = [-(1 << SUM_BITS), most // form.gain_unit]
            self._add_linear(self._earners, self._gains, domain)

    def hint(self, choice: Choice) -> None:
        (counts, loads), size = choice, len(self._form)
        values = np.zeros(variables_needed(self._form), dtype=np.int64)
        values[:size] = counts
        if loads is not None:
            np.add.at(values, (loads[:, 0] + 1) * size + loads[:, 1], loads[:, 2])
        hinted = values.tolist() + [int(counts[item] > 0) for item in self._flags]
        hinted += self._form.pairs.are_chosen(counts).astype(int).tolist()
        self._proto.solution_hint.vars.extend(range(len(hinted)))
        self._proto.solution_hint.values.extend(hinted)

    def _add_variables(self, fewest: list[int]) -> None:
        self._poll()
        add = self._proto.variables.add
        for domain in zip(fewest, self._most, strict=True):
            add().domain.extend(domain)

    def _flag(self, item: int) -> int:
        """A Boolean for whether the item is chosen at all."""
        if self._most[item] <= 1:
            return item
        if item not in self._flags:
            self._flags[item] = flag = len(self._proto.variables)
            self._proto.variables.add().domain.extend([0, 1])
            for literal, domain in (flag, [1, self._most[item]]), (~flag, [0, 0]):
                self._add_linear([item], [1], domain).enforcement_literal.append(literal)
        return self._flags[item]

    def _add_pairs(self) -> range:
        """A Boolean for each, last of all. The objective pushes it one way, and rows the other."""
        first, second, amounts = (side.tolist() for side in self._form.pairs)
        flags, proto = [list(map(self._flag, side)) for side in (first, second)], self._proto
        both = range(len(proto.variables), len(proto.variables) + len(amounts))
        for variable, a, b, amount in zip(both, *flags, amounts, strict=True):
            self._poll()
            proto.variables.add().domain.extend([0, 1])
            for clause in ([~variable, a], [~variable, b]) if amount > 0 else ([variable, ~a, ~b],):
                proto.constraints.add().bool_or.literals.extend(clause)
        return both

    def _add_knapsacks(self) -> None:
        form = self._form
        size, count, weights = len(form), len(form.capacities), form.knapsack_weights.tolist()
        for number, capacity in enumerate(form.capacities.tolist(), start=1):
            self._add_variables([0] * size)
            own = range(number * size, (number + 1) * size)
            self._add_linear(own, weights, [-(1 << SUM_BITS), capacity])
        for item in range(size if count else 0):
            self._add_linear(range(item, size * (count + 1), size), [-1] + [1] * count, [0, 0])

    def _add_linear(
        self, variables: Sequence[int], weights: Sequence[int], domain: Sequence[int]
    ) -> Any:
        self._poll()
        constraint = self._proto.constraints.add()
        constraint.linear.vars.extend(variables)
        constraint.linear.coeffs.extend(weights)
        constraint.linear.domain.extend(domain)
        return constraint
