"""A packing holds a search's parts, and hands their plans and bounds on to the search."""

from functools import partial

import numpy as np

from ksa.engines.bins.form.of_bins import parts_of_bins, share_a_kind
from ksa.engines.bins.form.of_knapsacks import part_of_knapsacks
from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import Goal
from ksa.engines.bins.form.types import Types
from ksa.errors import Infeasible
from ksa.model.bins.measuring import faults_of, value_of
from ksa.model.bins.plan import Plan, joined, whole
from ksa.model.bins.rules import broken_rules
from ksa.model.choices import Choice, choice_of_loads
from ksa.search.state import Search

BYTES_PER_ITEM, BYTES_PER_TERM = 200, 150
FEW_PARTS = 20  # with more, a better plan of one waits for those of the others


class Packing:
    lacked_memory = False  # for one of its searches

    def __init__(self, search: Search, types: Types, parts: list[Part], gain: int = 0) -> None:
        """`gain` is the search's where each part has the value 0."""
        self._search, self.types, self.parts, self._gain = search, types, parts, gain
        self._named: dict[Part, tuple[Plan, Plan]] = {}
        self._bounds = {part: _sure_bound(part) for part in parts}
        self._bound, self._open = sum(self._bounds.values()), set(parts)
        self._lacking = set(parts)
        for part in parts:
            part.admits, part.changed = partial(self._admits, part), partial(self._note, part)
        search.tighten(gain - self._bound)

    def catch_up(self) -> None:
        """Lets a lone part know of a choice that the search has from elsewhere."""
        if self._search.best is not None and len(self.parts) == 1 and (part := self.parts[0]).unit:
            value = -((int(self._search.gain) - self._gain) // part.unit)
            part.cutoff = min(part.cutoff, value + part.slack)

    def named(self, part: Part, plan: Plan) -> Plan:
        """Turns a part's plan into one of the model's items and kinds."""
        if part not in self._named or self._named[part][0] is not plan:
            own = self.types.named(plan, part.span)
            self._named[part] = plan, own._replace(kinds=part.kinds[own.kinds])
        return self._named[part][1]

    def hand_over(self) -> None:
        search, model = self._search, self._search.model
        if self._lacking:
            return
        plan = joined([self.named(part, part.best) for part in self.parts if part.best])
        if model.bins is None:
            search.keep(self._in_knapsacks(plan))
        else:
            gain = model.gain(value_of(model.bins, plan))
            search.keep(Choice(self.types.units.wanted, plan=plan), gain)

    def _admits(self, part: Part, plan: Plan) -> bool:
        model = self._search.model
        if part.strict is part.loosest or model.bins is None:
            return True
        own = self.named(part, plan)
        fits = not any(faults_of(model.bins, own, own.counts(len(model))))
        return fits and not any(broken_rules(model.bin_rules, own))

    def _note(self, part: Part) -> None:
        search, was_lacking = self._search, bool(self._lacking)
        if part.best is not None:
            self._lacking.discard(part)
        if part.is_closed:
            if part.best is None and search.best is None:
                raise Infeasible
            self._open.discard(part)
        is_due = len(self.parts) <= FEW_PARTS or was_lacking or not self._open
        if is_due:
            self.hand_over()
        self._bound += _sure_bound(part) - self._bounds[part]
        self._bounds[part] = _sure_bound(part)
        search.limit_the_rest(self._gain - self._bound)
        search.report()

    def _in_knapsacks(self, plan: Plan) -> Choice:
        model = self._search.model
        assert model.knapsacks is not None
        rooms = list(map(model.knapsacks.weights.floor, model.capacities))
        free = [[at for at, own in enumerate(rooms) if own == room] for room in sorted(set(rooms))]
        loads = [np.zeros((0, 3), dtype=np.int64)]
        for at, (kind, times) in enumerate(zip(plan.kinds, plan.times, strict=True)):
            _, _, _, items, copies = plan.load(at, 1)
            for _ in range(times):
                loads.append(np.stack([whole([free[kind].pop(0)] * len(items)), items, copies], 1))
        return choice_of_loads(np.concatenate(loads), len(model))


def _sure_bound(part: Part) -> int:
    bound = part.bound - part.slack
    return (bound if part.goal is Goal.SMALLEST else max(bound, 0)) * part.unit


def packing_form(search: Search) -> Packing | None:
    model, budget = search.model, search.budget
    limits = len(model.bins.sizes) if model.bins else 1
    if model.bins and share_a_kind(model.bins):
        limits += len({kind.material for kind in model.bins.kinds})
    budget.claim((BYTES_PER_ITEM + 40 * limits) * len(model) + BYTES_PER_TERM * model.terms)
    if model.bins is not None:
        return Packing(search, *parts_of_bins(model, budget.poll_set_up))
    if (found := part_of_knapsacks(model, budget.poll_set_up)) is None:
        return None
    types, part, gain = found
    return Packing(search, types, [part], gain)
