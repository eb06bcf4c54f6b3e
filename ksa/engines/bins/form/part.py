"""A part is one problem under search, such as all pieces of one material, with its best plan."""

from collections.abc import Callable

import numpy as np

from ksa.engines.bins.form.problem import Goal, Prices, Problem
from ksa.model.bins.plan import Plan
from ksa.model.sizes import Counts, Positions


class Part:
    """Counts in values of which less is better. Each stands for `unit` of the search's gain."""

    best: Plan | None = None  # in types
    draft: Plan | None = None  # to start from, which may lack some pieces
    proof: Prices | None = None  # of the bound, where prices alone prove it
    is_branched = False  # so prices alone prove no more than `proof` has
    is_exhausted = False  # so that only rounding can keep it open
    slack = 0  # by which rounding may have changed a value
    # Where pieces may be left out, these say how many, and what each then costs.
    optional: Counts | None = None
    penalties: Counts | None = None

    # The packing sets these.
    admits: Callable[[Plan], bool]
    changed: Callable[[], None]

    def __init__(
        self,
        problems: tuple[Problem, Problem, Problem],
        span: slice,
        kinds: Positions,
        unit: int,
        goal: Goal = Goal.COST,
    ) -> None:
        self.strict, self.loose, self.loosest = problems
        self.span, self.kinds, self.unit, self.goal = span, kinds, unit, goal
        problem = self.loose
        if goal is Goal.COST:
            self.bound, self.cutoff = 0, int(problem.costs @ problem.stock) + 1
        else:
            self.cutoff = int(problem.sizes[:, 0] @ problem.demands) + problem.pieces + 1
            self.bound = -self.cutoff if goal is Goal.SMALLEST else 0

    @property
    def is_plain(self) -> bool:
        """Tells whether it has one kind of bin at a cost of 1, one exact limit and no rules."""
        problem = self.loose
        is_one = problem.capacities.shape == (1, 1) and problem.costs[0] == 1
        return bool(is_one and self.strict is self.loosest and not problem.native.has_rules)

    @property
    def is_closed(self) -> bool:
        return self.bound >= self.cutoff

    def value_of(self, plan: Plan) -> int | None:
        """Gives None for a plan that lacks a piece which must be placed."""
        problem = self.loose
        left = problem.demands - plan.counts(len(problem.demands))
        if (left > (0 if self.optional is None else self.optional)).any():
            return None
        if self.goal is Goal.COST:
            lost = 0 if self.penalties is None else int(self.penalties @ left)
            return lost + int(problem.costs[plan.kinds] @ plan.times)
        sums = np.add.reduceat(problem.sizes[plan.items, 0] * plan.copies, plan.starts[:-1])
        largest = 0 if self.goal is Goal.SMALLEST else int(sums.max())
        return largest - (0 if self.goal is Goal.LARGEST else int(sums.min()))

    def keep(self, plan: Plan) -> int | None:
        """Takes a plan if it is better and is a true one. It gives its value in any case."""
        if (value := self.value_of(plan)) is not None and value < self.cutoff and self.admits(plan):
            self.best, self.draft, self.cutoff = plan, plan, value
            self.changed()
        return value

    def tighten(self, bound: float, proof: Prices | None = None) -> None:
        if (bound := min(bound, self.cutoff)) > self.bound:
            self.bound, self.proof = int(bound), proof
            self.changed()
