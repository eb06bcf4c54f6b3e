"""These searches need no linear solver: greedy plans, two local searches and an exhaustive one."""

from dataclasses import replace
from itertools import count

import numpy as np

from ksa.engines.bins.bounds import balance_bound, cost_of_bins, first_bound
from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import Goal
from ksa.engines.bins.form.types import Types
from ksa.kernels import _native
from ksa.model.bins.plan import NO_PLAN, Plan, whole
from ksa.model.sizes import Counts
from ksa.search.budget import Budget
from ksa.search.engine import Steps

SLICE_WORK, WORK_PER_STEP = 1 << 20, 3
EFFORTS, MOST_FILLING_WORK = (30, 1000), 1 << 28
MENDING_SHARES, MENDING_WORK = (0, 4, 16, 1, 64, 128, 256), 20_000  # in 256ths of the open range
ENDLESS = 1 << 62
LOADING_NOISE, LOADING_WORK = 0.02, 1 << 30
MOST_LISTED_PIECES, BYTES_PER_PIECE, BYTES_PER_LOAD, BYTES_PER_ENTRY = 200_000, 150, 200, 64


def first_plan(part: Part, types: Types, budget: Budget) -> None:
    """Gives a part the plan and the bound that take no search."""
    problem = part.loosest
    if part.goal is not Goal.COST:
        types_and_groups = len(problem.demands), int(problem.stock[0])
        entries = int(np.minimum(problem.demands, problem.stock[0]).sum())
        budget.claim(BYTES_PER_LOAD * 2 * sum(types_and_groups) + BYTES_PER_ENTRY * entries)
        part.tighten(balance_bound(problem, part.goal))
        balancer = _native.Balancer(part.strict.native, part.goal, budget.poll_set_up)
        _keep(part, balancer.advance(0, part.cutoff, part.bound))
        return
    budget.claim(BYTES_PER_LOAD * len(problem.demands))
    part.draft = Plan(*part.strict.native.filled(0, budget.poll_set_up)[0])
    part.keep(part.draft)
    for is_thorough in False, True:
        if not part.is_closed:
            part.tighten(*first_bound(problem, is_thorough))
    if bins := types.rules.fewest_bins(types.examples[part.span], problem.demands):
        part.tighten(cost_of_bins(problem, bins))


def one_after_another(part: Part, budget: Budget) -> None:
    """Fills each knapsack in turn, with what must be taken and then by profit for its room."""
    assert part.optional is not None
    assert part.penalties is not None
    problem = part.strict
    ratios = part.penalties / (problem.sizes[:, 0] + 1e-9)
    order = np.lexsort([-ratios, part.optional == problem.demands])
    part.draft = Plan(*problem.native.filled_in_order(whole(order), budget.poll_set_up))
    part.keep(part.draft)


