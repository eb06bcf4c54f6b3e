"""OR-Tools and HiGHS. Each gets exact integers, and is timed without its model.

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
from ksa.bench.peers.highs import highs, highs_in_general
from ksa.bench.peers.or_tools import (
    cp_sat,
    cp_sat_in_general,
    divide_and_conquer,
    with_knapsack_solver,
)
from ksa.bench.peers.task import Found, Task
from ksa.engines.cp_sat.translation import choice_of_solution
from ksa.engines.forms.knapsack import KnapsackForm
from ksa.engines.forms.matrix import Row
from ksa.engines.forms.sparse import SparseForm, TooLong
from ksa.engines.forms.useful_copies import NoLimit, with_limited_copies
from ksa.engines.forms.zero_one import Forms
from ksa.errors import MachineError
from ksa.instance import Instance
from ksa.model.choices import Choice, listed_choice
from ksa.model.decimals import Integers, Number, total
from ksa.model.linear import Model
from ksa.search.budget import Budget


class Peer(NamedTuple):
    package: str
    bits: int  # of the sums that it holds exactly
    build: Callable[[Task], Callable[[], Found]]
    build_in_general: Callable[[SparseForm, Task], Callable[[], Found]] | None = None
    keeps_time: bool = True


PEERS = {
    # Its bounds pass through floats: with longer sums it proves wrong values, or aborts.
    "ortools-bb": Peer(
        "ortools", 52, partial(with_knapsack_solver, "MULTIDIMENSION_BRANCH_AND_BOUND")
    ),
    "ortools-dc": Peer("ortools", 62, divide_and_conquer, keeps_time=False),
    "cp-sat": Peer("ortools", 62, cp_sat, cp_sat_in_general),
    "highs": Peer("highspy", 53, highs, highs_in_general),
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


class _Translation(NamedTuple):
    """A model as a peer gets it, and the way back."""

    build: Callable[[Task], Callable[[], Found]]
    profits: Integers
    rows: list[Row]
    bits: int
    gain: Callable[[int], int]
    choice: Callable[[Sequence[int]], Choice]


def _as_rows(model: Model, peer: Peer) -> _Translation:
    """0/1 items, sorted by ratio where there is one row."""
    form = supported(model)
    if isinstance(form, KnapsackForm):
        items, given = form.knapsack.useful_items, form.knapsack.useful
        profits, rows = items.profits, [Row(items.weights, items.capacity)]
    else:
        profits, rows, given = form.profits, form.rows, np.ones(len(form), dtype=bool)

    def choice(values: Sequence[int]) -> Choice:
        chosen = given.copy()
        chosen[given] = values
        return Choice(form.counts(chosen))

    largest = max(int(abs(column).sum()) for column in (profits, *(row.weights for row in rows)))
    return _Translation(peer.build, profits, rows, largest.bit_length(), form.gain, choice)


def _as_it_is(model: Model, peer: Peer) -> _Translation:
    assert peer.build_in_general
    try:
        form = Forms(with_limited_copies(model, budget := Budget()), budget).sparse
    except (TooLong, NoLimit) as error:
        raise NoAnswer(str(error)) from None
    if not (form.is_exact and form.has_exact_gains):
        raise NoAnswer("its numbers are too long")
    sums = np.add.reduceat(abs(form.weights) * form.most[form.items], form.starts[:-1])
    largest = max(int(sums.max(initial=0)), total(abs(form.gains), form.most))
    way_back = form.gain_unit.__mul__, partial(choice_of_solution, form)
    build = partial(peer.build_in_general, form)
    return _Translation(build, form.gains, [], largest.bit_length(), *way_back)


def _translated(model: Model, peer: Peer) -> _Translation:
    refuse_goals(model)
    if peer.build_in_general and model.links():
        return _as_it_is(model, peer)
    try:
        return _as_rows(model, peer)
    except NoAnswer:
        if not peer.build_in_general:
            raise
    return _as_it_is(model, peer)


def load_peer(solver: Solver) -> Prepare:
    peer = PEERS[solver.kind]

    def prepare(instance: Instance, seed: int, time_limit: float) -> Callable[[], Answer]:
        build, profits, rows, bits, gain, choice = _translated(model := instance.model, peer)
        if bits > peer.bits:
            raise NoAnswer(f"its sums need {bits} bits, and {solver.name} has {peer.bits}")
        if not len(profits):
            return lambda: Answer(listed_choice(model, choice([])), 0.0, True)
        history: list[tuple[float, float]] = []

        def value(profit: int) -> Number:
            return model.value(gain(profit))

        def improved(profit: float) -> None:
            history.append((time.perf_counter(), profit))

        limits = time_limit, solver.settings["threads"], solver.settings["memory_limit"]
        search = build(Task(profits, rows, seed % (2**31 - 1), *limits, improved))

        def run() -> Answer:
            started = time.perf_counter()
            values, optimal, bound = search()
            seconds = time.perf_counter() - started
            # A float bound says nothing exact about larger numbers.
            limit = value(math.ceil(bound)) if abs(bound) < 2**53 else None
            steps = [(at - started, 0, value(round(seen))) for at, seen in history]
            items = listed_choice(model, choice(values))
            return Answer(items, seconds, optimal, limit, {"improvements": steps})

        return run

    return prepare
