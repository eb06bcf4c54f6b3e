"""This module runs OR-Tools and HiGHS. Each gets exact integers, and is timed without its model.

Each imports its package only when it runs, since the two can clash in one process.
"""

import math
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from ksa.bench.jobs import Answer, NoAnswer, Prepare, Solver
from ksa.bench.own_solvers import refuse_goals, supported
from ksa.bench.peers.highs import highs
from ksa.bench.peers.or_tools import cp_sat, divide_and_conquer, with_knapsack_solver
from ksa.bench.peers.task import Found, Task
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.forms.useful_copies import NoLimit, with_limited_copies
from ksa.errors import MachineError
from ksa.instance import Instance
from ksa.lowering.dense import Row, program_of
from ksa.lowering.program import LinearProgram, lower
from ksa.lowering.shortening import TooLong, shortened
from ksa.model.choices import Choice, listed_choice, restored_choice
from ksa.model.decimals import Number
from ksa.model.model import Model
from ksa.search.budget import Budget


class Peer(NamedTuple):
    package: str
    bits: int  # of the sums that it holds exactly
    build: Callable[[Task], Callable[[], Found]]
    takes_any_program: bool = False
    keeps_time: bool = True


PEERS = {
    # Its bounds pass through floats: with longer sums it proves wrong values, or aborts.
    "ortools-bb": Peer(
        "ortools", 52, partial(with_knapsack_solver, "MULTIDIMENSION_BRANCH_AND_BOUND")
    ),
    "ortools-dc": Peer("ortools", 62, divide_and_conquer, keeps_time=False),
    "cp-sat": Peer("ortools", 62, cp_sat, takes_any_program=True),
    "highs": Peer("highspy", 53, highs, takes_any_program=True),
}


def peer_solver(name: str, settings: dict[str, Any]) -> Solver:
    settings = {**settings, "version": peer_version(name)}
    return Solver(name, name, settings, keeps_time=PEERS[name].keeps_time)


def peer_version(name: str) -> str:
    try:
        return metadata.version(PEERS[name].package)
    except metadata.PackageNotFoundError:
        raise MachineError(
            f"{name} needs {PEERS[name].package}; install ksa's extra `bench`, "
            f"or run pip install {PEERS[name].package}"
        ) from None


class _Given(NamedTuple):
    """Holds the program that a peer gets, and the way back to the model."""

    program: LinearProgram
    gain: Callable[[int], int]
    choice: Callable[[Sequence[int]], Choice]


def _as_rows(model: Model) -> _Given:
    """Gives 0/1 items under the rows that can bind, sorted by ratio where there is one row."""
    form = supported(model)
    if isinstance(form, KnapsackForm):
        items, given = form.knapsack.useful_items, form.knapsack.useful
        program = program_of(items.profits, [Row(items.weights, items.capacity)])
    else:
        program, given = program_of(form.profits, form.rows), np.ones(len(form), dtype=bool)

    def choice(values: Sequence[int]) -> Choice:
        chosen = given.copy()
        chosen[given] = values
        return Choice(form.counts(chosen))

    return _Given(program, form.gain, choice)


def _as_it_is(model: Model) -> _Given:
    try:
        form = shortened(lower(with_limited_copies(model, Budget())), lambda: None)
    except (TooLong, NoLimit) as error:
        raise NoAnswer(str(error)) from None
    if not (form.has_exact_rows and form.has_exact_gains):
        raise NoAnswer("its numbers are too long")
    return _Given(form.program, form.gain_unit.__mul__, form.program.layout.decode)


def _given(model: Model, peer: Peer) -> _Given:
    refuse_goals(model)
    if peer.takes_any_program and model.links:
        return _as_it_is(model)
    try:
        return _as_rows(model)
    except NoAnswer:
        if not peer.takes_any_program:
            raise
    return _as_it_is(model)


def load_peer(solver: Solver) -> Prepare:
    peer = PEERS[solver.kind]

    def prepare(instance: Instance, seed: int, time_limit: float) -> Callable[[], Answer]:
        program, gain, choice = _given(model := instance.model.lowered(), peer)

        def listed(values: Sequence[int]) -> Any:
            return listed_choice(model, restored_choice(instance.model, choice(values)))

        if (bits := program.largest_sum().bit_length()) > peer.bits:
            raise NoAnswer(f"its sums need {bits} bits, and {solver.name} has {peer.bits}")
        if not len(program):
            return lambda: Answer(listed([]), 0.0, True)
        history: list[tuple[float, float]] = []

        def value(profit: int) -> Number:
            return model.value(gain(profit))

        def improved(profit: float) -> None:
            history.append((time.perf_counter(), profit))

        limits = time_limit, solver.settings["threads"], solver.settings["memory_limit"]
        search = peer.build(Task(program, seed % (2**31 - 1), *limits, improved))

        def run() -> Answer:
            started = time.perf_counter()
            values, optimal, bound = search()
            seconds = time.perf_counter() - started
            # A float bound says nothing exact about larger numbers.
            limit = value(math.ceil(bound)) if abs(bound) < 2**53 else None
            steps = [(at - started, 0, value(round(seen))) for at, seen in history]
            return Answer(listed(values), seconds, optimal, limit, {"improvements": steps})

        return run

    return prepare