def loading(part: Part, budget: Budget) -> Steps:
    """Improves the loads of knapsacks, until it has long been in vain."""
    assert part.optional is not None
    assert part.penalties is not None
    if (problem := part.strict).pieces > MOST_LISTED_PIECES:
        return
    budget.claim(BYTES_PER_PIECE * problem.pieces)
    worths = np.where(
        part.optional < problem.demands, 16 * part.penalties.max() + 1, part.penalties
    )
    loader = _native.Loader(problem.native, worths, part.draft or NO_PLAN, budget.poll)
    noise, end, before = LOADING_NOISE * float(part.penalties.mean()), LOADING_WORK, -1
    while before < loader.work < end:
        before = loader.work
        if _keep(part, loader.advance(SLICE_WORK // WORK_PER_STEP, noise)) is not None:
            end = max(end, 4 * loader.work)
        yield 20_000 + WORK_PER_STEP * (loader.work - before)


def _keep(part: Part, arrays: tuple[Counts, ...] | None) -> int | None:
    return None if arrays is None else part.keep(Plan(*arrays))


def improving(part: Part, budget: Budget) -> Steps:
    if part.goal is not Goal.COST:
        yield from _balancing(part, budget)
        return
    for effort in EFFORTS:
        plan, work = part.strict.native.filled(effort, budget.poll)
        _keep(part, plan)
        yield WORK_PER_STEP * work
        if work > MOST_FILLING_WORK // 30:
            break
    if part.strict.pieces <= MOST_LISTED_PIECES:
        yield from _repacking(part, budget)


def mending(part: Part, budget: Budget) -> Steps:
    """Spreads the pieces evenly over some bins of the largest kind, and mends the broken rules.

    That suits a lower limit on each bin, which the last of several greedy loads seldom reaches.
    """
    problem = part.strict
    if (
        part.goal is not Goal.COST
        or part.loose is part.loosest
        or problem.pieces > MOST_LISTED_PIECES
    ):
        return
    kind = int(problem.capacities[:, 0].argmax())
    cost, own = max(int(problem.costs[kind]), 1), slice(kind, kind + 1)
    budget.claim((BYTES_PER_PIECE + BYTES_PER_LOAD) * problem.pieces)
    for attempt in count():
        fewest = max(-(-part.bound // cost), 1)
        most = min((part.cutoff - 1) // cost, int(problem.stock[kind]))
        if most < fewest:
            return
        bins = fewest + (most - fewest) * MENDING_SHARES[attempt % len(MENDING_SHARES)] // 256
        groups = replace(problem, capacities=problem.capacities[own], costs=problem.costs[own])
        balancer = _native.Balancer(
            replace(groups, stock=whole([bins])).native, Goal.LARGEST, budget.poll
        )
        found, before = None, 0
        while not found and balancer.work < MENDING_WORK * problem.pieces * (attempt + 1):
            found = balancer.advance(SLICE_WORK // WORK_PER_STEP, ENDLESS, ENDLESS - 1)
            yield 20_000 + WORK_PER_STEP * (balancer.work - before)
            before = balancer.work
            if bins == 1:
                break
        if found:
            part.keep(Plan(found[0] + kind, *found[1:]))


def _repacking(part: Part, budget: Budget) -> Steps:
    budget.claim(BYTES_PER_PIECE * part.strict.pieces)
    repacker = _native.Repacker(part.strict.native, 0, budget.poll)
    draft, cutoff = None, part.cutoff + 1
    while True:
        if draft is not part.draft or part.cutoff < cutoff:
            draft, cutoff = part.draft, min(cutoff, part.cutoff)
            repacker.start(draft or NO_PLAN, cutoff)
        before = repacker.work
        if (value := _keep(part, repacker.advance(SLICE_WORK // WORK_PER_STEP))) is not None:
            draft, cutoff = None, min(cutoff, value)
        yield 20_000 + WORK_PER_STEP * (repacker.work - before)


def _balancing(part: Part, budget: Budget) -> Steps:
    balancer = _native.Balancer(part.strict.native, part.goal, budget.poll)
    while True:
        before = balancer.work
        _keep(part, balancer.advance(SLICE_WORK // WORK_PER_STEP, part.cutoff, part.bound))
        yield 20_000 + WORK_PER_STEP * (balancer.work - before)


def completing(part: Part, budget: Budget) -> Steps:
    if part.loose.pieces > MOST_LISTED_PIECES:
        return
    budget.claim(BYTES_PER_PIECE * part.loose.pieces)
    cutoff, is_done = part.cutoff, False
    search = _native.LoadCompleter(part.loose.native, part.goal, cutoff, budget.poll)
    while not is_done:
        search.lower_the_cutoff(cutoff := min(cutoff, part.cutoff))
        before, is_done = search.work, search.advance(SLICE_WORK // WORK_PER_STEP)
        if (value := _keep(part, search.best)) is not None:
            cutoff = min(cutoff, value)
        if is_done:
            part.tighten(cutoff)
            part.is_exhausted = True
        yield 20_000 + WORK_PER_STEP * (search.work - before)
