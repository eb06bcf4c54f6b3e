"""Tempering finds choices for `ksa solve`, beside CP-SAT or alone where that cannot run."""

import math

from ksa.devices.cpu import Cpu
from ksa.engines.forms.sparse import ONE_GOAL
from ksa.engines.forms.start import keep_start, usual_start
from ksa.lowering.shortening import TooLong
from ksa.search.engine import WORK_PER_SECOND, Engine, Run, Steps
from ksa.search.state import Search

WORK_PER_MOVE = 200  # of the cheapest kind
ALONE_WORK = 10 * WORK_PER_SECOND  # where no proof can come, and no time limit ends the search


def _start(search: Search, run: Run) -> Steps:
    run.trial = math.inf if search.budget.is_timed else ALONE_WORK
    return tempering_steps(search, run, seed=0)


def tempering_steps(search: Search, run: Run, seed: int) -> Steps:
    from ksa.engines.annealers.tempering import MOST_CHAINS, Tempering

    budget = search.budget
    chains = budget.workers if budget.is_timed and budget.workers > MOST_CHAINS else None
    try:
        keep_start(search.form(usual_start), search)
    except TooLong:
        return
    tempering = Tempering(search, Cpu(budget.workers), seed, chains, search.start)
    round_work = WORK_PER_MOVE * tempering.move_cost * tempering.chains
    try:
        while not search.is_proven:
            before = tempering.chain_moves
            tempering.advance(run.take_threads(), before + math.ceil(run.turn / round_work))
            tempering.report()
            work = (tempering.chain_moves - before) * round_work
            # Slices follow the clock, so only a turn's end comes at the same move in every run.
            if budget.is_timed or work >= run.turn:
                tempering.hand_over()
            yield work
    finally:
        tempering.hand_over()


TEMPERING = Engine("tempering", ONE_GOAL, _start, proves=False, is_general=True)
