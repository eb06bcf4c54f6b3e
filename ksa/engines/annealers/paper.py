"""The paper's method runs independent chains from the greedy start, and the best one wins."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ksa.devices.protocol import PaperJob, PaperRunner, Winner, better
from ksa.engines.annealers.schedule import Schedule, temperature_table, temperatures_of
from ksa.engines.annealers.work import Found, Work
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.search.budget import Budget, Pace
from ksa.search.state import Search

PAPER_CHAINS = 1024 * 1024
MOST_CHAINS = 2**62
VALUE_BITS = 60  # leaves 64-bit kernels room for a sum plus a tolerance


class Done(NamedTuple):
    """Holds the winner of the first `chains` chains, each `length` moves long."""

    winner: Winner
    chains: int
    length: int


def paper_job(form: KnapsackForm, schedule: Schedule, seed: int) -> tuple[PaperJob, int]:
    """Gives the job, and how many of the form's profit units make one of the job's."""
    knapsack, coarseness = form.knapsack.shortened(VALUE_BITS)
    start = knapsack.prefix()
    most_profit = int(knapsack.profits.max(initial=0))
    narrow = int(knapsack.profits.sum()) + 2 * most_profit < 2**31 and knapsack.capacity < 2**30
    unit = Fraction(form.profit_unit * coarseness, 10**form.model.objective.places)
    job = PaperJob(
        knapsack.rows().astype("i4" if narrow else "i8"),
        knapsack.break_item,
        knapsack.slack(start),
        knapsack.profit(start),
        temperature_table(temperatures_of(schedule), unit, most_profit),
        schedule.moves_per_temperature,
        seed,
    )
    return job, coarseness


def anneal_paper(form: KnapsackForm, search: Search, work: Work) -> Found:
    knapsack, budget, chains, moves = form.knapsack, search.budget, work.chains, work.moves
    if knapsack.break_item == len(knapsack):
        return Found(knapsack.prefix(), 0, 0)
    job, coarseness = paper_job(form, work.schedule, work.seed)
    length = len(job.temperatures) * job.moves_per_temperature
    if moves is not None:
        chains = min(chains or max(1, moves // length), moves)
        length = min(length, moves // chains)
    endless = chains is None and budget.time_limit < np.inf
    chains = chains or (MOST_CHAINS if endless else PAPER_CHAINS)

    done = Done(Winner(job.profit, 0), 0, 0)
    noted = form.gain(job.profit * coarseness)
    with budget.until_stopped():
        search.report(noted, 0, 0.0)
        runner = work.device.load_paper(job, length)
        if length <= runner.stride:
            slices = _short_chains(budget, runner, chains, length, moves is not None)
        else:
            slices = _long_chains(budget, runner, chains, length)
        for done, made in slices:
            # Slices follow the clock. Under a move budget the history must not, so it then notes
            # improvements only after 1, 2, 4, ... whole chains.
            if moves is None or (done.length == length and done.chains.bit_count() == 1):
                noted = form.gain(done.winner.profit * coarseness)
            search.report(noted, done.chains * done.length, made / (chains * length))
            finished = made == chains * length or (endless and noted == search.bound)
            if finished or budget.is_spent():
                break
    return Found(job.replay(done.winner, done.length), done.chains, done.chains * done.length)


def _short_chains(
    budget: Budget,
    runner: PaperRunner,
    chains: int,
    length: int,
    stop_at_powers_of_two: bool,
) -> Iterator[tuple[Done, int]]:
    """Runs whole chains in slices, and after each slice yields what is done and the moves made."""
    pace = Pace(budget, runner.width)
    winner, first = Winner(-1, 0), 0
    while first < chains:
        last = min(chains, 1 << first.bit_length()) if stop_at_powers_of_two else chains
        end = first + pace.next(last - first)
        winner, first = better(winner, runner.run(range(first, end), length)), end
        yield Done(winner, first, length), first * length


def _long_chains(
    budget: Budget, runner: PaperRunner, chains: int, length: int
) -> Iterator[tuple[Done, int]]:
    """Runs waves of chains in lockstep, and yields what is done and the moves after each slice.

    A stopped run must be one that `chains` and `moves` can repeat, so only the first wave counts
    before it is complete.
    """
    pace = Pace(budget, runner.stride)
    done = Done(Winner(-1, 0), 0, 0)
    for first in range(0, chains, runner.width):
        wave, move = range(first, min(first + runner.width, chains)), 0
        while move < length:
            end = move + pace.next(length - move)
            winner, move = runner.advance(wave, range(move, end)), end
            if first == 0 or move == length:
                done = Done(better(done.winner, winner), wave.stop, move)
            yield done, first * length + len(wave) * move
