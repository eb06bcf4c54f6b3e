"""This search settles a split into small groups, by listing the loads that can improve it."""

from collections.abc import Generator

from ksa.engines.bins.form.part import Part
from ksa.engines.bins.form.problem import Goal
from ksa.kernels import _native
from ksa.model.bins.plan import Plan
from ksa.search.budget import Budget
from ksa.search.engine import Steps

MOST_PIECES, MOST_LOADS, BYTES_PER_LOAD = 300, 50_000, 32
FIRST_WORK, LISTING_WORK, SLICE_WORK, WORK_PER_STEP = 1 << 25, 1 << 23, 1 << 19, 2


def suits(part: Part) -> bool:
    """Leaves the largest group of a plain split to the relaxation, which is far quicker there."""
    is_hard = part.goal > Goal.LARGEST or (
        part.goal is Goal.LARGEST and part.loose is not part.loosest
    )
    return is_hard and part.loose.pieces <= MOST_PIECES and part.strict is part.loose


def steps_of(part: Part, budget: Budget) -> Steps:
    """Aims halfway to the best split, and nearer to the bound where that takes too long."""
    budget.claim(BYTES_PER_LOAD * MOST_LOADS * (int(part.loose.stock[0]) + 4))
    most_work, was_listed = FIRST_WORK, True
    while was_listed:
        reach, was_listed = part.cutoff - part.bound, False
        while reach:
            cutoff = min(part.bound + reach, (part.bound + part.cutoff + 1) // 2)
            has_all, is_done = yield from _search(part, cutoff, most_work, budget)
            was_listed |= has_all
            reach = reach if is_done else max(cutoff - part.bound, 0) // 4
        most_work *= 4


def _search(
    part: Part, cutoff: int, most_work: int, budget: Budget
) -> Generator[int, None, tuple[bool, bool]]:
    """Tells whether it has listed all loads, and whether the question is now settled."""
    search = _native.Splitter(part.loose.native, part.goal, cutoff, budget.poll)
    has_all, is_done, counted = search.list(MOST_LOADS, LISTING_WORK), False, 0
    while True:
        yield 20_000 + WORK_PER_STEP * (search.work - counted)
        if is_done or not has_all or part.cutoff < cutoff or search.work > most_work:
            break
        counted, is_done = search.work, search.advance(SLICE_WORK)
    if search.best is not None:
        part.keep(Plan(*search.best))
    elif is_done:
        part.tighten(cutoff)
    return has_all, is_done or part.cutoff < cutoff
